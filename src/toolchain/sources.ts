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
  /** Some test may be both fuzzed and generated from cases. */
  readonly fuzzedCases: boolean;
}

const isSource = (path: string): boolean => path.endsWith('.cairo') || basename(path) === MANIFEST;

/** Whether Scarb itself can read this file. A Rust macro or a test can read others too. */
export const isBuildInput = (path: string, { includedNames }: SourceFacts): boolean =>
  isSource(path) || basename(path) === LOCK_FILE || includedNames.includes(basename(path));

const captures = (text: string, pattern: RegExp): string[] =>
  [...text.matchAll(pattern)].map(([, first, second]) => first ?? second ?? '');

export const literalsIn = (text: string): string[] => captures(text, /"([^"\n]*)"|'([^'\n]*)'/g);

/** Tests run in their package's folder, and a manifest's paths start there too. */
function pathsNamedIn(file: string, text: string): string[] {
  const candidates = captures(text, /"([^"\n]*\/[^"\n]*)"|'([^'\n]*\/[^'\n]*)'/g)
    .flatMap((literal) => [literal, ...literal.split(/[\s:=]+/)])
    .filter((path) => /^[^/\0]/.test(path) && /(^|\/)(\.\.|target|node_modules)\//.test(path));
  if (candidates.length === 0) return [];
  const base = upwards(dirname(file)).find((folder) => existsSync(join(folder, MANIFEST))) ?? '/';
  return candidates
    .map((path) => resolve(base, path))
    .filter(
      (path) => existsSync(path) && !isInside(path, base) && !existsSync(join(path, MANIFEST)),
    )
    .filter((path) => isFile(path) || !isInside(base, path));
}

export function scanSources(files: readonly string[]): SourceFacts {
  const sources = files
    .filter(isSource)
    .map((path) => ({ path, text: readFileSync(path, 'utf8') }));
  const collect = (find: (path: string, text: string) => string[]): string[] =>
    unique(sources.flatMap(({ path, text }) => find(path, text))).sort();
  return {
    namedPaths: collect(pathsNamedIn),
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
    fuzzedCases: sources.some(
      ({ text }) => text.includes('#[test_case') && text.includes('#[fuzzer'),
    ),
  };
}
