import type { Place } from '../../core/explain/class-code.ts';
import type { Removal } from '../../core/explain/removals.ts';
import type { Rewrite } from '../../core/explain/rewrites.ts';
import type { Unit } from '../../core/explain/rows.ts';
import {
  type LargestPart,
  MOST_MOVES,
  type Split,
  type SplitMove,
} from '../../core/explain/split.ts';
import { unique } from '../../core/lists.ts';
import { lastSegment } from '../../core/names.ts';
import { counted, grouped, listed } from '../../core/text.ts';
import { feltsText, placeCell, shortName } from './function-cells.ts';

// The sentences of a plan.

/** As in `src/a.cairo:3, 9; src/b.cairo:4`. */
function placesText(places: readonly Place[]): string {
  const fileOf = (place: Place): string => placeCell(place).text.replace(/:\d+$/, '');
  const linesIn = (file: string): string =>
    places
      .filter((place) => fileOf(place) === file)
      .map(({ line }) => line)
      .join(', ');
  return unique(places.map(fileOf))
    .map((file) => `${file}:${linesIn(file)}`)
    .join('; ');
}

const FITS: Record<Removal['fits'], string> = {
  alone: ' That alone makes the class fit.',
  withPanicText: ' With the short panic messages, that makes the class fit.',
  no: '',
};

export function describeRemoval(removal: Removal, unit: Unit): string {
  const { kind, impls, entryPoints, places, fits } = removal;
  const felts = feltsText(unit === 'sierra' ? removal.savedSierraFelts : removal.savedFelts, unit);
  const [where, names] = [placesText(places), listed(entryPoints, 4)];
  switch (kind) {
    case 'panicText':
      return `Save about ${felts} with short panic messages: write assert(ok, 'text') or panic_with_felt252('text') in place of assert! and panic!, which build a ByteArray.${FITS[fits]} They share that code, so change them all: ${where}.`;
    case 'camelCase':
      return `Save ${felts} if no caller needs the camelCase names ${names}. They come from ${listed(impls)} (${where}).${FITS[fits]}`;
    case 'impl':
      return `Save ${felts} if you can do without ${listed(impls)} (${where}), which has ${names}.${FITS[fits]}`;
  }
}

export function describeRewrite(rewrite: Rewrite): string {
  const { name, cause, unit, causeFelts, panicBranches } = rewrite;
  const whole = feltsText(unit === 'sierra' ? rewrite.sierraFelts : rewrite.casmFelts, unit);
  const what =
    cause === 'panicBranches'
      ? `in its ${counted(panicBranches, 'panic branch', 'panic branches')}`
      : 'constant data or circuit tables';
  return `${name} (${placeCell(rewrite).text}) has about ${whole}, and ${grouped(causeFelts)} of them are ${what}.`;
}

const HOW_TO_REWRITE: Record<Rewrite['cause'], string> = {
  panicBranches:
    'Each panic branch has code to drop every value that is still in use. Read and check values in a loop, or many at once as with multi_pop_front. Or divide the function, so that fewer values are in use at a time.',
  data: 'Pack the data, keep it in storage, or divide it among several functions that can then move.',
};

export function howToRewrite(rewrites: readonly Rewrite[]): string[] {
  const needed = rewrites.findIndex(({ fits }) => fits) + 1;
  const which =
    needed === rewrites.length
      ? ''
      : ` in the first ${needed === 1 ? 'function' : `${needed} functions`}`;
  return [
    ...unique(rewrites.map(({ cause }) => HOW_TO_REWRITE[cause])),
    ...(needed > 0 ? [`Without those felts${which}, the class would fit.`] : []),
  ];
}

export const describeRemaining = (split: Split, unit: Unit): string[] => {
  const {
    remainingFelts,
    marginFelts,
    remainingSierraFelts,
    marginSierraFelts = 0,
    estimated,
  } = split;
  const [stay, margin, other] =
    unit === 'sierra'
      ? [
          `About ${feltsText(remainingSierraFelts, unit)}`,
          marginSierraFelts,
          feltsText(remainingFelts, 'casm'),
        ]
      : [
          feltsText(remainingFelts, unit),
          marginFelts,
          `About ${feltsText(remainingSierraFelts, 'sierra')}`,
        ];
  return [
    `${stay} stay. That leaves out the code of the library calls, for which the plan keeps ${grouped(margin)} felts free.`,
    ...(estimated
      ? [
          `${other} stay. Sierra felts, bytes and the declare cost are estimates, so measure again after the move.`,
        ]
      : []),
  ];
};

