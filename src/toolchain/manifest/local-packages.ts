import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { upwards } from '../../files/paths.ts';
import { isTable, MANIFEST, readManifest, type Table, tableAt } from './read.ts';

/** A package on this disk: a member, or one that a `path` leads to. */
export interface LocalPackage {
  readonly root: string;
  /** The root of the workspace that the package is in, or the package's own root. */
  readonly workspace: string;
  readonly dependencies: readonly string[];
  /** A Rust macro, and whether building it where it lies would write nothing there. */
  readonly plugin: 'locked' | 'unlocked' | undefined;
}

/** Every table of a manifest in which an entry can have a `path`. */
export const dependencyTables = (table: Table): Table[] => [
  tableAt(table, 'dependencies'),
  tableAt(table, 'dev-dependencies'),
  tableAt(table, 'workspace', 'dependencies'),
  ...Object.values(tableAt(table, 'patch')).filter(isTable),
];

/** The real folder that a dependency's `path` leads to, if it has one and that exists. */
export function pathOf(dependency: unknown, from: string): string | undefined {
  const { path } = tableAt(dependency);
  if (typeof path !== 'string' || !existsSync(resolve(from, path))) return undefined;
  const real = realpathSync(resolve(from, path));
  return basename(real) === MANIFEST ? dirname(real) : real;
}

async function workspaceOf(root: string): Promise<{ folder: string; table: Table } | undefined> {
  for (const folder of upwards(root).filter((above) => existsSync(join(above, MANIFEST)))) {
    const { table } = await readManifest(join(folder, MANIFEST));
    if (isTable(table.workspace)) return { folder, table };
  }
  return undefined;
}

export const isRustMacro = (table: Table): boolean =>
  'cairo-plugin' in table || 'cairo-plugin' in tableAt(table, 'target');

function pluginKind(root: string, table: Table): LocalPackage['plugin'] {
  if (!isRustMacro(table)) return undefined;
  const settled = [
    join(root, 'target/scarb/cairo-plugin'),
    ...upwards(root).map((up) => join(up, 'Cargo.lock')),
  ];
  return settled.some((path) => existsSync(path)) ? 'locked' : 'unlocked';
}

async function describe(root: string, isOurs: boolean): Promise<LocalPackage> {
  const { table } = await readManifest(join(root, MANIFEST));
  const workspace = await workspaceOf(root);
  // For a package outside the workspace, Scarb follows only `[dependencies]`.
  const tables = isOurs ? dependencyTables(table) : [tableAt(table, 'dependencies')];
  const dependencies = tables
    .flatMap(Object.entries)
    .map(([name, dependency]) =>
      tableAt(dependency).workspace === true && workspace
        ? pathOf(tableAt(workspace.table, 'workspace', 'dependencies')[name], workspace.folder)
        : pathOf(dependency, root),
    );
  return {
    root,
    workspace: workspace?.folder ?? root,
    dependencies: dependencies.filter((path) => path !== undefined),
    plugin: pluginKind(root, table),
  };
}

/** Reads manifests, since asking Scarb would write a lock file into the user's project. */
export async function findLocalPackages(ours: readonly string[]): Promise<LocalPackage[]> {
  const packages: LocalPackage[] = [];
  const roots = new Set(ours);
  for (const root of roots) {
    if (!existsSync(join(root, MANIFEST))) continue;
    const found = await describe(root, ours.includes(root));
    packages.push(found);
    for (const dependency of found.dependencies) roots.add(dependency);
  }
  return packages;
}
