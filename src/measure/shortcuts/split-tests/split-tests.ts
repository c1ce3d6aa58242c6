import { isDeepStrictEqual } from 'node:util';
import { among } from '../../../core/lists.ts';
import { type Outcome, succeeded } from '../../../core/measurement.ts';
import { selects } from '../../../core/names.ts';
import { runsIgnored } from '../../../toolchain/snforge/commands.ts';
import { CHEATCODES, type CompiledTest } from '../../../toolchain/snforge/test-program.ts';
import type { TestOrder } from '../../tests/link-artifacts.ts';
import { combine, combineOutcomes, type TestResults } from '../../tests/results.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut, MeasuringStep } from '../shortcut.ts';
import {
  canRunInParts,
  type PartsPlan,
  planParts,
  type TestParts,
  withParts,
  writeTestParts,
} from './test-parts.ts';

/** If the tests run only once, then with fewer than these, the parts and their check take longer than they save. */
const FEWEST_FOR_ONE_RUN = 64;

const { fork, oracle, random, fuzzerArgument } = CHEATCODES;
const VARYING: readonly string[] = [...fork, ...oracle, ...random, ...fuzzerArgument];

/** Whether the test runs, and is sure to give the same result twice. Only such a test can be compared. */
const isRepeatable = ({ ignored, cheatcodes }: CompiledTest): boolean =>
  !ignored && !cheatcodes.some((code) => VARYING.includes(code));

type RunTests = MeasuringStep<TestOrder, TestResults>;
type IsTest = (name: string) => boolean;

interface RunInParts {
  readonly outcome: Outcome<TestResults>;
  /** Some of the results come from the parts. */
  readonly usedParts: boolean;
}

/** The parts of a test build, and the tests whose results in them count. */
interface CheckedParts {
  readonly written: TestParts;
  readonly isTrusted: IsTest;
}

/**
 * Compares each part's first test with its run in the whole program. Returns the tests of the parts
 * where the two are equal, or undefined if some first test passed with other figures.
 */
function confirmedTests(
  parts: readonly (readonly string[])[],
  inParts: TestResults['passed'],
  inWhole: TestResults['passed'],
): string[] | undefined {
  const confirmed: string[] = [];
  for (const names of parts) {
    const [ofPart, ofWhole] = [inParts, inWhole].map((passed) =>
      passed.find(({ name }) => name === names[0]),
    );
    if (!ofPart || !ofWhole) continue;
    if (!isDeepStrictEqual(ofPart, ofWhole)) return undefined;
    confirmed.push(...names);
  }
  return confirmed;
}

const resultsOrNone = (outcome: Outcome<TestResults>): TestResults =>
  outcome.ok ? outcome.value : combine([]);

/**
 * Joins the results of the whole program and of the parts. Only a pass of a trusted test counts in the
 * parts. Any other test that ran only there is run again, in the whole program.
 */
async function joinResults(
  order: TestOrder,
  next: RunTests,
  { inWhole, inParts }: Record<'inWhole' | 'inParts', Outcome<TestResults>>,
  { onlyInParts, isTrusted }: { onlyInParts: readonly string[]; isTrusted: IsTest },
): Promise<RunInParts> {
  if (!inWhole.ok) return { outcome: inWhole, usedParts: false };
  if (!inParts.ok && inParts.failure.status === 'timed-out')
    return { outcome: inParts, usedParts: false };

  const ofParts = resultsOrNone(inParts);
  const passed = ofParts.passed.filter(({ name }) => isTrusted(name));
  const hasPassed = among(passed.map(({ name }) => name));
  const left = onlyInParts.filter((name) => !hasPassed(name));
  const rest = left.length > 0 ? [await next({ ...order, only: among(left) })] : [];
  const kept = succeeded({ ...ofParts, passed, failed: [], interrupted: false });
  const outcome = combineOutcomes([inWhole, ...rest, kept]);
  return { outcome, usedParts: outcome.ok && passed.length > 0 };
}

/**
 * Runs a long suite as many small programs, in place of a large one. The first run of a test build checks
 * the parts, by running the first test of each in the whole program too. Later runs use the parts that agreed.
 */
