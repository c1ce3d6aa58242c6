import { adviceFor } from '../core/attribute-search/advice.ts';
import { type Search, searchAttributes } from '../core/attribute-search/search.ts';
import { breaksAnother, compareTrials, type Trial } from '../core/attribute-search/trial.ts';
import type { ClassCode } from '../core/explain/class-code.ts';
import { feltsOf } from '../core/limits.ts';
import type { Measurement } from '../core/measurement.ts';
import type { Row } from '../core/report.ts';
import { type LimitsAndWeights, toRow } from '../core/sweep/rows.ts';
import { grouped } from '../core/text.ts';
import { describeVariant, type Variant } from '../core/variant.ts';
import { compareBuilds, confirmed, proofNeeds, untilConfirmed } from './confirm.ts';
import type { Current } from './current.ts';
import type { Run } from './run.ts';
import type { Tuning } from './tuning.ts';

const whyNot = ({ status, failure, breaches: [breach] }: Row): string =>
  failure
    ? `${status}: ${failure.cause} (${failure.log})`
    : breach
      ? `${breach.contract} does not fit`
      : 'it gains nothing';

interface Start {
  readonly current: Current & Pick<Measurement, 'code'>;
  readonly tuning: Tuning;
  readonly rules: LimitsAndWeights;
  readonly today: Row;
}

/** Searches, and holds the best variant against ordinary builds of the whole workspace. */
export function findWinner(
  run: Run,
  { current, tuning, rules, today }: Start,
  { budget, ...search }: Omit<Search, 'build'>,
) {
  const isTuned = ({ size }: ClassCode): boolean => tuning.tuned.includes(size.path);
  const trialOf = (variant: Variant, row: Row, code: readonly ClassCode[] = []): Trial => ({
    ...row,
    variant,
    bytecodeL2Gas: row.bytecodeL2Gas ?? 0,
    code: code.filter(isTuned),
  });
  const start = trialOf(current.variant, today, current.code);
  const classes = { known: current.classes, members: tuning.members, shortcuts: true };
  const gas = { current, varies: tuning.tuned };

  return untilConfirmed(run.shortcuts, async () => {
    let builds = 1;
    const warnings: string[] = [];
    const measured = new Map<Trial, Measurement>();
    const build: Search['build'] = async (variant, withGas) => {
      const measurement = await run.measure(variant, {
        ...classes,
        ...(withGas ? { gas } : { code: {} }),
      });
      const row = toRow(measurement, tuning.tuned, rules);
      const text = `[${(builds += 1)}/${budget}] ${describeVariant(variant)}: ${row.status}, ${grouped(feltsOf(row.contracts))} felts`;
      run.emit({ kind: 'progress', text });
      if (row.failure) return undefined;
      const trial = trialOf(variant, row, measurement.code);
      measured.set(trial, measurement);
      return trial;
    };
    const found = ({ variant, code }: Trial, row: Row) =>
      confirmed({
        variant,
        row,
        builds,
        warnings,
        advice: adviceFor(code.length > 0 ? code : start.code),
      });

    const spare = budget - (budget >= 20 ? 3 : 2);
    for (const trial of await searchAttributes(start, { ...search, budget: spare, build })) {
      if (builds >= budget) break;
      builds += 1;
      const proof = await run.measure(trial.variant, proofNeeds(run.project, current));
      const checked = compareBuilds(measured.get(trial) ?? proof, proof);
      if (checked.kind === 'wrong shortcut') return checked;
      const row = toRow(proof, tuning.tuned, rules);
      const breaksMore = row.breaches.length > trial.breaches.length && breaksAnother(row, start);
      if (
        !row.failure &&
        !breaksMore &&
        compareTrials(trialOf(trial.variant, row), start, search.aim) < 0
      )
        return found(trial, row);
      warnings.push(
        `${describeVariant(trial.variant)} was passed over after an ordinary build and test run: ${whyNot(row)}.`,
      );
    }
    return found(start, today);
  });
}
