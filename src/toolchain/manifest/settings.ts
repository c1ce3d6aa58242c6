import { usageError } from '../../core/errors.ts';
import type { Strategy } from '../../core/strategy.ts';
import { has } from '../versions.ts';
import { isTable, type Manifest, type Table, tableAt } from './read.ts';

/** Every `cairo` table of a manifest: the plain one, and each profile's. */
const cairoTables = (table: Table): Table[] => [
  tableAt(table, 'cairo'),
  ...Object.values(tableAt(table, 'profile')).map((profile) => tableAt(profile, 'cairo')),
];

export const setsStrategy = ({ table }: Manifest): boolean =>
  cairoTables(table).some((cairo) => 'inlining-strategy' in cairo);

export function contractTargets(table: Table): Table[] {
  const targets: unknown = tableAt(table, 'target')['starknet-contract'];
  return Array.isArray(targets) ? targets.filter(isTable) : [];
}

export const strategySetting = (strategy: Strategy): Table => ({
  'inlining-strategy': typeof strategy === 'number' ? BigInt(strategy) : strategy,
});

/** The debug settings say where each Sierra statement comes from, and change no felt of a class. */
export function debugSettings(scarbVersion: string): Table {
  const stable = has('scarb', scarbVersion, 'stableDebugSettings');
  const prefix = stable ? '' : 'unstable-';
  return {
    [`${prefix}add-statements-functions-debug-info`]: true,
    [`${prefix}add-statements-code-locations-debug-info`]: true,
  };
}

/** The root manifest of a copy, with these settings in the profile's `cairo` table. */
export function forProfile(root: Table, profile: string, settings: Table): Table {
  const cairo = {
    ...tableAt(root, 'profile', profile, 'cairo'),
    ...settings,
    // Adds names to the debug info and leaves the class as it is. closures.ts reads them.
    'sierra-replace-ids': true,
  };
  return {
    ...root,
    profile: {
      ...tableAt(root, 'profile'),
      [profile]: { ...tableAt(root, 'profile', profile), cairo },
    },
  };
}

/** `[tool.tune]`, over the workspace's `[workspace.tool.tune]`. */
export function tuneTable({ path, table }: Manifest): Table {
  const tools = [tableAt(table, 'workspace', 'tool'), tableAt(table, 'tool')];
  const misnamed = tools
    .flatMap(Object.keys)
    .find((key) => key !== 'tune' && /^(scarb[-_])?tune$/i.test(key));
  if (misnamed)
    throw usageError(
      `${path} has [tool.${misnamed}], which is not read.`,
      'Rename it [tool.tune].',
    );
  if (tools.some(({ tune }) => tune !== undefined && !isTable(tune))) {
    throw usageError(
      `tool.tune in ${path} is not a table.`,
      'Write it as [tool.tune], with one setting on each line.',
    );
  }
  return Object.fromEntries(tools.flatMap(({ tune }) => Object.entries(tableAt(tune))));
}

/** The manifest without our own settings, which change no build. */
export function withoutTune(table: Table): Table {
  const strip = ({ tool, ...rest }: Table): Table => {
    const others = Object.entries(tableAt(tool)).filter(([name]) => name !== 'tune');
    return others.length > 0 ? { ...rest, tool: Object.fromEntries(others) } : rest;
  };
  return strip(isTable(table.workspace) ? { ...table, workspace: strip(table.workspace) } : table);
}

/** A member's entry of `[scripts]`, which it may take from the workspace. */
export function scriptOf(member: Table, root: Table, name: string): string | undefined {
  const own = tableAt(member, 'scripts')[name];
  const script = tableAt(own).workspace ? tableAt(root, 'workspace', 'scripts')[name] : own;
  return typeof script === 'string' ? script : undefined;
}