export function splitTests(context: ShortcutContext): Shortcut<TestOrder, TestResults> | undefined {
  const { options, suiteInParts, manyVariants, emit } = context;
  const ignoredTests = runsIgnored(options.snforgeFlags);
  if (!(suiteInParts || manyVariants) || !canRunInParts(context) || ignoredTests === 'only')
    return undefined;

  const testsToRun = ({ build, only = () => true }: TestOrder): CompiledTest[] =>
    build.tests.filter(
      ({ name, ignored }) =>
        selects(options, name) && only(name) && (!ignored || ignoredTests === 'also'),
    );

  function plan(order: TestOrder): PartsPlan[] {
    const wanted = testsToRun(order).filter(isRepeatable);
    if (!manyVariants && wanted.length < FEWEST_FOR_ONE_RUN) return [];
    // Over many runs, the time of the one check is too small to count.
    return planParts(order.build, among(wanted.map(({ name }) => name)), manyVariants ? 0 : 1);
  }

  async function firstRun(
    order: TestOrder,
    next: RunTests,
    plans: readonly PartsPlan[],
  ): Promise<RunInParts & { checked?: CheckedParts }> {
    const { build, only = () => true } = order;
    const parts = plans.flatMap((one) => one.parts.map((tests) => tests.map(({ name }) => name)));
    const onlyInParts = parts.flatMap((names) => names.slice(1));
    const isOnlyInParts = among(onlyInParts);
    const writing = writeTestParts(build, plans);
    const [inWhole, inParts, written] = await Promise.all([
      next({ ...order, only: (name) => only(name) && !isOnlyInParts(name) }),
      writing.then((all) => next({ ...withParts(order, all), only: among(parts.flat()) })),
      writing,
    ]);
    const confirmed = confirmedTests(
      parts,
      resultsOrNone(inParts).passed,
      resultsOrNone(inWhole).passed,
    );
    if (!confirmed) {
      const text = `At ${order.variant.strategy}, an ordinary test run gives other results than one with split tests. Every test gets an ordinary run.`;
      emit({ kind: 'warning', text });
    }
    const isTrusted = among(confirmed ?? []);
    const run = await joinResults(order, next, { inWhole, inParts }, { onlyInParts, isTrusted });
    if (!run.usedParts) return run;
    // A program that stays whole runs beside the parts as it is, so that needs no check.
    const whole = build.lists.filter((list) => written.lists.includes(list));
    const staysWhole = among(whole.flatMap(({ tests }) => tests.map(({ name }) => name)));
    return {
      ...run,
      checked: { written, isTrusted: (name) => isTrusted(name) || staysWhole(name) },
    };
  }

  async function laterRun(
    order: TestOrder,
    next: RunTests,
    { written, isTrusted }: CheckedParts,
  ): Promise<RunInParts> {
    const names = testsToRun(order).map(({ name }) => name);
    const [onlyInParts, others] = [names.filter(isTrusted), names.filter((one) => !isTrusted(one))];
    const [inWhole, inParts] = await Promise.all([
      others.length > 0 ? next({ ...order, only: among(others) }) : succeeded(combine([])),
      next({ ...withParts(order, written), only: among(onlyInParts) }),
    ]);
    return joinResults(order, next, { inWhole, inParts }, { onlyInParts, isTrusted });
  }

  /** Maps the folder of a test build to its first run, or to undefined if it is not worth dividing. */
  const firstRuns = new Map<string, ReturnType<typeof firstRun> | undefined>();
  async function run(order: TestOrder, next: RunTests): Promise<RunInParts> {
    const { folder } = order.build;
    if (!firstRuns.has(folder)) {
      const plans = plan(order);
      const first = plans.length > 0 ? firstRun(order, next, plans) : undefined;
      firstRuns.set(folder, first);
      if (first) return first;
    }
    const checked = (await firstRuns.get(folder))?.checked;
    if (checked) return laterRun(order, next, checked);
    return { outcome: await next(order), usedParts: false };
  }

  return {
    name: 'split tests',
    async run(order, next, markUsed) {
      const { outcome, usedParts } = await run(order, next);
      if (usedParts) markUsed();
      return outcome;
    },
  };
}
