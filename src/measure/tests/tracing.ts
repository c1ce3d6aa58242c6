// snforge can panic while it prints a test's calls, or print more than we read. An ordinary run passes
// such tests, so they are run again with less, and only a test that cannot be traced loses its calls.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { byPlace, withOutcomesOf } from '../../core/calls/calls.ts';
import { among } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { withoutOutputs } from '../../toolchain/scarb/abi.ts';
import type { Files } from '../build/files.ts';
import type { TestOrder } from './link-artifacts.ts';
import { combineOutcomes, type TestResult, type TestResults } from './results.ts';

/** `brokeDown` is set if snforge panicked or printed too much. */
export type Attempt = Outcome<TestResults> & { readonly brokeDown?: boolean };

type TryRun = (order: TestOrder) => Promise<Attempt>;

const halvesOf = <T>(items: readonly T[]): T[][] => [
  items.slice(0, items.length / 2),
  items.slice(items.length / 2),
];

const onlyOf = (order: TestOrder, tests: readonly TestResult[]): TestOrder => ({
  ...order,
  only: among(tests.map(({ name }) => name)),
});

/** The same order, on classes that give snforge no results to decode or print. */
async function withBlankResults(order: TestOrder, folder: string): Promise<TestOrder> {
  async function blanked(files: Files, prefix: string): Promise<Files> {
    const copies = new Map(files);
    for (const [name, source] of files) {
      if (!name.endsWith('.contract_class.json')) continue;
      const copy = join(folder, prefix + name);
      writeFileSync(copy, await withoutOutputs(source));
      copies.set(name, copy);
    }
    return copies;
  }
  return {
    ...order,
    build: { ...order.build, files: await blanked(order.build.files, 'test-') },
    deployable: order.deployable && (await blanked(order.deployable, 'deployable-')),
  };
}

/** Traces these tests with their results. A test that breaks snforge, or that fails, is missing from the answer. */
async function traceResults(
  tryRun: TryRun,
  order: TestOrder,
  tests: readonly TestResult[],
): Promise<Outcome<TestResults>> {
  const outcome = await tryRun(onlyOf(order, tests));
  if (outcome.ok || (outcome.failure.blame === 'machine' && !outcome.brokeDown)) return outcome;
  const halves = tests.length > 1 && outcome.brokeDown ? halvesOf(tests) : [];
  return combineOutcomes(
    await Promise.all(halves.map((half) => traceResults(tryRun, order, half))),
  );
}

/** Takes the outcomes of a test's calls from another run, if that one made the same calls. */
function withOutcomes(test: TestResult, other: TestResult | undefined): TestResult {
  const [own, known] = [byPlace(test.calls), byPlace(other?.calls ?? [])];
  if (own.size !== known.size || [...own.keys()].some((place) => !known.has(place))) return test;
  return { ...test, calls: withOutcomesOf(test.calls, other?.calls ?? []) };
}

/** Makes a runner whose extras never fail a run. */
export function withSafeTracing(tryRun: TryRun, newFolder: Sandbox['newFolder']): TryRun {
  /**
   * snforge cannot decode a result such as an `Option`. With a blank ABI it has none to decode. That
   * changes the class hashes, so such a run only tells which calls revert, and gives no gas.
   */
  async function withReverts(order: TestOrder): Promise<Outcome<TestResults>> {
    const outcome = await run({ ...order, extras: { ...order.extras, traces: 'calls' } });
    const calling = outcome.ok ? outcome.value.passed.filter(({ calls }) => calls.length > 0) : [];
    if (!outcome.ok || calling.length === 0) return outcome;
    const blank = await traceResults(
      tryRun,
      await withBlankResults(order, newFolder('blank')),
      calling,
    );
    if (!blank.ok) return blank;
    const byName = new Map(blank.value.passed.map((test) => [test.name, test]));
    const passed = outcome.value.passed.map((test) => withOutcomes(test, byName.get(test.name)));
    return succeeded({ ...outcome.value, passed });
  }

  async function run(order: TestOrder): Promise<Outcome<TestResults>> {
    const { gasReport, traces, resources = false } = order.extras ?? {};
    const outcome = await tryRun(order);
    if (!outcome.brokeDown || !gasReport) return outcome;
    if (traces === 'results') return withReverts(order);

    const untraced = await tryRun({ ...order, extras: { resources } });
    // A version that cannot trace panics on common tests, so halving them would mostly be in vain.
    if (!untraced.ok || !traces || untraced.value.passed.length <= 1) return untraced;
    const halves = halvesOf(untraced.value.passed).map((half) => run(onlyOf(order, half)));
    return combineOutcomes([
      succeeded({ ...untraced.value, passed: [] }),
      ...(await Promise.all(halves)),
    ]);
  }
  return run;
}
