import { setMaxListeners } from 'node:events';
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { usageError } from '../../core/errors.ts';
import type { Versions } from '../../core/report.ts';
import { cacheFolder } from '../../files/paths.ts';
import { createTemp, remove } from '../../files/temp.ts';
import type { Table } from '../../toolchain/manifest/read.ts';
import { type Conditions, readConditions } from '../../toolchain/scarb/conditions.ts';
import type { Metadata } from '../../toolchain/scarb/metadata.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import { membersToTest } from '../../toolchain/snforge/commands.ts';
import { installShims } from '../../toolchain/snforge/shims.ts';
import { openTool, type Tool } from '../../toolchain/open-tool.ts';
import type { Context } from './context.ts';
import { type MetadataIn, resolveIn } from './resolve.ts';
import { type Snapshot, takeSnapshot } from './snapshot.ts';
import { openWorkshop, type Workshop } from './workshop.ts';

/** Any fixed seed will do. A random one would defeat the cache, and the gate. */
const DEFAULT_SEED = '1';

/** The members whose tests run, and the tools that run them. */
export interface Testing {
  readonly members: readonly Member[];
  readonly snforge: Tool;
  readonly sierraCompiler: Tool;
  readonly shimEnv: ReturnType<typeof installShims>;
}

/** A run's temporary copies, with the dependencies resolved and the tools checked. */
export interface Lab extends Context, Workshop {
  readonly snapshot: Snapshot;
  /** The root manifest as copies hold it. */
  readonly root: Table;
  readonly conditions: Conditions;
  readonly seed: string;
  readonly versions: Versions;
  readonly selected: readonly Member[];
  readonly testing: Testing | undefined;
  readonly metadataIn: MetadataIn;
  /** Makes a new folder among the run's temporary ones. */
  readonly scratch: (name: string) => string;
}

async function openTesting(
  { project, options, env, signal }: Context,
  selected: readonly Member[],
  temp: string,
): Promise<Testing | undefined> {
  const members = options.sizeOnly ? [] : membersToTest(selected, options);
  if (members.length === 0) return undefined;
  const controls = { signal, timeoutSeconds: options.timeoutSeconds };
  const snforge = await openTool('snforge', project.folder, env, controls);
  const sierraCompiler = await openTool('sierraCompiler', project.folder, env, controls);
  const tools = { scarb: project.scarb.path, sierraCompiler: sierraCompiler.path };
  return { members, snforge, sierraCompiler, shimEnv: installShims(join(temp, 'shims'), tools) };
}

function checkVersions({ project }: Context, metadata: Metadata): void {
  if (metadata.app_version_info.version !== project.scarb.version) {
    throw usageError(
      `The project runs Scarb ${project.scarb.version}, but its copy runs ${metadata.app_version_info.version}.`,
      'Pin the version in .tool-versions, or put that Scarb first on PATH.',
    );
  }
}

async function openLab(
  context: Context,
  temp: string,
  snapshot: Snapshot,
  workshop: Workshop,
): Promise<Lab> {
  const { project, options } = context;
  const selected = project.members.filter(({ name }) => options.packages.includes(name));
  const testing = await openTesting(context, selected, temp);
  const root = snapshot.relocated(project.manifest);
  // Once, and alone: several Scarb processes on a cold cache can deadlock.
  const { metadata, metadataIn } = await workshop.submit(undefined, 0, async (copy) => {
    const resolved = await resolveIn(copy, context, root);
    snapshot.adoptLock(copy.prefix);
    return resolved;
  });
  checkVersions(context, metadata);

  const conditions = readConditions(metadata, options.packages, context.env);
  let folders = 0;
  return {
    ...context,
    ...workshop,
    snapshot,
    root,
    conditions,
    seed: options.seed ?? conditions.seed ?? DEFAULT_SEED,
    versions: {
      scarb: project.scarb.version,
      cairo: project.cairoVersion,
      snforge: testing?.snforge.version ?? null,
    },
    selected,
    testing,
    metadataIn,
    scratch: (name) => {
      const folder = join(temp, `${name}-${(folders += 1)}`);
      mkdirSync(folder);
      return folder;
    },
  };
}

/** However `use` ends, no child is left running and no copy is left behind. */
export async function withLab<T>(outer: Context, use: (lab: Lab) => Promise<T>): Promise<T> {
  const { project, options, env, emit } = outer;
  const done = new AbortController();
  const context = { ...outer, signal: AbortSignal.any([outer.signal, done.signal]) };
  setMaxListeners(0, context.signal);
  const temp = await createTemp(env.TMPDIR || tmpdir(), options.keepTemp);
  let workshop: Workshop | undefined;
  try {
    const ours = [temp, options.baseline, project.targetDir, cacheFolder(env)];
    const snapshot = await takeSnapshot(project, join(temp, 'snapshot'), ours, context.signal);
    workshop = openWorkshop(context, temp, snapshot);
    return await use(await openLab(context, temp, snapshot, workshop));
  } finally {
    done.abort();
    await workshop?.idle();
    if (options.keepTemp) emit({ kind: 'note', text: `The copies are kept in ${temp}` });
    else remove(temp);
  }
}
