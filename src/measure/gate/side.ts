import { type Call, completedCalls, entryPointPath, mergeCalls } from '../../core/calls/calls.ts';
import { budgetBreaches, capBreaches } from '../../core/calls/caps.ts';
import { nameOf, sizesOf } from '../../core/classes.ts';
import type { ClassCode } from '../../core/explain/class-code.ts';
import {
  type Baseline,
  BASELINE_FORMAT,
  type BaselineTest,
  sortCalls,
} from '../../core/gate/baseline.ts';
import type { Side, WhyNotMeasured } from '../../core/gate/compare.ts';
import { tracesOf } from '../../core/gate/stored-calls.ts';
import { staleHashBreaches } from '../../core/libraries.ts';
import { type Breach, findBreaches, libfuncBreaches, withExemptions } from '../../core/limits.ts';
import { among, uniqueBy } from '../../core/lists.ts';
import { type ContractClass, whyLeftOut } from '../../core/measurement.ts';
import { selects } from '../../core/names.ts';
import { featureList, type Options } from '../../core/options.ts';
import { sortedBy } from '../../core/text.ts';
import type { Member, Project } from '../../toolchain/scarb/project.ts';
import { fuzzerRunsOf, runsIgnored, trackedResourceOf } from '../../toolchain/snforge/commands.ts';
import { spentOf } from '../../toolchain/snforge/prices.ts';
import { has } from '../../toolchain/versions.ts';
import type { Run } from '../run.ts';
import type { Suite } from '../tests/suite.ts';

/** One side of the gate, as it was measured. */
export interface MeasuredSide extends Side {
  readonly classes: readonly ContractClass[];
  /** The functions of each class. Empty if it was built without debug info. */
  readonly code: readonly ClassCode[];
  readonly suite: Suite;
  /** Whether this run answers for a test of the other side. */
  readonly selects: (test: BaselineTest) => boolean;
}

const onOrOff = (isOn: boolean): string => (isOn ? 'on' : 'off');

export const countsReverts = ({ toolchain: { snforge } }: Pick<Baseline, 'toolchain'>): boolean =>
  snforge !== null && !has('snforge', snforge, 'details');

/** The tests with what their gas was spent on, and their calls. */
function testsOf(
  suite: Suite,
  snforge: string | null,
): Pick<Baseline, 'tests' | 'entryPoints' | 'traces'> {
  const isTraced = suite.hasGasReport && snforge !== null && has('snforge', snforge, 'details');
  const isUntraced = among(suite.untraced);
  const resources = new Map(suite.resources.map((used) => [used.test, used]));
  const calls = mergeCalls(
    completedCalls(suite.calls),
    (call) => `${entryPointPath(call)} ${call.test}`,
  ).map(({ contract, entryPoint, mean, calls, test }) => ({
    contract,
    entryPoint,
    mean,
    calls,
    test,
  }));
  return {
    tests: suite.forBaseline.map((test) => {
      const used = resources.get(test.name);
      return used && snforge ? { ...test, spent: spentOf(test.gas, used, snforge) } : test;
    }),
    entryPoints: suite.hasGasReport ? sortCalls(calls) : undefined,
    traces: isTraced ? tracesOf(suite.calls.filter(({ test }) => !isUntraced(test))) : undefined,
  };
}

function baselineOf(
  { options, profileSettings, versions, runner, seed }: Run,
  classes: readonly ContractClass[],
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
    trackedResource: trackedResourceOf(flags, profileSettings.trackedResource, versions.snforge),
    strategy: profileSettings.current,
    buildSettings: Object.fromEntries(
      Object.entries(profileSettings.switches).map(([name, isOn]) => [name, onOrOff(isOn)]),
    ),
    testSettings: runner?.sierraCompiler
      ? {
          'fuzzer runs': fuzzerRunsOf(flags, profileSettings.fuzzerRuns),
          'fork block': profileSettings.forks.join(', ') || 'none',
          'universal-sierra-compiler': runner.sierraCompiler.version,
          '--no-optimization': onOrOff(flags.includes('--no-optimization')),
          '--run-native': onOrOff(flags.includes('--run-native')),
        }
      : {},
    contracts: sortedBy(uniqueBy(classes, nameOf), nameOf).map(
      ({ size: { path, sierraFelts, casmFelts, sierraBytes, casmBytes }, hash }) => ({
        path,
        sierraFelts,
        casmFelts,
        sierraBytes,
        casmBytes,
        hash,
      }),
    ),
    ...testsOf(suite, versions.snforge),
  };
}

const memberOf = ({ members }: Project, test: string): Member | undefined =>
  members.find(({ testCrates }) => testCrates.some((crate) => test.startsWith(`${crate}::`)));

/** A test that is gone counts if these flags would have selected it. */
function selector({ project, options, packages }: Run, suite: Suite): MeasuredSide['selects'] {
  const ran = new Set([...suite.tests, ...suite.leftOut].map(({ name }) => name));
  const unselected = new Set(suite.unselected);
  const ignoredTests = runsIgnored(options.snforgeFlags);
  return ({ name, ignored = false }) => {
    if (ran.has(name)) return true;
    const member = memberOf(project, name);
    return (
      !options.sizeOnly &&
      selects(options, name) &&
      (!member || packages.includes(member.name)) &&
      !unselected.has(name) &&
      (ignoredTests === 'also' || ignored === (ignoredTests === 'only'))
    );
  };
}

function explainer({ project, runner }: Run, suite: Suite): Side['whyNotMeasured'] {
  const leftOut = new Map(suite.leftOut.map((test) => [test.name, test]));
  const [isIgnored, isBuilt] = [among(suite.ignored), among(suite.built)];
  return (test): WhyNotMeasured | undefined => {
    const left = leftOut.get(test);
    if (left) return { reason: left.kind, cause: whyLeftOut(left) };
    if (isIgnored(test)) return { reason: 'ignored', cause: 'it has #[ignore]' };
    if (isBuilt(test)) return { reason: 'not run', cause: 'the flags do not select it' };
    if (suite.failure)
      return { reason: 'failing', cause: `the tests fail as a whole: ${suite.failure}` };
    const own = memberOf(project, test)?.runner;
    if (own && runner && own !== runner.name)
      return { reason: 'not run', cause: `its package uses ${own}, and this run ${runner.name}` };
    return undefined;
  };
}

export function sideOf(
  run: Run,
  { classes, code }: Pick<MeasuredSide, 'classes' | 'code'>,
  suite: Suite,
): MeasuredSide {
  return {
    baseline: baselineOf(run, classes, suite),
    countsReverts: countsReverts({ toolchain: run.versions }),
    classes,
    code,
    suite,
    selects: selector(run, suite),
    whyNotMeasured: explainer(run, suite),
  };
}

/** The limits that a side breaks. `before` are the calls that the other side made. */
export function breachesOf(
  { classes, suite }: MeasuredSide,
  { limits, headroom }: Options,
  exempt: readonly string[] = [],
  before: readonly Call[] = [],
): Breach[] {
  return [
    ...findBreaches(withExemptions(sizesOf(classes), exempt), limits, headroom),
    ...capBreaches({ before, after: suite.calls }, classes, { limits, exempt }),
    ...budgetBreaches(suite.calls, { limits, exempt }),
    ...libfuncBreaches(classes, exempt),
    ...staleHashBreaches(classes, exempt),
  ];
}
