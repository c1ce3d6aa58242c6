import { z } from 'zod';
import { adviceFor } from '../core/attribute-search/advice.ts';
import { adviceSchema } from '../core/attribute-search/report.ts';
import { type Search, searchAttributes } from '../core/attribute-search/search.ts';
import { breaksAnother, compareTrials, type Trial } from '../core/attribute-search/trial.ts';
import type { Emit } from '../core/events.ts';
import { feltsOf } from '../core/limits.ts';
import { count, type Outcome } from '../core/measurement.ts';
import type { Row } from '../core/report.ts';
import { strategySchema } from '../core/strategy.ts';
import { counted, grouped } from '../core/text.ts';
import { attributeEditSchema, type Variant } from '../core/variant.ts';
import type { ContractBuilder } from './contract-build.ts';
import { type openTrials, trialOf, type Tried } from './trials.ts';

export const foundSchema = z.object({
  variant: z.object({
    strategy: strategySchema,
    attributes: z.array(attributeEditSchema).readonly(),
  }),
  builds: count,
  advice: z.array(adviceSchema),
  warnings: z.array(z.string()),
});
export type Found = z.infer<typeof foundSchema>;

const describeVariant = ({ strategy, attributes }: Variant): string =>
  `${strategy} with ${counted(attributes.length, 'attribute')}`;

function describe(outcome: Outcome<Trial>): string {
  if (!outcome.ok) return `${outcome.failure.status} (${outcome.failure.log})`;
  const { contracts, gas, breaches } = outcome.value;
  return [
    `${grouped(feltsOf(contracts))} felts`,
    ...(gas === null ? [] : [`gas ${grouped(gas)}`]),
    ...(breaches.length > 0 ? ['over-limit'] : []),
  ].join(', ');
}

const whyNot = ({ status, failure, breaches: [breach] }: Row): string =>
  failure
    ? `${status}: ${failure.cause} (${failure.log})`
    : breach
      ? `${breach.contract} does not fit`
      : 'it gains nothing';

/**
 * Searches, and holds the best variant against ordinary builds of the whole workspace. If it fails
 * there the next best is tried, and if a shortcut was wrong the search is made again.
 */
export async function findWinner(
  current: Tried,
  trials: ReturnType<typeof openTrials>,
  { budget, ...search }: Omit<Search, 'build'>,
  { contracts, emit }: { contracts: Pick<ContractBuilder, 'drop' | 'trusts'>; emit: Emit },
): Promise<Found> {
  let builds = 1;
  const warnings: string[] = [];
  const tell = (variant: Variant, result: string): void => {
    emit({ kind: 'planned', rows: budget, done: (builds += 1) });
    emit({
      kind: 'progress',
      text: `[${builds}/${budget}] ${describeVariant(variant)}: ${result}`,
    });
  };
  const found = ({ variant, code }: Trial): Found => ({
    variant,
    builds,
    advice: adviceFor(code.length > 0 ? code : current.code),
    warnings,
  });
  const shortcuts = new Map<Trial, readonly string[]>();
  const build: Search['build'] = async (variant, withGas) => {
    const outcome = await (withGas ? trials.withGas : trials.withCode)(variant);
    tell(variant, describe(outcome));
    if (!outcome.ok) return undefined;
    shortcuts.set(outcome.value, outcome.value.shortcuts);
    return outcome.value;
  };

  emit({ kind: 'planned', rows: budget, done: builds });
  // One build confirms the winner, and a large budget keeps another for the next best.
  const spare = (): number => budget - builds - (budget >= 20 ? 2 : 1);
  let candidates = await searchAttributes(current, { ...search, budget: spare(), build });
  for (let trial; builds < budget && (trial = candidates.shift());) {
    const row = await trials.confirmed(trial.variant);
    tell(trial.variant, 'built the ordinary way');
    const taken = shortcuts.get(trial) ?? [];
    if (row && !row.failure && row.bytecodeL2Gas !== trial.bytecodeL2Gas)
      contracts.drop(taken, describeVariant(trial.variant));
    if (!row || !contracts.trusts(taken)) {
      candidates = await searchAttributes(current, { ...search, budget: spare(), build });
      continue;
    }
    const breaksMore = row.breaches.length > trial.breaches.length && breaksAnother(row, current);
    if (
      !row.failure &&
      !breaksMore &&
      compareTrials(trialOf(trial.variant, row), current, search.aim) < 0
    )
      return found(trial);
    warnings.push(
      `${describeVariant(trial.variant)} was passed over after an ordinary build and test run: ${whyNot(row)}.`,
    );
  }
  return found(current);
}
