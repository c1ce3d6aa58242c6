import { posix } from 'node:path';
import type { FunctionChange } from '../core/explain/differences.ts';
import type { Change, Entry, Unmeasured } from '../core/gate/compare.ts';
import { comparedNothing, type Gate, lacksTools } from '../core/gate/gate.ts';
import { describeBreach, FIGURE_NAMES } from '../core/limits.ts';
import { counted, grouped, signed, signedPercent } from '../core/text.ts';
import { gasName } from './document.ts';
import type { Remark } from './github.ts';

const TEST_FIGURES = { l1Gas: 'L1 gas', l1DataGas: 'L1 data gas' };

export function figureOf({ figure }: Change, runner: Gate['runner']): string {
  return figure === 'gas' ? gasName(runner) : { ...FIGURE_NAMES, ...TEST_FIGURES }[figure];
}

export const entryOf = ({ kind, name }: Entry): string => `${kind} ${name}`;

export const isFailing = ({ failing }: Gate, entry: Entry): boolean =>
  failing.some((other) => entryOf(other) === entryOf(entry));

export const describeUnmeasured = (test: Unmeasured): string =>
  `${entryOf(test)} was not measured${test.side === 'base' ? ' in the base' : ''}, because ${test.cause}`;

export function describeGap({
  goal,
  current,
  best,
  percent,
  allowed,
}: NonNullable<Gate['gap']>): string {
  const cost = goal === 'gas' ? 'gas' : 'lifetime cost';
  if (percent <= 0)
    return `No strategy that fits has a lower ${cost} than the committed one, ${current}.`;
  return `The committed strategy, ${current}, has ${signedPercent(percent)} ${cost} against ${best}, the best that fits; --max-gap allows ${allowed}%.`;
}

export const NOTHING_COMPARED = 'No entry was measured on both sides, so nothing was compared.';

/** Each reason for which the gate fails, in a sentence. */
export function failuresOf(gate: Gate): string[] {
  const { changes, breaches, gap, runner, base } = gate;
  const failing = <T extends Entry>(entries: readonly T[]): T[] =>
    entries.filter((entry) => isFailing(gate, entry));
  const other = base ? 'the base' : 'the baseline';
  return [
    ...(comparedNothing(gate) ? [NOTHING_COMPARED] : []),
    ...(lacksTools(gate) ? (base?.missingTools ?? []) : []),
    ...breaches.map(describeBreach),
    ...(gap?.fails ? [describeGap(gap)] : []),
    ...failing(gate.removed).map(
      (entry) => `${entryOf(entry)} is in ${other}, but no longer exists`,
    ),
    ...failing(gate.unmeasured).map(describeUnmeasured),
    ...changes
      .filter(({ fails }) => fails)
      .map(
        (change) =>
          `${change.name}: ${figureOf(change, runner)} went from ${grouped(change.before)} to ${grouped(change.after)} (${signedPercent(change.percent)})`,
      ),
    ...failing(gate.added).map((entry) => `${entryOf(entry)} is not in ${other}`),
  ];
}

export const describeGrowth = ({ name, before, after }: FunctionChange): string =>
  `${name} grew from ${grouped(before)} to ${counted(after, 'CASM felt')} (${signed(after - before)})`;

/** A remark on the line of each function of the workspace that grew. `root` leads to the workspace. */
export const growthRemarks = ({ grown }: Gate, root: string): Remark[] =>
  grown.flatMap(({ contract, functions }) =>
    functions.flatMap((change) =>
      change.owner === 'workspace' && change.file && change.line
        ? {
            file: posix.join(root, change.file),
            line: change.line,
            text: `In ${contract}, ${describeGrowth(change)}`,
          }
        : [],
    ),
  );
