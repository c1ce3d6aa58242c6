import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { succeeded } from '../../../core/measurement.ts';
import { writeInside } from '../../../files/copy.ts';
import { remove } from '../../../files/temp.ts';
import { resolveIn } from '../../../sandbox/resolve.ts';
import { writeManifest } from '../../../sandbox/snapshot.ts';
import { LOCK_FILE, MANIFEST, readManifest } from '../../../toolchain/manifest/read.ts';
import { probeArgs, type Selection } from '../../../toolchain/scarb/commands.ts';
import { contractUnits, METADATA_ARGS } from '../../../toolchain/scarb/metadata.ts';
import type { Project } from '../../../toolchain/scarb/project.ts';
import type { ContractBuild } from '../../contract-build.ts';
import type { Shortcut } from '../shortcut.ts';
import { isFaithful, PROBE, probeManifest } from './helper-package.ts';

const NAME = 'the probe';

/**
 * Compiles the wanted contracts of a package without its others. It is used only where Scarb's
 * metadata gives it the crates, features, plugins and settings of the package's own target.
 */
export function probe(
  project: Pick<Project, 'root' | 'manifest' | 'members' | 'scarb'>,
  selection: Selection,
): Shortcut {
  const folder = join(project.root, `.${PROBE}`);
  let faithful = true;

  /** Writes the probe into the copy, and gives the function that takes it out again. */
  async function put({ copy, units, metadata, wanted = [], members }: ContractBuild) {
    const at = (...parts: string[]): string => join(copy.prefix, ...parts);
    const [unit, member] = [
      units[0],
      project.members.find(({ name }) => name === members[0]?.name),
    ];
    if (!unit || !member) return undefined;
    const { table: root } = await readManifest(at(project.manifest.path));
    const { table } = await readManifest(at(member.manifest.path));
    const manifest = probeManifest({
      root: { folder: project.root, table: root },
      member: { folder: member.root, table, name: member.name },
      unit,
      metadata,
      contracts: wanted,
    });
    mkdirSync(at(folder, 'src'), { recursive: true });
    writeManifest(copy.prefix, join(folder, MANIFEST), manifest);
    writeInside(copy.prefix, at(folder, 'src/lib.cairo'), '');
    if (existsSync(at(project.root, LOCK_FILE)))
      writeInside(copy.prefix, at(folder, LOCK_FILE), readFileSync(at(project.root, LOCK_FILE)));
    // Only a library can be depended on.
    if (!member.isLibrary) writeManifest(copy.prefix, member.manifest.path, { ...table, lib: {} });
    return (): void => {
      writeManifest(copy.prefix, member.manifest.path, table);
      remove(at(folder));
    };
  }

  const argsIn = ({ copy }: ContractBuild, words: readonly string[]): string[] =>
    probeArgs(join(copy.prefix, folder, MANIFEST), selection, words);

  /** Each copy has the same probe, so the first to need it resolves it for all. */
  let resolved: ReturnType<typeof resolveIn> | undefined;

  return {
    name: NAME,
    async compile(build, next) {
      const { copy, members, units } = build;
      const takeOut = faithful && build.wanted && !build.debugInfo && (await put(build));
      if (!takeOut) return next(build);
      try {
        resolved ??= resolveIn(copy, project.scarb.path, argsIn(build, METADATA_ARGS));
        const found = await resolved;
        const metadata = found.ok ? found.value.metadataIn(copy.prefix).metadata : undefined;
        const [probed] = metadata ? contractUnits(metadata, [{ name: PROBE }]) : [];
        const [member, own] = [members[0], units[0]];
        if (metadata && probed && member && own && isFaithful(probed, own)) {
          const outcome = await next({
            ...build,
            args: argsIn(build, ['build']),
            env: { SCARB_TARGET_DIR: dirname(copy.artifacts) },
            members: [{ name: member.name, contractTargets: [PROBE] }],
            metadata,
            units: [probed],
            shortcuts: [...build.shortcuts, NAME],
          });
          if (!outcome.ok) return outcome;
          const classes = outcome.value.classes.map((built) => ({
            ...built,
            target: own.target.name,
          }));
          return succeeded({ ...outcome.value, classes });
        }
        faithful = false;
      } finally {
        takeOut();
      }
      return next(build);
    },
  };
}
