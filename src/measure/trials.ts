import type { Trial } from '../core/attribute-search/trial.ts';
import { nameOf, sizesOf } from '../core/classes.ts';
import { nearestLimitShare, withExemptions } from '../core/limits.ts';
import type { Outcome } from '../core/measurement.ts';
import type { Row } from '../core/report.ts';
import { type LimitsAndWeights, toRow } from '../core/sweep/rows.ts';
import type { Variant } from '../core/variant.ts';
import { type DebugBuild, readCode } from './class-code.ts';
import { withDebugBuild } from './explain.ts';
import type { Measurer } from './measure.ts';
import { required } from './required.ts';
import type { Run } from './run.ts';
import { measurementOf } from './tuning.ts';

/** An untuned contract that takes this share of a limit is weighed with every variant. */
const NEAR_LIMIT = 0.8;

export interface Tried extends Trial {
  readonly shortcuts: readonly string[];
}

export const trialOf = (variant: Variant, row: Row, more: Partial<Tried> = {}): Tried => ({
  variant,
  contracts: row.contracts,
  bytecodeL2Gas: row.bytecodeL2Gas ?? 0,
  gas: row.gas,
  breaches: row.breaches,
  code: [],
  shortcuts: [],
  ...more,
});

/** The ways in which `--functions` builds a variant. */
export function openTrials(run: Run, measurer: Measurer, terms: LimitsAndWeights) {
  const { tuning } = measurer;
  const isTuned = (name: string): boolean => tuning.tunedContracts.includes(name);
  const untuned = sizesOf(tuning.classes).filter(({ path }) => !isTuned(path));
  const weighsAll =
    (nearestLimitShare(withExemptions(untuned, terms.exempt), terms.limits) ?? 0) >= NEAR_LIMIT;
  const members = [...tuning.tunedMembers, ...(weighsAll ? tuning.otherMembers : [])];

  // The Sierra compiler is left out, so that the search is the same with or without it.
  const codeOf = (build: DebugBuild) =>
    readCode(run, { ...build, classes: build.classes.filter((built) => isTuned(nameOf(built))) });

  const withCode = (variant: Variant): Promise<Outcome<Tried>> =>
    withDebugBuild(
      run,
      { task: 'contracts', variant, members, quick: true },
      tuning.classes,
      async (build) => {
        const row = toRow(measurementOf(variant.strategy, tuning, build.classes), terms);
        return trialOf(variant, row, { code: await codeOf(build), shortcuts: build.shortcuts });
      },
    );

  /** Every contract, by ordinary builds, and the tests. Nothing if a shortcut had been wrong. */
  async function confirmed(variant: Variant): Promise<Row | undefined> {
    const whole = await measurer.confirm(
      variant,
      (await measurer.measure(variant, true)).measurement,
    );
    return whole && toRow(whole, terms);
  }

  async function withGas(variant: Variant): Promise<Outcome<Tried>> {
    const { measurement: quick } = await measurer.measure(variant, weighsAll);
    const measurement = (weighsAll ? await measurer.confirm(variant, quick) : undefined) ?? quick;
    const { failure, shortcuts } = measurement;
    if (failure) return { ok: false, failure };
    return { ok: true, value: trialOf(variant, toRow(measurement, terms), { shortcuts }) };
  }

  /** The build that measured the current setting has debug info, if it was made in this run. */
  async function current(variant: Variant, row: Row): Promise<Tried> {
    const built = await measurer.currentBuild;
    const isSelected = tuning.tunedMembers.every(({ name }) => run.options.packages.includes(name));
    const prefix = built?.ok && isSelected ? built.value.debugPrefix : undefined;
    if (!built?.ok || prefix === undefined)
      return trialOf(variant, row, { code: required(run.options, await withCode(variant)).code });
    const classes = built.value.classes.filter(({ member }) =>
      run.options.packages.includes(member),
    );
    return trialOf(variant, row, {
      code: await codeOf({ ...built.value, classes, variant, prefix }),
    });
  }

  return { current, withCode, withGas, confirmed };
}
