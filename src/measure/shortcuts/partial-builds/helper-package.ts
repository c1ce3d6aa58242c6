import { isAbsolute, join, relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { dependencyTables } from '../../../toolchain/manifest/local-packages.ts';
import { isTable, type Table, tableAt } from '../../../toolchain/manifest/read.ts';
import { contractTargets } from '../../../toolchain/manifest/settings.ts';
import type { Metadata, Unit } from '../../../toolchain/scarb/metadata.ts';

// Scarb compiles every contract of a package. A probe is an empty package that depends on that
// one, and names the contracts that are wanted in `build-external-contracts`.

export const PROBE = 'scarb_tune_probe';

interface Probing {
  /** The workspace's root folder, right below which the probe lies, and its manifest. */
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

/** Changes a table's relative `path`, to lead from the probe to where it led from `folder`. */
function rebase(table: Table, folder: string): void {
  if (typeof table.path === 'string' && !isAbsolute(table.path))
    table.path = join(folder, table.path);
}

/** The probe is a workspace of its own, so it repeats all that Scarb reads from a root alone. */
export function probeManifest({ root, member, unit, metadata, contracts }: Probing): Table {
  const toMember = join('..', relative(root.folder, member.folder));
  const { cairo, profile, patch } = structuredClone(root.table);
  for (const patched of dependencyTables({ patch }).flatMap(Object.values).filter(isTable))
    rebase(patched, '..');
  const target = structuredClone(contractTargets(member.table)[0] ?? {});
  rebase(tableAt(target, 'allowed-libfuncs-list'), toMember);
  const tool = metadata.packages.find(({ id }) => id === unit.package)?.tool;

  return {
    workspace: {},
    package: { name: PROBE, version: '0.1.0', edition: '2024_07' },
    dependencies: {
      starknet: metadata.app_version_info.cairo.version,
      [member.name]: { path: toMember, 'default-features': false, features: featuresOf(unit) },
    },
    target: {
      'starknet-contract': [{ ...target, name: PROBE, 'build-external-contracts': contracts }],
    },
    tool: { scarb: tableAt(tool, 'scarb') },
    cairo,
    profile,
    patch,
  };
}

/** Whether the probe's unit is the member's own, but for the probe's empty crate and the strategy. */
export function isFaithful(probe: Unit, own: Unit): boolean {
  const essence = (unit: Unit) => ({
    config: { ...unit.compiler_config, compiler_optimizations: null, inlining_strategy: null },
    plugins: unit.cairo_plugins,
    crates: unit.components_data
      .filter(({ name }) => name !== PROBE)
      .map((crate) => ({ ...crate, cfg: crate.cfg ?? unit.cfg })),
  });
  return isDeepStrictEqual(essence(probe), essence(own));
}
