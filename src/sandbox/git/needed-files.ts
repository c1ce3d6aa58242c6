import { existsSync, lstatSync, readFileSync, readlinkSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { isFile, isInside, upwards } from '../../files/paths.ts';
import { dependencyTables, isRustMacro } from '../../toolchain/manifest/local-packages.ts';
import {
  isTable,
  MANIFEST,
  readIfValid,
  type Table,
  tableAt,
} from '../../toolchain/manifest/read.ts';
import { isSource, literalsIn, pathsNamedIn } from '../../toolchain/sources.ts';
import { isNeverInput } from '../../toolchain/tree.ts';

/** The names of the files and folders, in or above a package, that tell a tool how to work. */
export const SETTINGS =
  /^(Scarb\.(toml|lock)|\.tool-versions|\.gitattributes|\.?mise(\..*)?|Cargo\.(toml|lock)|rust-toolchain(\.toml)?|\.cargo)$/;

/** The folder that a settings file applies to, if `path` is such a file or lies in such a folder. */
function folderSetBy(path: string): string | undefined {
  const setting = /^(.*?)(?:\/\.config)?\/(?:\.?mise|\.cargo)\//.exec(path)?.[1];
  if (setting !== undefined) return setting || sep;
  return SETTINGS.test(basename(path)) ? dirname(path).replace(/\/\.config$/, '') : undefined;
}

export const isSetting = (path: string): boolean => folderSetBy(path) !== undefined;

const stringsIn = (value: unknown): string[] =>
  [value].flat().filter((item) => typeof item === 'string');

/** The value of every `path` key, at any depth. Cargo has one in dependencies, patches and targets. */
const pathsIn = (value: unknown): string[] =>
  isTable(value) || Array.isArray(value)
    ? Object.entries<unknown>(value as Table).flatMap(([key, inner]) =>
        key === 'path' && typeof inner === 'string' ? inner : pathsIn(inner),
      )
    : [];

/** The folder in which a glob pattern starts to look. */
const startOf = (folder: string, pattern: string): string =>
  resolve(folder, pattern.replace(/[^/]*[*?[].*/, ''));

const memberFoldersOf = (folder: string, manifest: Table | undefined): string[] =>
  stringsIn(tableAt(manifest, 'workspace').members).map((pattern) => startOf(folder, pattern));

/**
 * What a project needs of a revision. This follows the rule by which `planTree` copies a project: all
 * that is below the workspace and its path dependencies, and what their links and strings lead to.
 * It is learnt round by round from the files written so far. Paths are as in the user's checkout.
 */
export class NeededFiles {
  /** The files and folders that are needed whole. */
  readonly whole = new Set<string>();
  /** The folders of path dependencies. */
  readonly dependencies = new Set<string>();

  private readonly packages = new Set<string>();
  /** The folders at or above a package. */
  private readonly parents = new Set<string>();
  private readonly memberFolders = new Set<string>();
  /** Files and folders that a string or a link names, or whose package runs a program of its own. */
  private readonly named = new Set<string>();
  /** The words in the strings of Cairo sources, from which a test can put a path together. */
  private readonly words = new Set<string>();
  private readonly macros: string[] = [];
  /** By their folder. */
  private readonly manifests = new Map<string, Table>();
  private readonly cargoManifests = new Map<string, Table>();
  /** Written sources and manifests that were not searched for paths yet. */
  private readonly unread = new Set<string>();

  /** `prefix` comes before a path of the user's to give the written file. */
  constructor(
    private readonly folder: string,
    private readonly prefix: string,
  ) {
    this.addPackage(folder);
  }

  /** The project's workspace, or its package if it has none. */
  get workspace(): string {
    return this.workspaceOf(this.folder);
  }

  includes(path: string): boolean {
    if (this.parents.has(folderSetBy(path) ?? '')) return true;
    for (let above = path; !this.whole.has(above); above = dirname(above))
      if (above === sep || isNeverInput(basename(above))) return false;
    return true;
  }

  /** Whether a needed path lies in this folder, or behind this link. */
  leadsInto(folder: string): boolean {
    return [...this.whole].some((path) => isInside(folder, path));
  }

  isInSources(path: string): boolean {
    return this.fromPackages(path).some((inner) => /^(src|tests)(\/|$)/.test(inner));
  }

  /** Whether something points to this path, so that it is worth a download. */
  isReferredTo(path: string): boolean {
    const isMember = (above: string): boolean =>
      this.memberFolders.has(above) && existsSync(join(path, MANIFEST));
    return (
      isSource(path) ||
      isSetting(path) ||
      this.isInSources(path) ||
      this.leadsInto(path) ||
      upwards(path).some((above) => this.named.has(above) || isMember(above)) ||
      this.fromPackages(path).some((inner) => this.words.has(/[\w-]+/.exec(inner)?.[0] ?? ''))
    );
  }

  /** Adds what these newly written files point to. */
  async learnFrom(paths: readonly string[]): Promise<void> {
    for (const path of paths) {
      if (lstatSync(this.written(path)).isSymbolicLink()) this.addLink(path);
      if (path.endsWith('.cairo') || /^(Scarb|Cargo)\.toml$/.test(basename(path)))
        this.unread.add(path);
    }
    // A link can be read only once its target is written.
    const readable = [...this.unread].filter((path) => isFile(this.written(path)));
    for (const path of readable.filter((one) => one.endsWith('.toml'))) {
      const tables = basename(path) === MANIFEST ? this.manifests : this.cargoManifests;
      for (const { table } of await readIfValid(this.written(path)))
        tables.set(dirname(path), table);
    }
    // One manifest can bring another into use.
    for (let before = -1; before !== this.unread.size;) {
      before = this.unread.size;
      for (const path of readable) if (this.unread.has(path) && this.isUsed(path)) this.read(path);
    }
  }

  private written(path: string): string {
    return join(this.prefix, path);
  }

  /** The path from each package that it lies in. */
  private fromPackages(path: string): string[] {
    return upwards(path)
      .filter((above) => this.packages.has(above))
      .map((root) => relative(root, path));
  }

  private isMember(folder: string): boolean {
    return upwards(folder).some((above) => this.memberFolders.has(above));
  }

  /** The workspace that a package is a member of, or else the package itself. */
  private workspaceOf(folder: string): string {
    const above = upwards(folder).find((one) => isTable(this.manifests.get(one)?.workspace));
    const hasIt =
      above &&
      memberFoldersOf(above, this.manifests.get(above)).some((start) => isInside(start, folder));
    return hasIt ? above : folder;
  }

  /** The tools read no other manifests, such as those of examples or of an unrelated workspace. */
  private isUsed(path: string): boolean {
    const folder = dirname(path);
    if (path.endsWith('.cairo')) return true;
    if (basename(path) !== MANIFEST)
      return (
        this.macros.some((macro) => isInside(folder, macro)) ||
        upwards(folder).some((one) => this.named.has(one))
      );
    return (
      this.packages.has(folder) ||
      this.isMember(folder) ||
      [...this.packages].some((one) => this.manifests.has(one) && this.workspaceOf(one) === folder)
    );
  }

  private read(path: string): void {
    this.unread.delete(path);
    const folder = dirname(path);
    if (basename(path) === 'Cargo.toml') {
      this.addCargoManifest(folder, this.cargoManifests.get(folder) ?? {});
      return;
    }
    const text = readFileSync(this.written(path), 'utf8');
    const owner = upwards(folder).find((above) => this.manifests.has(above)) ?? folder;
    for (const named of pathsNamedIn(path, text, owner)) this.addNamed(named);
    const strings = literalsIn(text).join(' ');
    if (basename(path) === MANIFEST) this.addManifest(folder, this.manifests.get(folder) ?? {});
    else for (const word of strings.match(/[\w-]+/g) ?? []) this.words.add(word);
  }

  private addPackage(folder: string): void {
    this.packages.add(folder);
    this.whole.add(folder);
    for (const above of upwards(folder)) this.parents.add(above);
  }

  private addNamed(path: string): void {
    this.named.add(path);
    this.whole.add(path);
  }

  private addLink(path: string): void {
    const text = readlinkSync(this.written(path));
    const target = resolve(dirname(path), text);
    if (isAbsolute(text) || isInside(target, path)) return;
    const behind = (paths: Set<string>): string[] =>
      [...paths]
        .filter((one) => isInside(path, one))
        .map((one) => join(target, relative(path, one)));
    for (const folder of behind(this.dependencies)) this.dependencies.add(folder);
    for (const folder of behind(this.packages)) this.addPackage(folder);
    for (const other of behind(this.named)) this.addNamed(other);
    if (this.isMember(path)) this.memberFolders.add(target);
    if (this.isInSources(path)) this.addNamed(target);
    else if (this.includes(path)) this.whole.add(target);
  }

  /** Cargo reads every member of its workspace, and every path dependency. */
  private addCargoManifest(folder: string, table: Table): void {
    const starts = [
      ...memberFoldersOf(folder, table),
      ...pathsIn(table).map((path) => startOf(folder, path)),
    ];
    for (const start of starts) if (!isInside(start, folder)) this.addNamed(start);
  }

  private addManifest(folder: string, table: Table): void {
    if (folder === this.workspace || this.isMember(folder)) this.addPackage(folder);
    // To read one member, Scarb reads all the others, and checks that the files they name exist.
    for (const start of memberFoldersOf(folder, table)) {
      this.memberFolders.add(start);
      this.whole.add(start);
    }
    for (const about of [tableAt(table, 'package'), tableAt(table, 'workspace', 'package')])
      for (const name of stringsIn([about.readme, about['license-file'], 'README.md']))
        this.addNamed(resolve(folder, name));

    for (const { path } of dependencyTables(table).flatMap(Object.values).filter(isTable)) {
      if (typeof path !== 'string') continue;
      const target = resolve(folder, path.replace(/Scarb\.toml$/, ''));
      this.dependencies.add(target);
      this.addPackage(target);
    }
    if (isRustMacro(table)) this.macros.push(folder);
    if (isRustMacro(table) || 'build' in tableAt(table, 'scripts')) this.addNamed(folder);
  }
}
