import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { succeeded } from '../../../core/measurement.ts';
import { writeInside } from '../../../files/copy.ts';
import { remove } from '../../../files/temp.ts';
import type { Copy } from '../../../sandbox/copies.ts';
import { resolveIn } from '../../../sandbox/resolve.ts';
import { writeManifest } from '../../../sandbox/snapshot.ts';
import { LOCK_FILE, MANIFEST, readManifest } from '../../../toolchain/manifest/read.ts';
import { contractUnits, METADATA_ARGS, type Unit } from '../../../toolchain/scarb/metadata.ts';
import type { Member, Project } from '../../../toolchain/scarb/project.ts';
import type { BuiltContracts, ScarbCall } from '../../build/scarb-build.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut } from '../shortcut.ts';
import { compilesAlike, HELPER, helperManifest } from './helper-package.ts';

/** Writes the helper package into the copy, and gives the function that takes it out again. */
async function addHelper(
  project: Pick<Project, 'root' | 'manifest'>,
  member: Member,
  unit: Unit,
  { copy, metadata, contracts = [] }: ScarbCall,
): Promise<() => void> {
  const at = (...parts: string[]): string => join(copy.prefix, ...parts);
  const folder = join(project.root, `.${HELPER}`);
  const { table: root } = await readManifest(at(project.manifest.path));
  const { table } = await readManifest(at(member.manifest.path));
  const manifest = helperManifest({
    root: { folder: project.root, table: root },
    member: { folder: member.root, table, name: member.name },
    unit,
    metadata,
    contracts,
  });
  mkdirSync(at(folder, 'src'), { recursive: true });
  writeManifest(copy.prefix, join(folder, MANIFEST), manifest);
  writeInside(copy.prefix, at(folder, 'src/lib.cairo'), '');
  if (existsSync(at(project.root, LOCK_FILE)))
    writeInside(copy.prefix, at(folder, LOCK_FILE), readFileSync(at(project.root, LOCK_FILE)));
  // Only a library can be depended on.
  if (!member.isLibrary) writeManifest(copy.prefix, member.manifest.path, { ...table, lib: {} });
  return () => {
    writeManifest(copy.prefix, member.manifest.path, table);
    remove(at(folder));
  };
}

/**
 * Compiles some contracts of a package without its others. It is used only where Scarb's metadata
 * gives the helper package the crates, features, plugins and settings of the package's own target.
 */
export function partialBuilds({
  project,
  options,
}: ShortcutContext): Shortcut<ScarbCall, BuiltContracts> {
  const argsIn = ({ prefix }: Copy, words: readonly string[]): string[] => [
    `--manifest-path=${join(prefix, project.root, `.${HELPER}`, MANIFEST)}`,
    `--profile=${options.profile}`,
    ...words,
  ];
  /** By member. Each copy has the same helper, so the first to need it resolves it for all. */
  const resolved = new Map<string, ReturnType<typeof resolveIn>>();

  /** The same build through the helper, if Scarb would compile that alike. */
  async function throughHelper(build: ScarbCall, { name }: Member, own: Unit) {
    const { copy } = build;
    const resolving =
      resolved.get(name) ?? resolveIn(copy, project.scarb.path, argsIn(copy, METADATA_ARGS));
    resolved.set(name, resolving);
    const found = await resolving;
    if (!found.ok) return undefined;
    const { metadata } = found.value.metadataIn(copy.prefix);
    const [unit] = contractUnits(metadata, [{ name: HELPER }]);
    if (!unit || !compilesAlike(unit, own)) return undefined;
    return {
      ...build,
      args: argsIn(copy, ['build']),
      env: { SCARB_TARGET_DIR: dirname(copy.artifacts) },
      members: [{ name, contractTargets: [HELPER] }],
      metadata,
      units: [unit],
    };
  }

  return {
    name: 'partial builds',
    async run(build, next, markUsed) {
      const [own, ...more] = build.units;
      const member = project.members.find(({ name }) => name === build.members[0]?.name);
      // Scarb runs a build script, which may write sources, only for the package that it is asked for.
      if (!build.contracts || !own || more.length > 0 || !member || member.hasBuildScript)
        return next(build);

      const removeHelper = await addHelper(project, member, own, build);
      try {
        const partial = await throughHelper(build, member, own);
        if (partial) {
          markUsed();
          const outcome = await next(partial);
          if (!outcome.ok) return outcome;
          const target = own.target.name;
          const classes = outcome.value.classes.map((built) => ({ ...built, target }));
          return succeeded({ ...outcome.value, classes });
        }
      } finally {
        removeHelper();
      }
      return next(build);
    },
  };
}
