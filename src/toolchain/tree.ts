import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { unique, uniqueBy } from '../core/lists.ts';
import { OUTPUT_FILES } from '../core/report.ts';
import { type TreeItem, listTree } from '../files/inventory.ts';
import { isInside, upwards } from '../files/paths.ts';
import { isTempName } from '../files/temp.ts';
import { findLocalPackages, type LocalPackage } from './manifest/local-packages.ts';
import { MANIFEST } from './manifest/read.ts';
import type { Project } from './scarb/project.ts';
import { scanSources, type SourceFacts } from './sources.ts';

/** An explicit list, since a file that git ignores can still be an input of the build. */
const NEVER_INPUTS = new Set([
  '.git',
  '.hg',
  '.jj',
  '.svn',
  'node_modules',
  '.next',
  '.turbo',
  '.venv',
  '__pycache__',
  '.DS_Store',
]);
const BUILD_FILES = [MANIFEST, 'Cargo.toml', 'package.json'];
const OWN_OUTPUT_FILES: readonly string[] = Object.values(OUTPUT_FILES);

/** Whether a file or folder of this name is left out wherever it lies. TMPDIR may be in the project. */
export const isNeverInput = (name: string): boolean => NEVER_INPUTS.has(name) || isTempName(name);

export function isNoInput(path: string): boolean {
  const name = basename(path);
  const beside = (file: string): boolean => existsSync(join(dirname(path), file));
  const holds = (file: string): boolean => existsSync(join(path, file));
  // A Cairo module or a package can be named `target` too.
  if (name === 'target')
    return holds('CACHEDIR.TAG') || (BUILD_FILES.some(beside) && !holds(MANIFEST));
  return isNeverInput(name) || (OWN_OUTPUT_FILES.includes(name) && beside(OUTPUT_FILES.mark));
}

export interface Tree {
  /** What every copy holds. */
  readonly copied: readonly TreeItem[];
  /** The files of the local packages that are read in place, and not copied. */
  readonly inPlace: readonly TreeItem[];
  readonly facts: SourceFacts;
}

export const filesIn = (entries: readonly TreeItem[]): string[] =>
  entries.filter(({ kind }) => kind === 'file').map(({ path }) => path);

/**
 * A package outside the workspace is read where it lies, unless it depends on a copied one, which
 * would then exist twice, or it is a macro whose build would write a Cargo.lock.
 */
function rootsToCopy(
  roots: string[],
  packages: readonly LocalPackage[],
  stays: (path: string) => boolean,
): string[] {
  const isCopied = (path: string): boolean =>
    !stays(path) && roots.some((root) => isInside(root, path));
  const next = packages.find(
    ({ root, plugin, dependencies }) =>
      !isCopied(root) && !stays(root) && (plugin === 'unlocked' || dependencies.some(isCopied)),
  );
  return next ? rootsToCopy([...roots, next.workspace], packages, stays) : roots;
}

/** Decides what a copy of the project holds. `ignored` are folders and files of our own. */
export async function planTree(project: Project, ignored: readonly string[]): Promise<Tree> {
  const ours = unique([project.root, ...project.members.map(({ root }) => root)]);
  const packages = await findLocalPackages(ours);
  // Scarb keys a macro's Rust build on its path, so at a new path it would build all over again.
  const macros = packages.filter(
    ({ root, plugin }) => plugin === 'locked' && root !== project.root,
  );
  const stays = (path: string): boolean => macros.some(({ root }) => root === path);
  const leaveOut = (path: string): boolean => ignored.includes(path) || isNoInput(path);

  const roots = rootsToCopy(
    ours.filter((root) => !stays(root)),
    packages,
    stays,
  );
  const listed = uniqueBy(
    roots.flatMap((root) => listTree(root, (path) => stays(path) || leaveOut(path))),
    ({ path }) => path,
  );
  const has = new Set(listed.map(({ path }) => path));
  const facts = scanSources(filesIn(listed));
  // For helpers such as cargo. mise's files stay behind: at a new path, it would not trust them.
  const toolVersions = upwards(project.root).map((folder) => join(folder, '.tool-versions'));
  const extras = [...facts.namedPaths, ...toolVersions].filter((path) => !has.has(path));

  const inPlace = packages
    .filter(({ root }) => !has.has(root))
    .flatMap(({ root, workspace }): TreeItem[] => [
      { kind: 'file', path: join(workspace, MANIFEST) },
      ...listTree(root, (path) => leaveOut(path) || existsSync(join(path, MANIFEST))),
    ]);
  return {
    copied: uniqueBy(
      [...listed, ...extras.flatMap((path) => listTree(path, leaveOut))],
      ({ path }) => path,
    ),
    inPlace: uniqueBy(inPlace, ({ path }) => path),
    facts,
  };
}