export const describeLibraries = ({ libraries }: Split, unit: Unit): string[] =>
  libraries.map(({ casmFelts, sierraFelts, calls }, index) => {
    const name = libraries.length === 1 ? 'The library class' : `Library class ${index + 1}`;
    const called =
      calls.length > 0 ? `, and calls class ${calls.map((other) => other + 1).join(' and ')}` : '';
    return `${name} will have about ${feltsText(unit === 'sierra' ? sierraFelts : casmFelts, unit)}${called}.`;
  });

function howToMove({ kind, name, impl, owner, package: from, callSites }: SplitMove): string[] {
  if (kind === 'impl')
    return [
      `Embed it in the library, and embed ${lastSegment(impl?.interface ?? '')}ForwardImpl (Cairo 2.18 or later) in its place.`,
    ];
  if (kind === 'entryPoint' && impl?.isAlias)
    return [
      `Write ${impl.name} out in the contract, so that ${name} calls the library and the others call the component.`,
    ];
  if (callSites.length > 0)
    return [
      `It belongs to the dependency ${from}, which stays as it is. Call the library in its place at ${placesText(callSites)}.`,
    ];
  return owner === 'workspace'
    ? []
    : [`The edit is in the path dependency ${from}, so it affects all that use that package.`];
}

/** Who pays for a move. */
export function describeCost({ kind, name, paidBy, callGas, inLoop }: SplitMove): string {
  const gas = `about ${grouped(callGas)} L2 gas`;
  const cost =
    kind === 'entryPoint'
      ? `${name === 'constructor' ? 'deploying' : 'each call'} costs ${gas} more`
      : `each library call adds ${gas} to ${listed(paidBy, 6) || 'its caller'}`;
  return `${cost}.${inLoop ? ' It runs in a loop or a recursion, so one transaction can make many.' : ''}`;
}

/** Who pays for a move, and what to mind in making it. */
export function describeMove(move: SplitMove): string {
  const { name, needsSerde, isGeneric } = move;
  return [
    `${shortName(name).join('::')}: ${describeCost(move)}`,
    ...howToMove(move),
    ...(isGeneric
      ? ['It is generic, so the library needs an entry point for each set of types.']
      : []),
    ...(needsSerde.length > 0 ? [`Add #[derive(Serde)] to ${listed(needsSerde)}.`] : []),
  ].join(' ');
}

export function describeChoices(others: readonly Split[]): string {
  const namesOf = ({ moves }: Split): string =>
    moves.map(({ name }) => shortName(name).join('::')).join(' + ');
  const instead =
    others.length > 0 ? `These moves would do instead: ${others.map(namesOf).join('; or ')}. ` : '';
  return `${instead}To spare the calls that matter most, name them in --entry-points. To rule a move out, use --keep.`;
}

export function whyNoSplit(part: LargestPart | undefined, unit: Unit = 'casm'): string {
  const none = `No set of up to ${MOST_MOVES} moves into library classes was found that would make it fit.`;
  if (!part) return none;
  const what = `${part.name} (${placeCell(part).text})`;
  const felts =
    unit === 'sierra' && part.sierraFelts !== undefined
      ? `about ${feltsText(part.sierraFelts, unit)}`
      : feltsText(part.casmFelts, 'casm');
  const { asLibrary: library } = part;
  const asLibrary = library
    ? ` A library class with only that part would be too large too: about ${feltsText(unit === 'sierra' ? library.sierraFelts : library.casmFelts, unit)}, with the code that reads its arguments.`
    : '';
  return part.tooLarge
    ? `Moving code out cannot make it fit, because ${what} is too large by itself: ${felts}, with the code that is inlined into it or comes from the core library.`
    : `${none} The largest part that cannot be divided is ${what}, with ${felts}.${asLibrary}`;
}
