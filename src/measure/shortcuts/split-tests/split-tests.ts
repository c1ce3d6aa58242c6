import { partition } from 'es-toolkit';
import { among } from '../../../core/lists.ts';
import { type Outcome, succeeded } from '../../../core/measurement.ts';
import { selects } from '../../../core/names.ts';
import { canonicalJson } from '../../../core/text.ts';
import {
  availableExtras,
  isPartition,
  runsIgnored,
  usesDeployableClasses,
} from '../../../toolchain/snforge/commands.ts';
import { CHEATCODES, type CompiledTest } from '../../../toolchain/snforge/test-program.ts';
import type { TestOrder } from '../../tests/link-artifacts.ts';
import {
  combine,
  combineOutcomes,
  type TestResult,
  type TestResults,
} from '../../tests/results.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut, MeasuringStep } from '../shortcut.ts';
import { fullyNamed } from './fully-named.ts';
import { groupTests, type TestGroup } from './groups.ts';
import {
  type PartsPlan,
  planParts,
  withGroup,
  withPrograms,
  writeGroups,
  type WrittenGroup,
} from './test-parts.ts';

/** If the tests run only once, then with fewer than these, the parts and their check take longer than they save. */
const FEWEST_FOR_ONE_RUN = 64;

const { fork, oracle, random, fuzzerArgument } = CHEATCODES;
const VARYING: readonly string[] = [...fork, ...oracle, ...random, ...fuzzerArgument];

/** Whether the test runs, and is sure to give the same result twice. Only such a test can be compared. */
const isRepeatable = ({ ignored, cheatcodes }: CompiledTest): boolean =>
  !ignored && !cheatcodes.some((code) => VARYING.includes(code));

/** The parts list only the tests that count, and have none of the debug info that these flags read. */
const needsWholeProgram = (flag: string): boolean =>
  isPartition(flag) || flag === '--coverage' || flag === '--build-profile';

type RunTests = MeasuringStep<TestOrder, TestResults>;
type IsTest = (name: string) => boolean;

interface RunInParts {
  readonly outcome: Outcome<TestResults>;
  /** The tests whose results come from the parts. */
  readonly fromParts: readonly string[];
}

const hasAny = (lists: TestOrder['build']['lists'], only: IsTest): boolean =>
  lists.some(({ tests }) => tests.some(({ name }) => only(name)));

/** An ordinary run of some tests. snforge need not read the programs that have none of them. */
async function runWhole(order: TestOrder, next: RunTests, only: IsTest): ReturnType<RunTests> {
  const lists = order.build.lists.filter((list) => hasAny([list], only));
  return lists.length > 0 ? next({ ...withPrograms(order, lists), only }) : succeeded(combine([]));
}

function runGroups(
  order: TestOrder,
  next: RunTests,
  groups: readonly WrittenGroup[],
  only: IsTest,
) {
  const orders = groups.map((group) => ({ ...withGroup(order, group), only }));
  return Promise.all(
    orders.filter(({ build }) => hasAny(build.lists, only)).map((one) => next(one)),
  );
}

const passedIn = (outcomes: readonly Outcome<TestResults>[]): TestResult[] =>
  outcomes.flatMap((outcome) => (outcome.ok ? outcome.value.passed : []));

/**
 * Compares each part's first test with its run in the whole program. Returns the tests of the parts
 * where the two are equal, or undefined if some first test passed with other figures.
 */
function confirmedTests(
  parts: readonly (readonly string[])[],
  inParts: readonly TestResult[],
  inWhole: readonly TestResult[],
): string[] | undefined {
  const confirmed: string[] = [];
  for (const names of parts) {
    const [ofPart, ofWhole] = [inParts, inWhole].map((passed) =>
      passed.find(({ name }) => name === names[0]),
    );
    if (!ofPart || !ofWhole) continue;
    if (canonicalJson(ofPart) !== canonicalJson(ofWhole)) return undefined;
    confirmed.push(...names);
  }
  return confirmed;
}

/**
 * Joins the results of the whole program with the passes in the parts that count. Any other test that
 * ran only in the parts is run again, in the whole program.
 */
async function joinResults(
  order: TestOrder,
  next: RunTests,
  { inWhole, inParts }: { inWhole: Outcome<TestResults>; inParts: readonly Outcome<TestResults>[] },
  { onlyInParts, passed }: { onlyInParts: readonly string[]; passed: readonly TestResult[] },
): Promise<RunInParts> {
  const timedOut = inParts.find((one) => !one.ok && one.failure.status === 'timed-out');
  const failed = inWhole.ok ? timedOut : inWhole;
  if (failed) return { outcome: failed, fromParts: [] };

  const fromParts = passed.map(({ name }) => name);
  const hasPassed = among(fromParts);
  const rest = await runWhole(order, next, among(onlyInParts.filter((name) => !hasPassed(name))));
  const outcome = combineOutcomes([inWhole, rest, succeeded({ ...combine([]), passed })]);
  return { outcome, fromParts: outcome.ok ? fromParts : [] };
}

