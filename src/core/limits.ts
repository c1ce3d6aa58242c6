import { z } from 'zod';
import { budgetOn, budgetSchema } from './budgets.ts';
import { contractPathOf } from './classes.ts';
import { least, sum, unique, uniqueBy } from './lists.ts';
import {
  type ContractClass,
  type ContractSize,
  count,
  type Figure,
  FIGURES,
} from './measurement.ts';
import { grouped } from './text.ts';

export const NETWORK_FELTS = 81_920;
export const NETWORK_BYTES = 4_089_446;
/** What a block holds, and so the most that declaring one class can cost. */
export const NETWORK_DECLARE_GAS = 5_800_000_000;
/** The sequencer measures a compiled class inside a wrapper that names its version. */
export const CASM_WRAPPER_BYTES = 17;
export const GAS_PER_FELT = 40_960;
const GAS_PER_ABI_CHARACTER = 1_280;

const limit = z.int().positive().nullable().describe('Null when lifted');
export const limitsSchema = z.object({
  sierraFelts: limit,
  casmFelts: limit,
  sierraBytes: limit,
  casmBytes: limit,
  declareGas: limit.optional(),
  validateGas: limit.optional(),
  l1HandlerGas: limit.optional(),
  executeGas: limit.optional(),
  budgets: z.array(budgetSchema).optional(),
});
export type Limits = z.infer<typeof limitsSchema>;

const LIMITED = [...FIGURES, 'declareGas'] as const;

/** The caps on the gas of a call, each with the flag that changes it. */
export const CAP_FLAGS = {
  validateGas: '--max-validate-gas',
  constructorGas: '--max-validate-gas',
  l1HandlerGas: '--max-l1-handler-gas',
  executeGas: '--max-execute-gas',
} as const;

export type Cap = keyof typeof CAP_FLAGS;

const CAPS = Object.keys(CAP_FLAGS) as Cap[];

export const breachSchema = z.object({
  contract: z.string(),
  figure: z.enum([...LIMITED, ...CAPS, 'callGas', 'libfuncs', 'classHash']),
  budget: z.literal(true).optional().describe('The limit is one of [tool.tune.budgets]'),
  entryPoint: z.string().optional().describe('For a limit on the gas of a call'),
  libfunc: z.string().optional().describe("The first that the project's list does not allow"),
  library: z.string().optional().describe('The library whose class hash is stale in the contract'),
  value: count,
  limit: count.describe('What is left of the limit after headroom'),
  excess: count,
});
export type Breach = z.infer<typeof breachSchema>;

export const FIGURE_NAMES: Record<Breach['figure'], string> = {
  sierraFelts: 'Sierra felts',
  casmFelts: 'CASM felts',
  sierraBytes: 'Sierra bytes',
  casmBytes: 'CASM bytes',
  declareGas: 'L2 gas to declare',
  validateGas: 'L2 gas in __validate__',
  constructorGas: 'L2 gas in its constructor',
  l1HandlerGas: 'L2 gas in an L1 handler',
  executeGas: 'L2 gas in a call',
  callGas: 'L2 gas in a call',
  libfuncs: 'libfuncs that are not allowed',
  classHash: 'stale class hashes',
};

/** Whether a breach is of the class's size, and so can be mended by moving code out. */
export const isOfSize = ({ figure }: Breach): boolean =>
  LIMITED.some((limited) => limited === figure);

/** The flag that changes the cap which a call breaks. Undefined for other breaches. */
export function capFlagOf({ figure }: Breach): string | undefined {
  const cap = CAPS.find((one) => one === figure);
  return cap && CAP_FLAGS[cap];
}

/** A figure of one contract, beside what is left of its limit after headroom. */
export type LimitUse = Omit<Breach, 'excess'>;

const shareOfLimit = ({ value, limit }: LimitUse): number => value / Math.max(limit, 1);

/** Every figure that a limit applies to, the one nearest to its limit or furthest over it first. */
const limitUses = (
  contracts: readonly ContractSize[],
  limits: Limits,
  headroom: number,
): LimitUse[] =>
  contracts
    .flatMap((size) =>
      LIMITED.flatMap((figure) => {
        const budget = figure.endsWith('Felts')
          ? budgetOn(contractPathOf(size.path), 'felts', limits.budgets)
          : undefined;
        const whole = budget ?? limits[figure];
        if (size.testOnly || size.exempt || !whole) return [];
        const value = figure === 'declareGas' ? declareGas([size]) : size[figure];
        // The nudge keeps a whole number from being floored to the one below by rounding error.
        return {
          contract: size.path,
          figure,
          ...(budget !== undefined && { budget: true as const }),
          value,
          limit: Math.floor((whole * (100 - headroom)) / 100 + 1e-7),
        };
      }),
    )
    .sort((a, b) => shareOfLimit(b) - shareOfLimit(a));

