import { existsSync, lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { unique } from '../../core/lists.ts';
import { isFile, isInside, upwards } from '../../files/paths.ts';
import { dependencyTables, isRustMacro } from '../../toolchain/manifest/local-packages.ts';
import {
  isTable,
  MANIFEST,
  readIfValid,
  type Table,
  tableAt,
} from '../../toolchain/manifest/read.ts';
import { literalsIn } from '../../toolchain/sources.ts';

// Which files of a revision a project needs is learnt round by round, from those written so far.

/** Paths are absolute, as in the user's checkout. */
export interface NeededFiles {
  /** Folders whose Cairo sources and manifests are needed. */
  readonly roots: Set<string>;
  /** Files and folders that are needed whole. */
  readonly named: Set<string>;
  /** Files that a word with no slash could name. */
  readonly namedFiles: Set<string>;
  /** Folders in which a workspace looks for its members. */
  readonly memberFolders: Set<string>;
  readonly macros: Set<string>;
}

export const neededFrom = (folder: string): NeededFiles => ({
  roots: new Set([folder]),
  named: new Set(),
  namedFiles: new Set(),
  memberFolders: new Set(),
  macros: new Set(),
});

const SOURCE = /\.cairo$|\/(Scarb\.(toml|lock)|\.gitattributes)$/;
/** From a folder at or above a package. */
const SETTINGS =
  /^(Scarb\.(toml|lock)|\.tool-versions|\.gitattributes|(\.config\/)?\.?mise[./].*)$/;
const RUST_SETTINGS = /^(Cargo\.(toml|lock)|rust-toolchain(\.toml)?|\.cargo\/.*)$/;

const within = (folders: Iterable<string>, path: string): boolean =>
  [...folders].some((folder) => isInside(folder, path));

const isSetting = (folders: Iterable<string>, pattern: RegExp, path: string): boolean =>
  [...folders]
    .flatMap(upwards)
    .some((folder) => isInside(folder, path) && pattern.test(relative(folder, path)));

export const needsFile = (needed: NeededFiles, path: string, isLink: boolean): boolean =>
  ((isLink || SOURCE.test(path)) && within(needed.roots, path)) ||
  within(needed.named, path) ||
  needed.namedFiles.has(path) ||
  (/toml|lock|\/\./.test(path) &&
    (isSetting(needed.roots, SETTINGS, path) || isSetting(needed.macros, RUST_SETTINGS, path)));

/** Whether a folder that git does not list file by file holds something that is needed. */
export const leadsInto = ({ roots, named, namedFiles }: NeededFiles, folder: string): boolean =>
  [...roots, ...named, ...namedFiles].some((path) => isInside(folder, path)) ||
  within(named, folder);

export const isInSources = ({ roots }: NeededFiles, path: string): boolean =>
  [...roots].some(
    (root) => isInside(root, path) && /(^|\/)(src|tests)\//.test(relative(root, path)),
  );

export const needsSubmodule = (needed: NeededFiles, folder: string): boolean =>
  leadsInto(needed, folder) ||
  isInSources(needed, folder) ||
  (within(needed.memberFolders, folder) && existsSync(join(folder, MANIFEST)));

/** A path may be completed at run time, as in `format!("data/{}.txt", name)`. */
function addNamed(needed: NeededFiles, texts: readonly string[], folders: readonly string[]): void {
  for (const word of texts.flatMap((text) => [text, ...text.split(/[\s:=]+/)])) {
    const start = word.replace(/[^/]*[{*$].*/, '');
    if (!/[^./]/.test(start) || /^\/|\0/.test(start)) continue;
    for (const path of folders.map((folder) => resolve(folder, start)))
      if (!folders.some((folder) => isInside(path, folder)))
        (start.includes('/') ? needed.named : needed.namedFiles).add(path);
  }
}

const stringsIn = (value: unknown): string[] => {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null ? Object.values(value).flatMap(stringsIn) : [];
};

function addNeedsOfManifest(needed: NeededFiles, folder: string, table: Table): void {
  const { members, ...workspace } = tableAt(table, 'workspace');
  if (!within(needed.roots, folder) && !('workspace' in table)) return;
  needed.roots.add(folder);
  for (const pattern of stringsIn(members)) {
    const start = resolve(folder, pattern.replace(/[^/]*[*?[].*/, ''));
    needed.memberFolders.add(start);
    needed.roots.add(start);
  }
  for (const dependency of dependencyTables(table).flatMap(Object.values).filter(isTable)) {
    if (typeof dependency.path === 'string')
      needed.roots.add(resolve(folder, dependency.path.replace(/Scarb\.toml$/, '')));
    delete dependency.path;
  }
  // Scarb looks for a README where the manifest says `readme = true`.
  addNamed(needed, ['README.md', ...stringsIn({ ...table, workspace })], [folder]);
  if (isRustMacro(table)) needed.macros.add(folder);
  if (isRustMacro(table) || 'build' in tableAt(table, 'scripts')) needed.named.add(folder);
}

/** Adds what a file that was written points to. `written` gives a path's place in the revision's tree. */
export async function addNeedsOf(
  needed: NeededFiles,
  path: string,
  written: (path: string) => string,
): Promise<void> {
  const folder = dirname(path);
  if (lstatSync(written(path)).isSymbolicLink()) {
    const target = resolve(folder, readlinkSync(written(path)));
    if (needsFile(needed, path, false)) needed.named.add(target);
    else if (isInSources(needed, path) || basename(path) === 'src') needed.roots.add(target);
    else if (leadsInto(needed, path)) needed.named.add(target);
  }
  if (!isFile(written(path))) return;
  if (basename(path) === MANIFEST) {
    for (const { table } of await readIfValid(written(path)))
      addNeedsOfManifest(needed, folder, table);
  } else if (path.endsWith('.cairo') || basename(path) === 'Cargo.toml') {
    // Tests run in their package's folder, and `#[path]` starts at the file's.
    const owner = upwards(folder).find((above) => existsSync(written(join(above, MANIFEST))));
    addNamed(
      needed,
      literalsIn(readFileSync(written(path), 'utf8')),
      unique([folder, owner ?? folder]),
    );
  }
}
