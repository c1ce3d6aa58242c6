import { posix } from 'node:path';
import type { FunctionChange } from '../../core/explain/differences.ts';
import { keyOf } from '../../core/gate/compare.ts';
import { comparedNothing, lacksTools } from '../../core/gate/gate.ts';
import type { Change, Entry, Gate, GateBreach, Unmeasured } from '../../core/gate/verdict.ts';
import { describeBreach, FIGURE_NAMES } from '../../core/limits.ts';
import { among } from '../../core/lists.ts';
import { counted, grouped, listed, signed, signedPercent } from '../../core/text.ts';
import { gasName } from '../layout/document.ts';
import { describeCauses } from './gate-causes.ts';
import { type Row, rowsOf } from './gate-rows.ts';
import type { Remark } from './github.ts';

const TEST_FIGURES = {
  storageSlots: 'new storage slots',
  l1Gas: 'L1 gas',
  l1DataGas: 'L1 data gas',
};

export function figureOf({ figure }: Change, runner: Gate['runner']): string {
  return figure === 'gas' ? gasName(runner) : { ...FIGURE_NAMES, ...TEST_FIGURES }[figure];
}

export const entryOf = ({ kind, name }: Entry): string =>
  `${kind === 'entryPoint' ? 'entry point' : kind} ${name}`;

/** Returns a test of whether an added, removed or unmeasured entry fails the gate. */
export function failingIn({ failing }: Gate): (entry: Entry) => boolean {
  const isFailing = among(failing.map(keyOf));
  return (entry) => isFailing(keyOf(entry));
}

export const baseNameOf = ({ base }: Gate): string => (base ? 'the base' : 'the baseline');

/** A breach, and whether this change caused it. */
export function describeGateBreach(breach: GateBreach, gate: Gate): string {
  const { before, value, fails } = breach;
  if (before === undefined) return describeBreach(breach);
  const effect =
    value === before
      ? 'does not move it'
      : `${value > before ? 'adds' : 'saves'} ${grouped(Math.abs(value - before))}`;
  return `${describeBreach(breach)}. It is already over in ${baseNameOf(gate)}, with ${grouped(before)}, and this change ${effect}${fails ? '' : ' (accepted)'}`;
}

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

function describeChange({ shown: change, alike }: Row, runner: Gate['runner']): string {
  const { name, kind, before, after, percent } = change;
  const figure = kind === 'entryPoint' ? 'gas per call' : figureOf(change, runner);
  const causes = describeCauses(change.causes);
  return `${name}: ${figure} went from ${grouped(before)} to ${grouped(after)} (${signedPercent(percent)})${causes && `: ${causes}`}${alike.length > 0 ? `. The same for ${listed(alike, 3)}` : ''}`;
}

/** Each reason for which the gate fails, in a sentence. */
export function failuresOf(gate: Gate): string[] {
  const { changes, breaches, gap, runner, base } = gate;
  const [isFailing, other] = [failingIn(gate), baseNameOf(gate)];
  return [
    ...(comparedNothing(gate) ? [NOTHING_COMPARED] : []),
    ...(lacksTools(gate) ? (base?.missingTools ?? []) : []),
    ...breaches.filter(({ fails }) => fails).map((breach) => describeGateBreach(breach, gate)),
    ...(gap?.fails ? [describeGap(gap)] : []),
    ...gate.removed
      .filter(isFailing)
      .map((entry) => `${entryOf(entry)} is in ${other}, but no longer exists`),
    ...gate.unmeasured.filter(isFailing).map(describeUnmeasured),
    ...rowsOf(changes).flatMap((row) => (row.shown.fails ? describeChange(row, runner) : [])),
    ...gate.added.filter(isFailing).map((entry) => `${entryOf(entry)} is not in ${other}`),
  ];
}

export const describeGrowth = ({ name, before, after }: FunctionChange): string =>
  `${name} grew from ${grouped(before)} to ${counted(after, 'CASM felt')} (${signed(after - before)})`;

/** The gate's warnings, and a remark on the line of each function of the workspace that grew. */
export const remarksOf = ({ warnings, grown, base }: Gate): Remark[] => [
  ...warnings.map((text) => ({ text })),
  ...grown.flatMap(({ contract, functions }) =>
    functions.flatMap((change) =>
      change.owner === 'workspace' && change.file && change.line
        ? {
            text: `In ${contract}, ${describeGrowth(change)}`,
            at: { file: posix.join(base?.workspace ?? '', change.file), line: change.line },
          }
        : [],
    ),
  ),
];
