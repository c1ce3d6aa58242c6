import type { ClassExplanation } from '../core/explain/explanation.ts';
import { type LargestPart, MOST_MOVES, type Split, type SplitMove } from '../core/explain/split.ts';
import { grouped } from '../core/text.ts';
import { percentOf, placeCell, shortName } from './function-cells.ts';

// The sentences that the terminal, the PNG and the page all use.

export const describeRemaining = ({
  remainingFelts,
  marginFelts,
  remainingSierraFelts,
  estimated,
}: Split): string[] => [
  `${grouped(remainingFelts)} CASM felts stay. That leaves out the code of the library calls, for which the plan keeps ${grouped(marginFelts)} felts free.`,
  ...(estimated
    ? [
        `About ${grouped(remainingSierraFelts)} Sierra felts stay. Sierra felts, bytes and the declare cost are estimates, so measure again after the move.`,
      ]
    : []),
];

export function cautionsOf({ kind, name, inLoop, serializable }: SplitMove): string[] {
  const short = shortName(name).join('::');
  return [
    kind === 'entryPoint' &&
      `${short} is an entry point. Put it in another contract, or pass its calldata on in a library call.`,
    inLoop && `${short} is called in a loop, and each library call costs gas.`,
    !serializable &&
      `${short} takes or returns a dictionary, which cannot be serialized. Pass its entries as an array.`,
  ].filter((caution) => caution !== false);
}

export function whyNoSplit(part: LargestPart | undefined): string {
  const none = `No set of up to ${MOST_MOVES} functions or entry points was found whose move would make it fit.`;
  if (!part) return none;
  const what = `${part.name} (${placeCell(part).text})`;
  return part.tooLarge
    ? `Moving code out cannot make it fit, because ${what} is too large by itself: ${grouped(part.casmFelts)} CASM felts, with the code that is inlined into it or comes from the core library. Divide that function into smaller ones with #[inline(never)].`
    : `${none} The largest part that cannot be divided is ${what}, with ${grouped(part.casmFelts)} CASM felts.`;
}

const LARGE_DEPENDENCY = 0.2;
const LARGE_PANIC_TEXT = 0.1;

export function largeShares({
  casmFelts,
  dependencies,
  panicTextFelts,
  repeatedAlwaysFelts,
}: ClassExplanation): string[] {
  const felts = (part: number): string =>
    `${grouped(part)} CASM felts (${percentOf(part, casmFelts)})`;
  return [
    ...dependencies
      .filter(({ retainedFelts }) => retainedFelts >= LARGE_DEPENDENCY * casmFelts)
      .map(
        ({ name, retainedFelts }) =>
          `The package ${name} takes ${felts(retainedFelts)}, with the code that only it uses.`,
      ),
    panicTextFelts >= LARGE_PANIC_TEXT * casmFelts &&
      `ByteArray panic messages take ${felts(panicTextFelts)}. A short string, as in assert(ok, 'text'), needs none of that code.`,
    repeatedAlwaysFelts > 0 &&
      `Extra copies of #[inline(always)] functions take ${felts(repeatedAlwaysFelts)}.`,
  ].filter((line) => line !== false);
}
