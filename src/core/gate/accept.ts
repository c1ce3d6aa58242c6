import { unique } from '../lists.ts';
import type { GateRules } from './verdict.ts';

type Accepted = Pick<GateRules, 'accepted'>;

const ALL = 'all';
/** With more names than this, a module whose entries all fail is written as `module::*`. */
const MOST_NAMED = 20;
/** Linux takes 128 KiB in one argument. */
const LONGEST_VALUE = 100_000;

/** For `a::b::c`, these are `c`, `b::c` and `a::b::c`. */
function endingsOf(name: string): string[] {
  const segments = name.split('::');
  return segments.map((_, index) => segments.slice(-1 - index).join('::'));
}

/** For `a::b::c`, these are `a::*` and `a::b::*`. */
function patternsOf(name: string): string[] {
  const modules = name.split('::').slice(0, -1);
  return modules.map((_, index) => `${modules.slice(0, index + 1).join('::')}::*`);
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

/** A short value for `--accept` that covers the `failing` names, and none of the other `names`. */
export function narrowestAccept(failing: readonly string[], names: readonly string[]): string {
  const wanted = new Set(failing);
  const tooWide = new Set([ALL, ...names.filter((name) => !wanted.has(name)).flatMap(wordsFor)]);
  const candidatesFor = wanted.size > MOST_NAMED ? wordsFor : endingsOf;
  const words = [...wanted].map(
    (name) => candidatesFor(name).find((word) => !tooWide.has(word)) ?? name,
  );
  const value = unique(words).join(',');
  return value.length > LONGEST_VALUE ? ALL : value;
}
