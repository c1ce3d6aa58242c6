import { libfuncWarnings, nameOf, resolveExempt, sizesOf } from '../core/classes.ts';
import { type Baseline, BASELINE_FORMAT, type BaselineTest } from '../core/gate/baseline.ts';
import type { Side, WhyNotMeasured } from '../core/gate/compare.ts';
import { type Breach, findBreaches, withExemptions } from '../core/limits.ts';
import { type ContractClass, type ContractSize, whyLeftOut } from '../core/measurement.ts';
import { selects } from '../core/names.ts';
import { featureList } from '../core/options.ts';
import type { Member, Project } from '../toolchain/scarb/project.ts';
import { fuzzerRunsOf, runsIgnored, trackedResourceOf } from '../toolchain/snforge/commands.ts';
import type { Current } from './current.ts';
import type { Run } from './run.ts';
import type { Suite } from './tests/suite.ts';

/** One side of the gate, as it was measured. */
export interface MeasuredSide extends Side {
  readonly classes: readonly ContractClass[];
  readonly suite: Suite;
  readonly breaches: Breach[];
  readonly warnings: string[];
  /** Whether this run answers for a test of the other side. */
  readonly selects: (test: BaselineTest) => boolean;
}

type RunSettings = Pick<Run, 'project' | 'options' | 'conditions' | 'versions' | 'runner' | 'seed'>;

const onOrOff = (isOn: boolean): string => (isOn ? 'on' : 'off');

function baselineOf(
  { options, conditions, versions, runner, seed }: RunSettings,
  sizes: readonly ContractSize[],
  suite: Suite,
): Baseline {
  const flags = options.snforgeFlags;
  return {
    format: BASELINE_FORMAT,
    toolchain: versions,
    runner: runner?.name ?? 'snforge',
    profile: options.profile,
    features: featureList(options.features),
    seed,
    trackedResource: trackedResourceOf(flags, conditions.trackedResource, versions.snforge),
    strategy: conditions.current,
    buildSettings: Object.fromEntries(
      Object.entries(conditions.switches).map(([name, isOn]) => [name, onOrOff(isOn)]),
    ),
    testSettings: runner?.sierraCompiler
      ? {
          'fuzzer runs': fuzzerRunsOf(flags, conditions.fuzzerRuns),
          'fork block': conditions.forks.join(', ') || 'none',
          'universal-sierra-compiler': runner.sierraCompiler.version,
          '--no-optimization': onOrOff(flags.includes('--no-optimization')),
          '--run-native': onOrOff(flags.includes('--run-native')),
        }
      : {},
    contracts: sizes.map(({ path, sierraFelts, casmFelts, sierraBytes, casmBytes }) => ({
      path,
      sierraFelts,
      casmFelts,
      sierraBytes,
      casmBytes,
    })),
    tests: suite.forBaseline,
  };
}

const memberOf = ({ members }: Project, test: string): Member | undefined =>
  members.find(({ testCrates }) => testCrates.some((crate) => test.startsWith(`${crate}::`)));

/** A test that is gone counts if these flags would have selected it. */
function selector({ project, options }: RunSettings, suite: Suite): MeasuredSide['selects'] {
  const ran = new Set([...suite.tests, ...suite.leftOut].map(({ name }) => name));
  const unselected = new Set(suite.unselected);
  const ignoredTests = runsIgnored(options.snforgeFlags);
  return ({ name, ignored = false }) => {
    if (ran.has(name)) return true;
    const member = memberOf(project, name);
    return (
      !options.sizeOnly &&
      selects(options, name) &&
      (!member || options.packages.includes(member.name)) &&
      !unselected.has(name) &&
      (ignoredTests === 'also' || ignored === (ignoredTests === 'only'))
    );
  };
}

function whyNotMeasured(
  { project, runner }: RunSettings,
  suite: Suite,
  test: string,
): WhyNotMeasured | undefined {
  const leftOut = suite.leftOut.find(({ name }) => name === test);
  if (leftOut) return { reason: leftOut.kind, cause: whyLeftOut(leftOut) };
  if (suite.ignored.includes(test)) return { reason: 'ignored', cause: 'it has #[ignore]' };
  if (suite.built.includes(test)) return { reason: 'not run', cause: 'the flags do not select it' };
  if (suite.failure)
    return { reason: 'failing', cause: `the tests fail as a whole: ${suite.failure}` };
  const own = memberOf(project, test)?.runner;
  if (own && runner && own !== runner.name)
    return { reason: 'not run', cause: `its package uses ${own}, and this run ${runner.name}` };
  return undefined;
}

export async function sideOf(run: RunSettings, current: Current): Promise<MeasuredSide> {
  const [{ options }, { classes }, suite] = [run, current, await current.suite];
  const sizes = sizesOf(classes);
  const exempt = resolveExempt(options.exempt, classes.map(nameOf), options.lenientExempt);
  return {
    baseline: baselineOf(run, sizes, suite),
    classes,
    suite,
    breaches: findBreaches(withExemptions(sizes, exempt), options.limits, options.headroom),
    warnings: [
      ...libfuncWarnings(classes, exempt),
      ...(suite.failure ? [`No gas was measured, because the tests fail: ${suite.failure}`] : []),
    ],
    selects: selector(run, suite),
    whyNotMeasured: (test) => whyNotMeasured(run, suite, test),
  };
}
