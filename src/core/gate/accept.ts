import { groupBy, unique } from '../lists.ts';
import type { GateRules } from './verdict.ts';

type Accepted = Pick<GateRules, 'accepted'>;

const ALL = 'all';
/** A longer value would not leave the command on a line or two. */
const LONGEST_VALUE = 80;

/** For `a::b::c`, these are `c`, `b::c` and `a::b::c`. */
function endingsOf(name: string): string[] {
  const segments = name.split('::');
  return segments.map((_, index) => segments.slice(-1 - index).join('::'));
}

/** For `a::b::c`, these are `b::*`, `a::b::*` and `a::*`. */
function patternsOf(name: string): string[] {
  const modules = name.split('::').slice(0, -1);
  const above = modules.map((_, index) => modules.slice(0, modules.length - index).join('::'));
  return [...above.slice(0, 1).flatMap(endingsOf), ...above.slice(1)].map((path) => `${path}::*`);
}

/** Every word of `--accept` that accepts this name, apart from `all`. */
const wordsFor = (name: string): string[] => [...patternsOf(name), ...endingsOf(name)];

export const acceptsAll = ({ accepted }: Accepted): boolean => accepted.includes(ALL);

/** Returns a test of whether `--accept` covers the entry of a name. */
export function acceptedBy({ accepted }: Accepted): (name: string) => boolean {
  const words = new Set(accepted);
  return (name) =>
    words.has(ALL) || (words.size > 0 && wordsFor(name).some((word) => words.has(word)));
}

/**
 * A short value for `--accept` that covers the `failing` names. If it fits, it covers none of the other
 * `names`. If not, it takes whole contracts and modules, or else all.
 */
export function narrowestAccept(failing: readonly string[], names: readonly string[]): string {
  const wanted = new Set(failing);
  const tooWide = new Set([ALL, ...names.filter((name) => !wanted.has(name)).flatMap(wordsFor)]);
  const exactly = (name: string): string =>
    endingsOf(name).find((word) => !tooWide.has(word)) ?? name;
  const siblings = groupBy(wanted, (name) => patternsOf(name)[0] ?? name);
  const byModule = [...siblings].flatMap(([pattern, own]) =>
    own.length > 1 ? pattern : own.map(exactly),
  );
  const values = [[...wanted].map(exactly), byModule].map((words) => unique(words).join(','));
  return values.find((value) => value.length <= LONGEST_VALUE) ?? ALL;
}
