import { distance } from 'fastest-levenshtein';
import { TuneError } from './errors.ts';
import { compareText, listed } from './text.ts';

export const lastSegment = (path: string): string => path.split('::').at(-1) ?? path;

/** Whether `ending` is the path, or its last segments. */
export const hasEnding = (path: string, ending: string): boolean =>
  `::${path}`.endsWith(`::${ending}`);

/** The candidates most like `name`, by their whole path or by its last segment. */
export function nearest(name: string, candidates: readonly string[], most = 1): string[] {
  const wanted = name.toLowerCase();
  const gap = (candidate: string): number =>
    Math.min(distance(wanted, candidate), distance(lastSegment(wanted), lastSegment(candidate)));
  // Letters typed in the wrong order settle a tie.
  const letters = (word: string): string => lastSegment(word).split('').sort().join('');
  const jumble = (candidate: string): number => distance(letters(wanted), letters(candidate));
  return candidates
    .map((candidate) => ({
      candidate,
      gap: gap(candidate.toLowerCase()),
      jumble: jumble(candidate.toLowerCase()),
    }))
    .sort((a, b) => a.gap - b.gap || a.jumble - b.jumble || compareText(a.candidate, b.candidate))
    .slice(0, most)
    .map(({ candidate }) => candidate);
}

/** The one path that is `name` or ends in `::name`. Several such paths are an error. */
export function findPath(kind: string, name: string, paths: readonly string[]): string | undefined {
  if (paths.includes(name)) return name;
  const matches = paths.filter((path) => path.endsWith(name.startsWith('::') ? name : `::${name}`));
  if (matches.length > 1) {
    throw new TuneError(
      'unknown-name',
      `The ${kind} name "${name}" is ambiguous.`,
      `Use one of ${listed(matches)}.`,
    );
  }
  return matches[0];
}

export function requirePath(kind: string, name: string, paths: readonly string[]): string {
  const path = findPath(kind, name, paths);
  if (path !== undefined) return path;
  throw new TuneError(
    'unknown-name',
    `No ${kind} is named "${name}".`,
    paths.length > 0
      ? `Use one of ${listed(nearest(name, paths, paths.length))}.`
      : `There is no ${kind} here, so leave the name out.`,
  );
}

export interface TestFilter {
  readonly tests: readonly string[];
  readonly exact: boolean;
  readonly skip: readonly string[];
}

/** Whether snforge, given these filters, would run a test of this name. */
export const selects = ({ tests, exact, skip }: TestFilter, name: string): boolean =>
  (tests.length === 0 || tests.some((text) => (exact ? name === text : name.includes(text)))) &&
  !skip.some((text) => name.includes(text));

/** The modules that all of these paths lie in, with the `::` after them. */
export function sharedModules(paths: readonly string[]): string {
  const [first = [], ...rest] = paths.map((path) => path.split('::').slice(0, -1));
  const differs = first.findIndex((segment, index) =>
    rest.some((other) => other[index] !== segment),
  );
  return first
    .slice(0, differs < 0 ? undefined : differs)
    .map((segment) => `${segment}::`)
    .join('');
}

/** The fewest last segments of a path that tell it from all others. */
export function shortestPath(path: string, all: readonly string[]): string {
  const segments = path.split('::');
  const endings = segments.map((_, index) => segments.slice(-1 - index).join('::'));
  const isUnique = (ending: string): boolean =>
    all.every((other) => other === path || !hasEnding(other, ending));
  return endings.find(isUnique) ?? path;
}
