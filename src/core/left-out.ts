import { unique } from './lists.ts';
import { describeLeftOut, type LeftOut } from './measurement.ts';
import { counted, listed } from './text.ts';

/** Past this many tests with one cause, they share one sentence. */
const MOST_NAMED = 5;

function byCause(tests: readonly LeftOut[]): [LeftOut, ...LeftOut[]][] {
  const groups = new Map<string, [LeftOut, ...LeftOut[]]>();
  for (const test of tests) {
    const group = groups.get(test.cause);
    if (group) group.push(test);
    else groups.set(test.cause, [test]);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

const placesOf = (tests: readonly LeftOut[]): string => {
  const places = unique(tests.flatMap((test) => test.places ?? []));
  return places.length > 0 ? ` See ${listed(places, 3)}.` : '';
};

export const leftOutWarnings = (tests: readonly LeftOut[]): string[] =>
  byCause(tests).flatMap((group) => {
    const names = group.map(({ name }) => name);
    if (group.length <= MOST_NAMED)
      return group.map((test) => `Left out: ${describeLeftOut(test)}.`);
    return `Left out: ${describeLeftOut(group[0])}. The same holds for ${listed(names.slice(1), 3)}.`;
  });

/** For a run in which no selected test counts: says so, with the most common cause. */
export function allLeftOutMessage(tests: readonly LeftOut[]): string | undefined {
  const [group] = byCause(tests);
  if (!group) return undefined;
  const share =
    tests.length > 1
      ? ` That is the cause for ${group.length} of ${counted(tests.length, 'test')}.`
      : '';
  return `Every selected test is left out, so there is no gas. ${describeLeftOut(group[0]).replace(/\.$/, '')}.${share}${placesOf(group)}`;
}