/**
 * Runs a long suite as many small programs, in place of a large one. The first run of a test build checks
 * the parts, by running the first test of each in the whole program too. Later runs use the parts that agreed.
 */
export function splitTests(context: ShortcutContext): Shortcut<TestOrder, TestResults> | undefined {
  const { options, tools, suiteInParts, manyVariants, emit } = context;
  const ignoredTests = runsIgnored(options.snforgeFlags);
  const canSplit = ignoredTests !== 'only' && !options.snforgeFlags.some(needsWholeProgram);
  if (!(suiteInParts || manyVariants) || !tools?.snforge || !canSplit) return undefined;
  const { version } = tools.snforge;

  const testsToRun = ({ build, only = () => true }: TestOrder): CompiledTest[] =>
    build.tests.filter(
      ({ name, ignored }) =>
        selects(options, name) && only(name) && (!ignored || ignoredTests === 'also'),
    );

  async function usablePasses(order: TestOrder, inParts: readonly Outcome<TestResults>[]) {
    const { gasReport } = availableExtras(version, order.extras ?? {});
    return gasReport ? fullyNamed(order.build, passedIn(inParts)) : passedIn(inParts);
  }

  function groupsOf(order: TestOrder): TestGroup[] {
    const tests = testsToRun(order).filter(isRepeatable);
    if (!manyVariants && tests.length < FEWEST_FOR_ONE_RUN) return [];
    return usesDeployableClasses(options)
      ? [{ tests, contracts: undefined }]
      : groupTests(tests, order.build.contracts);
  }

  async function firstRun(
    order: TestOrder,
    next: RunTests,
    groups: readonly TestGroup[],
    plans: readonly PartsPlan[],
  ): Promise<RunInParts & { written: readonly WrittenGroup[] }> {
    const { build, only = () => true } = order;
    const parts = plans
      .flatMap((one) => one.parts.flat())
      .map((tests) => tests.map(({ name }) => name));
    const onlyInParts = parts.flatMap((names) => names.slice(1));
    const isOnlyInParts = among(onlyInParts);
    const writing = writeGroups(build, groups, plans);
    const [inWhole, inParts, written] = await Promise.all([
      runWhole(order, next, (name) => only(name) && !isOnlyInParts(name)),
      writing.then((all) => runGroups(order, next, all, among(parts.flat()))),
      writing,
    ]);
    const usable = await usablePasses(order, inParts);
    const confirmed = confirmedTests(parts, usable, passedIn([inWhole]));
    if (!confirmed) {
      const text = `At ${order.variant.strategy}, an ordinary test run gives other results than one with split tests. Every test gets an ordinary run.`;
      emit({ kind: 'warning', text });
    }
    const isConfirmed = among(confirmed ?? []);
    const passed = usable.filter(({ name }) => isConfirmed(name));
    const run = await joinResults(order, next, { inWhole, inParts }, { onlyInParts, passed });
    return { ...run, written };
  }

  async function laterRun(
    order: TestOrder,
    next: RunTests,
    { written, fromParts }: Awaited<ReturnType<typeof firstRun>>,
  ): Promise<RunInParts> {
    const names = testsToRun(order).map(({ name }) => name);
    const [onlyInParts, others] = partition(names, among(fromParts));
    const [inWhole, inParts] = await Promise.all([
      runWhole(order, next, among(others)),
      runGroups(order, next, written, among(onlyInParts)),
    ]);
    const passed = await usablePasses(order, inParts);
    return joinResults(order, next, { inWhole, inParts }, { onlyInParts, passed });
  }

  /** Maps the folder of a test build to its first run, or to undefined if it is not worth dividing. */
  const firstRuns = new Map<string, ReturnType<typeof firstRun> | undefined>();
  async function run(order: TestOrder, next: RunTests): Promise<RunInParts> {
    const { folder } = order.build;
    if (!firstRuns.has(folder)) {
      const groups = groupsOf(order);
      // Over many runs, the time of the one check is too small to count.
      const plans = planParts(order.build, groups, manyVariants ? 0 : 1);
      const first = plans.length > 0 ? firstRun(order, next, groups, plans) : undefined;
      firstRuns.set(folder, first);
      if (first) return first;
    }
    const first = await firstRuns.get(folder);
    if (first && first.fromParts.length > 0) return laterRun(order, next, first);
    return { outcome: await next(order), fromParts: [] };
  }

  return {
    name: 'split tests',
    async run(order, next, markUsed) {
      const { outcome, fromParts } = await run(order, next);
      if (fromParts.length > 0) markUsed();
      return outcome;
    },
  };
}