/** Worst first. Exactly at a limit passes, as it does on the network. */
export const findBreaches = (
  contracts: readonly ContractSize[],
  limits: Limits,
  headroom: number,
): Breach[] =>
  limitUses(contracts, limits, headroom)
    .map((use) => ({ ...use, excess: use.value - use.limit }))
    .filter(({ excess }) => excess > 0);

export const nearestLimitOf = (
  contracts: readonly ContractSize[],
  limits: Limits,
  headroom: number,
): LimitUse | undefined => limitUses(contracts, limits, headroom)[0];

/** The largest share of a limit that any figure takes, where 1 is all of it. */
export function nearestLimitShare(
  contracts: readonly ContractSize[],
  limits: Limits,
): number | undefined {
  const nearest = nearestLimitOf(contracts, limits, 0);
  return nearest && shareOfLimit(nearest);
}

/** The row that comes closest to fitting. Each row lists its worst breach first. */
export const nearestMiss = <T extends { breaches: Breach[] }>(
  rows: readonly T[],
): T | undefined => {
  const worst = ({ breaches: [first] }: T): number => (first ? shareOfLimit(first) : Infinity);
  return least(
    rows.filter((row) => row.breaches.length > 0),
    (a, b) => worst(a) - worst(b),
  );
};

/** The network refuses a class for such a libfunc, whatever its size. */
export const libfuncBreaches = (
  classes: readonly ContractClass[],
  exempt: readonly string[],
): Breach[] =>
  uniqueBy(
    classes.flatMap(({ size: { path: contract }, unlistedLibfunc: libfunc }): Breach[] =>
      libfunc === undefined || exempt.includes(contract)
        ? []
        : [{ contract, figure: 'libfuncs', libfunc, value: 1, limit: 0, excess: 1 }],
    ),
    ({ contract }) => contract,
  );

export function describeLimit({
  figure,
  entryPoint,
  libfunc,
  library,
  budget,
  value,
  limit,
}: LimitUse): string {
  if (library !== undefined)
    return `a stale class hash for ${library}, so it does not run that library's code`;
  if (libfunc !== undefined) {
    const cause = libfunc === 'trace' ? ' (panic-backtrace = true adds it)' : '';
    return `the libfunc "${libfunc}"${cause}, which its list of allowed libfuncs does not have`;
  }
  const name = entryPoint === undefined ? FIGURE_NAMES[figure] : `L2 gas in ${entryPoint}`;
  const distance =
    value > limit ? `${grouped(value - limit)} over` : `${grouped(limit - value)} under`;
  return `${grouped(value)} ${name}, ${distance} the ${budget ? 'budget' : 'limit'} of ${grouped(limit)}`;
}

export const describeBreach = (breach: Breach): string =>
  `${breach.contract} has ${describeLimit(breach)}`;

export const total = (contracts: readonly ContractSize[], figure: Figure): number =>
  sum(contracts.map((size) => size[figure]));

/** Sierra and CASM together. */
export const feltsOf = (contracts: readonly ContractSize[]): number =>
  total(contracts, 'sierraFelts') + total(contracts, 'casmFelts');

export const bytecodeGas = (contracts: readonly ContractSize[]): number =>
  feltsOf(contracts) * GAS_PER_FELT;

export const abiGas = (contracts: readonly ContractSize[]): number =>
  sum(contracts.map((size) => size.abiCharacters ?? 0)) * GAS_PER_ABI_CHARACTER;

export const declareGas = (contracts: readonly ContractSize[]): number =>
  bytecodeGas(contracts) + abiGas(contracts);

export const withExemptions = (
  contracts: readonly ContractSize[],
  exempt: readonly string[],
): ContractSize[] =>
  contracts.map((size) => (exempt.includes(size.path) ? { ...size, exempt: true } : size));

/**
 * The flags that would free the contracts of these breaches from the limits. They repeat the classes
 * that are `exempt` already, because the flag replaces the list in `[tool.tune]`.
 */
export const exemptFlags = (breaches: readonly Breach[], exempt: readonly string[]): string[] => [
  '--exempt',
  unique([...exempt, ...breaches.map(({ contract }) => contract)]).join(','),
];
