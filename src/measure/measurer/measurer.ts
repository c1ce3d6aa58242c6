import { contractPathOf, nameOf, namesOf } from '../../core/classes.ts';
import { unique } from '../../core/lists.ts';
import { type Measurement, type Outcome, succeeded } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { chooseTuning, type Tuning } from '../../core/tuning.ts';
import type { Variant } from '../../core/variant.ts';
import { buildFigures } from '../build/build.ts';
import type { Run } from '../run.ts';
import { CONFIRMING, matchesOrdinary } from './confirm.ts';
import { type Current, type CurrentRequest, measureCurrent, suiteOf } from './current.ts';
import { measureWith } from './measure.ts';
import { type Proof, prover } from './prove.ts';
import { rowClasses } from './row-classes.ts';

export interface RowRequest {
  /** Gives the variant to more than the tuned classes: to every class, or to test code too. */
  readonly varies?: 'every class' | 'all code';
  /** Rules out every shortcut. */
  readonly ordinary?: boolean;
  /** In seconds, for each build. */
  readonly timeLimit?: number | undefined;
}

/** Measures variants of one project, against its current setting. */
export interface Measurer {
  readonly current: Current;
  readonly tuning: Tuning;
  /** The tuned classes at the variant and their gas, with shortcuts. */
  readonly row: (variant: Variant, request?: RowRequest) => Promise<Measurement>;
  /**
   * Compares a row with an ordinary build of the workspace, and adds the classes that the row lacked,
   * and the gas of each call with every class at the variant.
   * Undefined if they differ: the row's shortcuts are then dropped, and the caller measures again.
   */
  readonly confirm: (row: Measurement) => Promise<Measurement | undefined>;
  /** The project as a write would leave it: all code at the variant, and all tests, with no shortcut. */
  readonly prove: (variant: Variant) => Promise<Proof>;
}

/** Builds the current setting, and starts its tests. Fails if the contracts do not build. */
export async function openMeasurer(run: Run, request: CurrentRequest): Promise<Outcome<Measurer>> {
  const measured = await measureCurrent(run, request);
  if (!measured.ok) return measured;
  const current = measured.value;
  const tuning = chooseTuning(current.classes, run.options);
  const measure = measureWith(run, current, request);

  const ofRow = rowClasses(run, current.classes, tuning);
  const all = { names: namesOf(current.classes) };
  const allOrdinary = { ...all, ordinary: true };
  const everyClass = unique(current.classes.map(nameOf));
  const rowGas = {
    varies: tuning.scope === 'project' ? ('all code' as const) : tuning.tuned,
    testOnly: tuning.notDeployable,
  };

  function row(variant: Variant, request: RowRequest = {}): Promise<Measurement> {
    const { varies, ordinary = false, timeLimit } = request;
    const classes = varies ? all : ofRow;
    const gas = varies ? { varies: varies === 'all code' ? varies : everyClass } : rowGas;
    return measure(variant, { ...classes, ordinary }, { ...gas, ordinary }, { timeLimit });
  }

  /** The classes that a row leaves at the current setting, and that can change the gas of a call. */
  async function untunedCallees(): Promise<string[]> {
    if (rowGas.varies === 'all code') return [];
    const called = (await suiteOf(current)).entryPoints.map(({ contract }) => contract);
    return everyClass.filter(
      (name) => !tuning.tuned.includes(name) && called.includes(lastSegment(contractPathOf(name))),
    );
  }

  async function confirm(row: Measurement): Promise<Measurement | undefined> {
    const others = row.tests.length > 0 ? await untunedCallees() : [];
    const request = { ...rowGas, varies: [...tuning.tuned, ...others] };
    const whole =
      others.length > 0 ? await measure(row.variant, allOrdinary, request, CONFIRMING) : undefined;
    // If `whole` was measured, its build is in the cache.
    const built =
      whole?.failure && whole.classes.length === 0
        ? { ok: false as const, failure: whole.failure }
        : await buildFigures(run, row.variant, allOrdinary, CONFIRMING);
    // The cause may be a contract that the row left out, or the machine. Either way the row cannot win.
    if (!built.ok) return { ...row, failure: built.failure };
    if (!matchesOrdinary(run.shortcuts, row, built.value.classes)) return undefined;
    const { failure, calls } = whole ?? row;
    if (failure && failure.blame !== 'project') return { ...row, failure };
    const shipped = failure ? { ok: false as const, failure } : succeeded(calls);
    return { ...row, classes: built.value.classes, shortcuts: [], shipped };
  }

  const prove = prover(run, { current, tuning }, measure);
  return succeeded({ current, tuning, row, confirm, prove });
}
