import { contractPathOf, nameOf, namesOf } from '../../core/classes.ts';
import type { ClassCode } from '../../core/explain/class-code.ts';
import { unique } from '../../core/lists.ts';
import { type Measurement, type Outcome, succeeded, unmeasured } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { chooseTuning, type Tuning } from '../../core/tuning.ts';
import type { Variant } from '../../core/variant.ts';
import type { BuildOptions } from '../build/build.ts';
import type { BuildJob } from '../build/member-builds.ts';
import type { Run } from '../run.ts';
import { matchClasses } from '../tests/match-classes.ts';
import { buildChecker, CONFIRMING } from './confirm.ts';
import { type Current, type CurrentRequest, openCurrent, suiteOf } from './current.ts';
import { measureWith, withoutGas } from './measure.ts';
import { rowClasses } from './row-classes.ts';

/** Measures variants of one project, against its current setting. A time limit is in seconds. */
export interface Measurer {
  readonly current: Current;
  readonly tuning: Tuning;
  /** The untuned classes that a row leaves out, though it builds their package. */
  readonly deferred: readonly string[];
  /** The tuned classes at the variant, with shortcuts. */
  readonly row: (variant: Variant, timeLimit?: number) => Promise<Measurement>;
  /** Some classes at the variant, with shortcuts. No test is run. */
  readonly sizes: (
    variant: Variant,
    classes: BuildOptions,
    job?: Partial<BuildJob>,
  ) => Promise<Measurement & { readonly code: readonly ClassCode[] }>;
  /** The gas with every class at the variant, with shortcuts. With `all code`, test code gets the variant too. */
  readonly gas: (
    variant: Variant,
    varies: 'every class' | 'all code',
    timeLimit?: number,
  ) => Promise<Measurement>;
  /**
   * Compares a row with an ordinary build of the workspace, and adds the classes that the row lacked,
   * and the gas of each call with every class at the variant.
   * Undefined if they differ: the row's shortcuts are then dropped, and the caller measures again.
   */
  readonly confirm: (row: Measurement) => Promise<Measurement | undefined>;
  /** Checks each shortcut of these rows that `confirm` has not checked. False if one was dropped. */
  readonly checkShortcuts: (rows: readonly Measurement[]) => Promise<boolean>;
  /** The project as an apply would leave it: all code at the variant, with no shortcut. */
  readonly proof: (variant: Variant) => Promise<Measurement>;
  /** The paths of the tuned contracts that the test build compiles differently from the deployable build. */
  readonly differingInTests: () => Promise<readonly string[]>;
}

/** Builds the current setting, and starts its tests. Fails if the contracts do not build. */
export async function openMeasurer(run: Run, request: CurrentRequest): Promise<Outcome<Measurer>> {
  const builds = await openCurrent(run, request);
  if (!builds.ok) return builds;
  const { current } = builds.value;
  const tuning = chooseTuning(current.classes, run.options);
  const measure = measureWith(run, builds.value, request);
  const checker = buildChecker(run, current);

  const ofRow = rowClasses(run, current.classes, tuning);
  const all = { names: namesOf(current.classes) };
  const allOrdinary = { ...all, ordinary: true };
  const everyClass = unique(current.classes.map(nameOf));
  const rowGas = {
    varies: tuning.scope === 'project' ? ('all code' as const) : tuning.tuned,
    testOnly: tuning.notDeployable,
  };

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
        : await run.build(row.variant, allOrdinary, CONFIRMING);
    // The cause may be a contract that the row left out, or the machine. Either way the row cannot win.
    if (!built.ok) return { ...row, failure: built.failure };
    if (!checker.matches(row, built.value)) return undefined;
    const { failure, calls } = whole ?? row;
    if (failure && failure.blame !== 'project') return { ...row, failure };
    const shipped = failure ? { ok: false as const, failure } : succeeded(calls);
    return { ...row, classes: built.value.classes, shortcuts: [], shipped };
  }

  return succeeded({
    current,
    tuning,
    deferred: current.classes
      .filter(({ member }) => ofRow.only?.classes && tuning.members.includes(member))
      .map(nameOf)
      .filter((name) => !tuning.tuned.includes(name)),
    row: (variant, timeLimit) => measure(variant, ofRow, rowGas, { timeLimit }),
    async sizes(variant, classes, job) {
      const built = await run.build(variant, classes, job);
      if (!built.ok) return { ...unmeasured(variant), failure: built.failure, code: [] };
      return { ...withoutGas(variant, built.value), code: built.value.code };
    },
    gas: (variant, varies, timeLimit) =>
      measure(variant, all, { varies: varies === 'all code' ? varies : everyClass }, { timeLimit }),
    confirm,
    checkShortcuts: checker.checkShortcuts,
    async proof(variant) {
      const request = { varies: 'all code', ordinary: true } as const;
      const proof = await measure(variant, allOrdinary, request, CONFIRMING);
      return { ...proof, shipped: succeeded(proof.calls) };
    },
    async differingInTests() {
      const built = await builds.value.testBuild();
      if (!built.ok) return [];
      const paths = tuning.tuned.map(contractPathOf);
      const contracts = built.value.contracts.filter(({ path }) => paths.includes(path));
      const order = { build: built.value, contracts, currentClasses: current.classes };
      return (await matchClasses(order)).differing;
    },
  });
}
