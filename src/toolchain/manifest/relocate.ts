import { dirname, relative } from 'node:path';
import { dependencyTables, pathOf } from './local-packages.ts';
import { isTable, type Manifest, type Table } from './read.ts';
import { contractTargets } from './settings.ts';

interface Relocation {
  readonly root: string;
  readonly members: readonly string[];
  /** Whether the package in this folder of the user's is in the copy. */
  readonly isCopied: (folder: string) => boolean;
}

/**
 * A manifest as the copy needs it. Paths lead to the copied packages where there are such, and to
 * the originals otherwise. Contract targets emit both classes in the form that the network measures.
 */
export function relocate(
  { path, table: original }: Manifest,
  { root, members, isCopied }: Relocation,
): Table {
  const table = structuredClone(original);
  const folder = dirname(path);
  for (const dependency of dependencyTables(table).flatMap(Object.values).filter(isTable)) {
    const target = pathOf(dependency, folder);
    if (target) dependency.path = isCopied(target) ? relative(folder, target) || '.' : target;
  }

  for (const target of contractTargets(table)) {
    Object.assign(target, { sierra: true, casm: true, 'casm-add-pythonic-hints': true });
  }

  // A macro that stays where it is can no longer be a member of the copy.
  if (folder === root && isTable(table.workspace)) {
    table.workspace.members = members
      .filter((member) => member !== root && isCopied(member))
      .map((member) => relative(root, member).replace(/[[\]*?]/g, '[$&]'));
  }
  return table;
}
