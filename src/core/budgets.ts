import { z } from 'zod';
import { TuneError } from './errors.ts';
import { least, unique } from './lists.ts';
import { findPath, hasEnding, nearest } from './names.ts';
import { listed } from './text.ts';

const ceiling = z.int().positive();

/** A ceiling of `[tool.tune.budgets]`: on a class's Sierra and CASM felts each, or on an entry point's dearest call. */
export const budgetSchema = z.object({
  name: z.string().describe('The end of the path of a contract, or of an entry point'),
  felts: ceiling.optional(),
  gas: ceiling.optional(),
});

export type Budget = z.infer<typeof budgetSchema>;

/** The tightest budget on the contract or the entry point at this path. */
export function budgetOn(
  path: string,
  figure: 'felts' | 'gas',
  budgets: readonly Budget[] = [],
): number | undefined {
  const own = budgets.filter(({ name }) => hasEnding(path, name));
  return least(
    own.flatMap((budget) => budget[figure] ?? []),
    (a, b) => a - b,
  );
}

const KINDS = { felts: 'contract', gas: 'entry point that the tests call' };

/** A budget that names nothing would guard nothing. `isPartial` says that `paths` may lack what it names. */
export function requireBudgetNames(
  budgets: readonly Budget[] | undefined,
  figure: 'felts' | 'gas',
  paths: readonly string[],
  isPartial: boolean,
): void {
  for (const { name } of budgets?.filter((budget) => budget[figure] !== undefined) ?? []) {
    const known = unique(paths);
    if (findPath(KINDS[figure], name, known) !== undefined || isPartial) continue;
    throw new TuneError(
      'unknown-name',
      `[tool.tune.budgets] names "${name}", which is no ${KINDS[figure]}.`,
      known.length > 0
        ? `Remove that budget, or use one of ${listed(nearest(name, known, known.length), 5)}.`
        : 'Remove that budget.',
    );
  }
}

export const RAISE_BUDGET = 'To allow more, raise the budget in [tool.tune.budgets] of Scarb.toml.';
