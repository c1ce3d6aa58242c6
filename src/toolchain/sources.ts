import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { unique } from '../core/lists.ts';
import { isFile, isInside, upwards } from '../files/paths.ts';
import { LOCK_FILE, MANIFEST } from './manifest/read.ts';

/** What the text of a project's sources gives away without a build. Each list may hold too much. */
export interface SourceFacts {
  /** Existing files and folders that a string names, where a copy might not otherwise have them. */
  readonly namedPaths: readonly string[];
  /** Existing files that a Cairo string names by an absolute path. */
  readonly absoluteFiles: readonly string[];
  /** The names of files that a `#[path]` attribute or a manifest's `path` or `source-path` can lead to. */
  readonly includedNames: readonly string[];
  readonly modules: readonly string[];
  readonly hasTests: boolean;
  /** Some test may be both fuzzed and generated from cases. */
  readonly fuzzedCases: boolean;
}

export const isSource = (path: string): boolean =>
  path.endsWith('.cairo') || basename(path) === MANIFEST;

/** Whether Scarb itself can read this file. A Rust macro or a test can read others too. */
export const isBuildInput = (path: string, { includedNames }: SourceFacts): boolean =>
  isSource(path) || basename(path) === LOCK_FILE || includedNames.includes(basename(path));

const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, first, second]) => first ?? second ?? '');

export const literalsIn = (text: string): string[] => captures(text, /"([^"\n]*)"|'([^'\n]*)'/g);

const LEADS_UP = /(^|\/)\.\.\//;
const LEADS_TO_BUILD_FOLDER = /(^|\/)(target|node_modules)\//;

/**
 * The paths that a source's strings name outside its package, or in a folder that copies leave out.
 * They may not exist. Tests run in the package's folder, and a manifest's paths start there too.
 */
export function pathsNamedIn(file: string, text: string, packageFolder: string): string[] {
  const named = captures(text, /"([^"\n]*\/[^"\n]*)"|'([^'\n]*\/[^'\n]*)'/g)
    .flatMap((literal) => [literal, ...literal.split(/[\s:=]+/)])
    .filter((path) => /^[^/\0][^\0]*$/.test(path))
    .flatMap((path) => {
      if (LEADS_TO_BUILD_FOLDER.test(path)) return path;
      // A path may be completed at run time, as in `format!("../data/{}.txt", name)`.
      return LEADS_UP.test(path) ? path.replace(/[^/]*[{*$].*/, '') : [];
    });
  // The path of a module starts at the folder of the file that declares it.
  const included = captures(text, /#\[path\("([^"\n\0]*\.\.\/[^"\n\0]*)"/g);
  return [
    ...named.map((path) => resolve(packageFolder, path)),
    ...included.map((path) => resolve(dirname(file), path)),
  ].filter((path) => !isInside(path, packageFolder) && !existsSync(join(path, MANIFEST)));
}

function existingPathsNamedIn(file: string, text: string): string[] {
  const base = upwards(dirname(file)).find((folder) => existsSync(join(folder, MANIFEST))) ?? '/';
  return pathsNamedIn(file, text, base).filter(
    (path) => isFile(path) || (existsSync(path) && !isInside(base, path)),
  );
}

export function scanSources(files: readonly string[]): SourceFacts {
  const sources = files
    .filter(isSource)
    .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
  const collect = (find: (path: string, text: string) => string[]): string[] =>
    unique(sources.flatMap(({ path, text }) => find(path, text))).sort();
  return {
    namedPaths: collect(existingPathsNamedIn),
    absoluteFiles: collect((_, text) => captures(text, /"(\/[^"\n\0]+)"/g).filter(isFile)),
    includedNames: collect((_, text) =>
      captures(text, /[\s[{.,"'-]path["']?\s*[=(]\s*(?:"([^"\n]+)"|'([^'\n]+)')/g).map((path) =>
        basename(path),
      ),
    ),
    modules: collect((path, text) => [
      basename(path, '.cairo'),
      ...captures(text, /\bmod\s+(\w+)/g),
    ]),
    hasTests: sources.some(({ text }) => text.includes('#[test')),
    fuzzedCases: sources.some(
      ({ text }) => text.includes('#[test_case') && text.includes('#[fuzzer'),
    ),
  };
}
