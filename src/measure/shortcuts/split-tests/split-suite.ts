import { isDeepStrictEqual } from 'node:util';
import { among } from '../../../core/lists.ts';
import { succeeded } from '../../../core/measurement.ts';
import { selects } from '../../../core/names.ts';
import { runsIgnored } from '../../../toolchain/snforge/commands.ts';
import { CHEATCODES, type CompiledTest } from '../../../toolchain/snforge/test-program.ts';
import type { TestOrder } from '../../tests/link-artifacts.ts';
import { combine, combineOutcomes, type TestResults } from '../../tests/results.ts';
import type { ShortcutContext } from '../context.ts';
import type { Shortcut } from '../shortcut.ts';
import { canSplit, planSplit, splitBuild, withParts } from './parts.ts';

/** With fewer tests, splitting and its check take longer than they save. */
const FEWEST_TESTS = 64;

const { fork, oracle, random, fuzzerArgument } = CHEATCODES;
const VARYING: readonly string[] = [...fork, ...oracle, ...random, ...fuzzerArgument];

/** Whether the test runs, and is sure to give the same result twice. Only such a test can be compared. */
const isRepeatable = ({ ignored, cheatcodes }: CompiledTest): boolean =>
  !ignored && !cheatcodes.some((code) => VARYING.includes(code));

/**
 * Compares each part's first test with its run in the whole program. Returns the tests that passed
 * in the parts where the two are equal, or undefined if some first test passed with other figures.
 */
function confirmedTests(
  parts: readonly (readonly string[])[],
  inParts: TestResults['passed'],
  inWhole: TestResults['passed'],
): TestResults['passed'] | undefined {
  const confirmed: string[] = [];
  for (const names of parts) {
    const [ofPart, ofWhole] = [inParts, inWhole].map((passed) =>
      passed.find(({ name }) => name === names[0]),
    );
    if (!ofPart || !ofWhole) continue;
    if (!isDeepStrictEqual(ofPart, ofWhole)) return undefined;
    confirmed.push(...names);
  }
  const isConfirmed = among(confirmed);
  return inParts.filter(({ name }) => isConfirmed(name));
}

/**
 * Runs a long suite in parts, for a command that runs it only once. The first test of each part also
 * runs in the whole program, as a check. So does every test that is in no part, or does not pass in one.
 */
export function splitSuite(context: ShortcutContext): Shortcut<TestOrder, TestResults> | undefined {
  const { options, splitsSuite, emit } = context;
  if (!splitsSuite || !canSplit(context) || runsIgnored(options.snforgeFlags) === 'only')
    return undefined;
  return {
    name: 'split tests',
    async run(order, next, markUsed) {
      const { build, only = () => true } = order;
      const wanted = build.tests
        .filter((test) => isRepeatable(test) && selects(options, test.name) && only(test.name))
        .map(({ name }) => name);
      if (wanted.length < FEWEST_TESTS) return next(order);
      const plans = planSplit(build, among(wanted), 1);
      const parts = plans.flatMap((plan) =>
        plan.parts.map((tests) => tests.map(({ name }) => name)),
      );
      if (parts.length === 0) return next(order);

      const isOnlyInPart = among(parts.flatMap((names) => names.slice(1)));
      const [inWhole, inParts] = await Promise.all([
        next({ ...order, only: (name) => only(name) && !isOnlyInPart(name) }),
        splitBuild(build, plans).then((split) =>
          next({ ...withParts(order, split), only: among(parts.flat()) }),
        ),
      ]);
      if (!inWhole.ok) return inWhole;
      if (!inParts.ok && inParts.failure.status === 'timed-out') return inParts;

      const ofParts = inParts.ok ? inParts.value : combine([]);
      const confirmed = confirmedTests(parts, ofParts.passed, inWhole.value.passed);
      if (!confirmed) {
        const text = `At ${order.variant.strategy}, an ordinary test run gives other results than one with split tests. Every test gets an ordinary run.`;
        emit({ kind: 'warning', text });
      }
      const passed = confirmed ?? [];
      const hasPassed = among(passed.map(({ name }) => name));
      const isLeft = (name: string): boolean => isOnlyInPart(name) && !hasPassed(name);
      const rest = wanted.some(isLeft) ? [await next({ ...order, only: isLeft })] : [];
      const kept = succeeded({ ...ofParts, passed, failed: [], interrupted: false });
      const outcome = combineOutcomes([inWhole, ...rest, kept]);
      if (outcome.ok && passed.length > 0) markUsed();
      return outcome;
    },
  };
}
