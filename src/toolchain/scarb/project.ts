import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { TuneError, usageError } from '../../core/errors.ts';
import { unique } from '../../core/lists.ts';
import type { Env } from '../../core/options.ts';
import type { Runner } from '../../core/report.ts';
import { isFolder, upwards } from '../../files/paths.ts';
import { type Controls, exitedWith, run } from '../../process/run.ts';
import { excerptOf, requireFinished } from '../failure.ts';
import { MANIFEST, type Manifest, readManifest, tableAt } from '../manifest/read.ts';
import { openTool, type Tool } from '../open-tool.ts';
import { childEnv } from '../tools.ts';
import { has, SNFORGE_LIBRARIES } from '../versions.ts';
import {
  membersOf,
  type Metadata,
  METADATA_ARGS,
  parseMetadata,
  testTargetName,
} from './metadata.ts';

export interface Member {
  readonly name: string;
  readonly root: string;
  readonly manifest: Manifest;
  readonly features: readonly string[];
  readonly isLibrary: boolean;
  readonly contractTargets: readonly string[];
  readonly testTargets: readonly string[];
  /** What its tests' names can start with. */
  readonly testCrates: readonly string[];
  readonly runner: Runner | undefined;
  readonly usesDojo: boolean;
  /** Scarb runs `[scripts] build` before it compiles the package. */
  readonly hasBuildScript: boolean;
}

export interface Project {
  readonly name: string;
  readonly root: string;
  /** The folder of the manifest that the user ran from: the root, or a member's. */
  readonly folder: string;
  readonly manifest: Manifest;
  readonly targetDir: string;
  readonly profiles: readonly string[];
  readonly members: readonly Member[];
  readonly scarb: Tool;
  readonly cairoVersion: string;
}

function findFolder(cwd: string, manifestPath: string | undefined): string {
  if (manifestPath === undefined) {
    const folder = upwards(realpathSync(cwd)).find((above) => existsSync(join(above, MANIFEST)));
    if (folder) return folder;
    throw new TuneError(
      'no-project',
      `There is no ${MANIFEST} in ${cwd} or above it.`,
      'Run in a Scarb project, or pass --manifest-path.',
    );
  }
  const given = resolve(cwd, manifestPath);
  const path = isFolder(given) ? join(given, MANIFEST) : given;
  if (basename(path) === MANIFEST && existsSync(path)) return realpathSync(dirname(path));
  throw new TuneError(
    'no-project',
    `There is no ${MANIFEST} at ${given}.`,
    `Point --manifest-path at a ${MANIFEST}.`,
  );
}

function runnerOf({ dependencies }: Metadata['packages'][number]): Runner | undefined {
  if (dependencies.some(({ name }) => SNFORGE_LIBRARIES.includes(name))) return 'snforge';
  return dependencies.some(({ name }) => name === 'cairo_test') ? 'cairo-test' : undefined;
}

async function readMember(member: Metadata['packages'][number], scarb: Tool): Promise<Member> {
  const manifest = await readManifest(member.manifest_path);
  const targets = (kind: string) => member.targets.filter((target) => target.kind === kind);
  const testTargets = unique(targets('test').map(testTargetName));
  return {
    name: member.name,
    root: member.root,
    manifest,
    features: Object.keys(tableAt(manifest.table, 'features')),
    isLibrary: targets('lib').length > 0,
    contractTargets: targets('starknet-contract').map(({ name }) => name),
    testTargets,
    testCrates: [member.name, ...testTargets],
    runner: runnerOf(member),
    usesDojo: member.dependencies.some(({ name }) => name === 'dojo'),
    hasBuildScript:
      has('scarb', scarb.version, 'buildScript') && 'build' in tableAt(manifest.table, 'scripts'),
  };
}

/** Looks at the user's project without resolving its dependencies, so that nothing is written. */
export async function openProject(
  cwd: string,
  manifestPath: string | undefined,
  env: Env,
  controls: Controls,
  chosenScarb?: Tool,
): Promise<Project> {
  const folder = findFolder(cwd, manifestPath);
  await readManifest(join(folder, MANIFEST));
  const scarb = chosenScarb ?? (await openTool('scarb', folder, env, controls));
  const finished = await run(
    { file: scarb.path, args: [...METADATA_ARGS, '--no-deps'], cwd: folder, env: childEnv(env) },
    controls,
  );
  requireFinished('scarb metadata', finished);
  if (!exitedWith(finished, 0)) {
    throw usageError(
      `Scarb cannot read ${join(folder, MANIFEST)}.`,
      'Fix the error that Scarb reports, and run again.',
      excerptOf(finished.output),
    );
  }
  const metadata = parseMetadata(finished.data);
  const { root, manifest_path } = metadata.workspace;
  const members = await Promise.all(membersOf(metadata).map((member) => readMember(member, scarb)));
  return {
    name: members.find((member) => member.root === root)?.name ?? basename(root),
    root,
    folder,
    manifest: await readManifest(manifest_path),
    targetDir: env.SCARB_TARGET_DIR
      ? resolve(cwd, env.SCARB_TARGET_DIR)
      : (metadata.target_dir ?? join(root, 'target')),
    profiles: metadata.profiles,
    members,
    scarb,
    cairoVersion: metadata.app_version_info.cairo.version,
  };
}
