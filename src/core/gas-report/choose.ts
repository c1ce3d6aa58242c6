import { ALL_ENTRY_POINTS, allEntryPoints, entryPointName, isNamedBy } from '../calls/call-gas.ts';
import { type Call, entryPointPath, mayBe } from '../calls/calls.ts';
import { contractPathOf } from '../classes.ts';
import { usageError } from '../errors.ts';
import { among, groupBy, least, unique, uniqueBy } from '../lists.ts';
import { nearest, requirePath } from '../names.ts';
import type { GoalOptions } from '../options.ts';
import { compareText, listed } from '../text.ts';

export const NOT_COUNTED = 'Fuzz tests and calls that revert do not count.';

type Selection = Pick<GoalOptions, 'contracts' | 'entryPoints' | 'lenientEntryPoints'>;

function notCalledError(what: string, near: string, calls: readonly Call[]) {
  const contracts = unique(calls.map(({ contract }) => contract));
  const names = uniqueBy(calls, entryPointPath).map((call) => entryPointName(call, contracts));
  return usageError(
    `No selected test calls ${what}.`,
    `Add a test that does, or name an entry point that the tests call: ${listed(nearest(near, names, names.length), 20)}. ${NOT_COUNTED}`,
  );
}

/** The calls that `--contracts` and `--entry-points` select. `contracts` are the paths that tests can declare. */
export function selectCalls(
  calls: readonly Call[],
  contracts: readonly string[],
  { contracts: words, entryPoints, lenientEntryPoints }: Selection,
): Call[] {
  const chosen =
    words.length > 0
      ? words.map((word) => requirePath('contract', contractPathOf(word), contracts))
      : contracts;
  const ofChosen = calls.filter(({ contract }) => chosen.some((path) => mayBe(contract, path)));

  function namedBy(name: string): Call[] {
    if (name === ALL_ENTRY_POINTS) {
      const isPaid = among(allEntryPoints(calls, chosen).map(entryPointPath));
      return calls.filter((call) => isPaid(entryPointPath(call)));
    }
    const [inChosen, inAny] = [ofChosen, calls].map((some) =>
      some.filter((call) => isNamedBy(name, call)),
    );
    if (!inAny?.length && !lenientEntryPoints)
      throw notCalledError(`the entry point "${name}"`, name, calls);
    return (inChosen?.length ? inChosen : inAny) ?? [];
  }

  const named = unique(entryPoints.flatMap(({ name }) => namedBy(name)));
  const selected = named.length > 0 ? named : ofChosen;
  if (selected.length === 0) throw notCalledError(listed(words), words.join(), calls);
  return selected;
}

/**
 * For each entry point, a call with the median gas, or the nearest in a test that can be traced. Of
 * equal calls, one in a test that is traced already is taken, and else one in the cheapest test.
 */
export function typicalCalls(
  calls: readonly Call[],
  gasOfTest: (name: string) => number,
  mostGas: number,
): Call[] {
  const traced = new Set<string>();
  const isTooLong = ({ test }: Call): number => Number(gasOfTest(test) > mostGas);
  // Entry points with few calls have little choice, so they choose first.
  const groups = [...groupBy(calls, entryPointPath).values()].sort((a, b) => a.length - b.length);
  return groups.flatMap((group) => {
    const median = group.map(({ max }) => max).sort((a, b) => a - b)[group.length >> 1] ?? 0;
    const typical = least(
      group,
      (a, b) =>
        isTooLong(a) - isTooLong(b) ||
        Math.abs(a.max - median) - Math.abs(b.max - median) ||
        Number(traced.has(b.test)) - Number(traced.has(a.test)) ||
        gasOfTest(a.test) - gasOfTest(b.test) ||
        compareText(a.test, b.test),
    );
    if (typical) traced.add(typical.test);
    return typical ?? [];
  });
}
