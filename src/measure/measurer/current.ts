import type { ClassCode } from '../../core/explain/class-code.ts';
import { inBackground, once } from '../../core/lists.ts';
import { type ContractClass, type Outcome, succeeded } from '../../core/measurement.ts';
import type { Strategy } from '../../core/strategy.ts';
import { atStrategy, type Variant } from '../../core/variant.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import type { Build, BuildOptions } from '../build/build.ts';
import type { Run } from '../run.ts';
import { withoutShortcuts } from '../shortcuts/shortcut.ts';
import type { TestBuild } from '../tests/build.ts';
import { withRandomPlaces } from '../tests/random-places.ts';
import { runSuite, type SuiteRequest } from '../tests/run-suite.ts';
import { NO_TESTS, type Suite, suiteSchema } from '../tests/suite.ts';

/** The project as it stands. */
export interface Current {
  /** The current setting. If that does not compile to CASM, the first fallback that does. */
  readonly variant: Variant;
  /** Every class of the workspace. */
  readonly classes: readonly ContractClass[];
  /** The functions of each class, if `debugInfo` was asked for. */
  readonly code: readonly ClassCode[];
  /** How long the ordinary build of the classes took. */
  readonly seconds: number;
  /** The classes and the tests came from the cache. */
  readonly cached: boolean;
  /** The tests may still be running, beside the first variants' builds. */
  readonly tests: Promise<Outcome<Suite>>;
  /** The files of the classes. If the figures came from the cache, the first call builds them. */
  readonly files: Build['files'];
  /** The same for the test build. */
  readonly testBuild: () => Promise<Outcome<TestBuild>>;
}

export interface CurrentRequest {
  readonly tests: SuiteRequest;
  readonly debugInfo?: BuildOptions['debugInfo'];
  /** The strategies to try if the current setting builds to Sierra, and not to CASM. */
  readonly fallbacks?: readonly Strategy[];
}

/** Does what `scarb build && snforge test` does, with the two builds side by side. */
async function buildAndTest(
  run: Run,
  variant: Variant,
  { tests: request, debugInfo }: CurrentRequest,
): Promise<Outcome<Current>> {
  const { runner, cache, shortcuts } = run;
  // If no test fails, `skipFailing` changes nothing, and one entry serves both sides of the gate.
  const suiteKey = (skipFailing: boolean) => ['suite', variant, { ...request, skipFailing }];
  const isUsable = ({ shortcuts: used }: Suite): boolean =>
    used.length === 0 || (run.suiteInParts === true && shortcuts.allows(used));
  const stored = (skipFailing: boolean): Suite | undefined => {
    const suite = cache.tests.get(suiteKey(skipFailing), suiteSchema);
    return suite && isUsable(suite) ? suite : undefined;
  };
  const storedSuite = runner ? (stored(false) ?? stored(request.skipFailing)) : NO_TESTS;

  // The run's first build has nothing to reuse. It is not `ordinary`, so that later builds can reuse it.
  const contracts = inBackground(
    run.build(variant, { debugInfo }, { priority: PRIORITY.currentContracts }),
  );
  const files: Build['files'] = async () => {
    const built = await contracts;
    return built.ok ? built.value.files() : built;
  };
  const testBuild = once(() => {
    if (!runner) throw new Error('There are no tests to build');
    const order = { task: 'test build', priority: PRIORITY.currentTestBuild, variant } as const;
    return shortcuts.buildTests(runner.build, order);
  });

  async function runTests(): Promise<Outcome<Suite>> {
    if (storedSuite || !runner) return succeeded(storedSuite ?? NO_TESTS);
    const built = await testBuild();
    if (!built.ok) return built;
    const order = { variant, build: built.value };
    const withShortcuts = run.suiteInParts ? shortcuts.runTests : withoutShortcuts;
    const suiteRunner = { runner, options: run.options, withShortcuts };
    const outcome = await runSuite(suiteRunner, order, request, files);
    if (!outcome.ok) return outcome;
    const suite = { ...outcome.value, leftOut: withRandomPlaces(run, outcome.value.leftOut) };
    const hasFailing = suite.leftOut.some(({ kind }) => kind === 'failing');
    cache.tests.set(suiteKey(hasFailing), suite, suite.reads);
    return succeeded(suite);
  }

  const tests = inBackground(runTests());
  const built = await contracts;
  if (!built.ok) return built;
  const { classes, code, seconds } = built.value;
  const cached = built.value.cached && storedSuite !== undefined;
  return succeeded({ variant, classes, code, seconds, cached, tests, files, testBuild });
}

/** Returns when the contracts are built. Fails if they do not build. */
export async function measureCurrent(run: Run, request: CurrentRequest): Promise<Outcome<Current>> {
  const { current } = run.profileSettings;
  const outcome = await buildAndTest(run, atStrategy(current), request);
  if (outcome.ok || outcome.failure.stage !== 'casm') return outcome;
  for (const strategy of request.fallbacks?.filter((other) => other !== current) ?? []) {
    const built = await run.build(atStrategy(strategy), { ordinary: true });
    if (built.ok) return buildAndTest(run, atStrategy(strategy), request);
    // Going on would make the choice of fallback, and so the gas, depend on the machine.
    if (built.failure.blame === 'machine') return built;
  }
  return outcome;
}

/** The tests whose gas counts. If the tests fail as a whole, there are none. */
export async function suiteOf({ tests }: Current): Promise<Suite> {
  const outcome = await tests;
  if (outcome.ok) return outcome.value;
  return { ...NO_TESTS, reads: 'anything', failure: outcome.failure.cause };
}
