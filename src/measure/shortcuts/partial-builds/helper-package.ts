import { isAbsolute, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { dependencyTables } from '../../../toolchain/manifest/local-packages.ts';
import { isTable, type Table, tableAt } from '../../../toolchain/manifest/read.ts';
import { contractTargets } from '../../../toolchain/manifest/settings.ts';
import type { Metadata, Unit } from '../../../toolchain/scarb/metadata.ts';

// Scarb compiles every contract of a package. The helper is an empty package that depends on that
// one, and names the contracts that are wanted in `build-external-contracts`.

export const HELPER = 'scarb_tune_probe';

interface PartialBuild {
  /** The workspace's root folder, right below which the helper lies, and its manifest. */
  readonly root: { readonly folder: string; readonly table: Table };
  /** The package that holds the contracts. */
  readonly member: { readonly folder: string; readonly table: Table; readonly name: string };
  /** What Scarb compiles for the member's own contract target. */
  readonly unit: Unit;
  readonly metadata: Metadata;
  readonly contracts: readonly string[];
}

const featuresOf = ({ components_data, package: id, cfg }: Unit): string[] =>
  (components_data.find((crate) => crate.package === id)?.cfg ?? cfg).flatMap((item) =>
    Array.isArray(item) && item[0] === 'feature' ? item[1] : [],
  );

/** Changes a table's relative `path`, to lead from the helper to where it led from `folder`. */
function rebase(table: Table, folder: string): void {
  if (typeof table.path === 'string' && !isAbsolute(table.path))
    table.path = join(folder, table.path);
}

/** The helper is a workspace of its own, so it repeats all that Scarb reads from a root alone. */
export function helperManifest({ root, member, unit, metadata, contracts }: PartialBuild): Table {
  const toMember = join('..', relative(root.folder, member.folder));
  const { cairo, profile, patch } = structuredClone(root.table);
  for (const patched of dependencyTables({ patch }).flatMap(Object.values).filter(isTable))
    rebase(patched, '..');
  const target = structuredClone(contractTargets(member.table)[0] ?? {});
  rebase(tableAt(target, 'allowed-libfuncs-list'), toMember);
  const tool = metadata.packages.find(({ id }) => id === unit.package)?.tool;

  return {
    workspace: {},
    package: { name: HELPER, version: '0.1.0', edition: '2024_07' },
    dependencies: {
      starknet: metadata.app_version_info.cairo.version,
      [member.name]: { path: toMember, 'default-features': false, features: featuresOf(unit) },
    },
    target: {
      'starknet-contract': [{ ...target, name: HELPER, 'build-external-contracts': contracts }],
    },
    tool: { scarb: tableAt(tool, 'scarb') },
    cairo,
    profile,
    patch,
  };
}

const SET_BY_EACH_BUILD =
  /^(compiler_optimizations|inlining_strategy)$|add_statements_\w+_debug_info$/;

/** Whether the helper's unit is the member's own, but for the helper's empty crate. */
export function compilesAlike(helper: Unit, own: Unit): boolean {
  const essence = (unit: Unit) => ({
    config: Object.entries(unit.compiler_config ?? {}).filter(
      ([key]) => !SET_BY_EACH_BUILD.test(key),
    ),
    plugins: unit.cairo_plugins,
    crates: unit.components_data
      .filter(({ name }) => name !== HELPER)
      .map((crate) => ({ ...crate, cfg: crate.cfg ?? unit.cfg })),
  });
  return isDeepStrictEqual(essence(helper), essence(own));
}
