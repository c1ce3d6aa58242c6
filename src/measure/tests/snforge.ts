import { join } from 'node:path';
import { unique } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { lastSegment, selects } from '../../core/names.ts';
import type { Env, Options } from '../../core/options.ts';
import type { Variant } from '../../core/variant.ts';
import { writeInside } from '../../files/copy.ts';
import type { coreLimiter } from '../../process/machine.ts';
import { type Copy, PRIORITY } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import type { Tool } from '../../toolchain/open-tool.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import {
  availableExtras,
  isPartition,
  testArgs,
  type TestFlags,
} from '../../toolchain/snforge/commands.ts';
import { COLOUR_ENV, readTestOutput, type TestOutput } from '../../toolchain/snforge/output.ts';
import type { Store } from '../cache.ts';
import { calleeFinder } from './callees.ts';
import type { LinkArtifacts, TestOrder } from './link-artifacts.ts';
import { remembered } from './remembered.ts';
import { combineOutcomes, resultsOf, type TestResult, type TestResults } from './results.ts';
import { type Attempt, withSafeTracing } from './tracing.ts';

/** The fewest tests that are worth starting a second snforge for. */
const FEWEST_TO_RUN_APART = 5;

const PANIC = /^thread .* panicked at/m;

export interface Snforge {
  readonly sandbox: Pick<Sandbox, 'copies' | 'metadataIn' | 'newFolder'>;
  readonly options: TestFlags & Pick<Options, 'maxThreads'>;
  readonly members: readonly Member[];
  readonly tool: Tool;
  readonly scarbVersion: string;
  readonly seed: string;
  readonly linkArtifacts: LinkArtifacts;
  readonly shimEnv: Env;
  /** The names of the libraries that `--split` wrote. */
  readonly librariesAt: (variant: Variant) => string[];
  /** What earlier runs printed. */
  readonly runs: Store;
  /** For a version that takes no `--max-threads`. */
  readonly onOneCore: ReturnType<typeof coreLimiter>;
}

/** A moved entry point's gas already has its library call, which is no call of its own to a user. */
function withoutLibraryCalls(test: TestResult, libraries: readonly string[]): TestResult {
  const isOther = (contract: string): boolean => !libraries.includes(lastSegment(contract));
  return {
    ...test,
    gasReport: test.gasReport.filter(({ contract }) => isOther(contract)),
    calls: test.calls
      .filter(({ contract }) => isOther(contract))
      .map((call) => ({ ...call, callers: call.callers.filter(isOther) })),
  };
}

/**
 * The runs of a fuzz test draw from one generator, so only on one thread does a seed give the same
 * arguments. Those tests get a process of their own, so that the others need not share its thread.
 */
export function snforgeRunner(
  snforge: Snforge,
): (order: TestOrder) => Promise<Outcome<TestResults>> {
  const { sandbox, options, members, tool, seed } = snforge;
  const findCallees = calleeFinder();

  async function withCalls(order: TestOrder, output: TestOutput, log: string): Promise<Attempt> {
    const hasGasReport = order.extras?.gasReport === true;
    const libraries = snforge.librariesAt(order.variant);
    const passed = [];
    for (const test of output.passed) {
      const calls = await findCallees(order.build, test);
      passed.push(withoutLibraryCalls({ ...test, hasGasReport, calls }, libraries));
    }
    return succeeded({ ...output, passed, log });
  }

  async function invoke(
    copy: Copy,
    order: TestOrder,
    filter: string | undefined,
    oneThread: boolean,
  ): Promise<Attempt> {
    // This is looked up only when the job starts, since the gate's other side may have run it meanwhile.
    const earlier = await remembered(snforge.runs, order);
    if (earlier?.output) return withCalls(order, earlier.output, copy.log);

    const threads = oneThread ? 1 : (options.maxThreads ?? copy.threads);
    const metadata = order.metadata?.(sandbox.metadataIn(copy.prefix).text);
    const metadataFile = join(copy.prefix, 'metadata.json');
    if (metadata) writeInside(copy.prefix, metadataFile, metadata);
    const env = {
      ...COLOUR_ENV,
      ...snforge.shimEnv,
      ...(metadata && { SCARB_TUNE_METADATA: metadataFile }),
      RAYON_NUM_THREADS: String(copy.threads),
    };
    const isNarrowed = order.only !== undefined;
    const { extras = {} } = order;
    const run = { members, version: tool.version, seed, threads, extras, isNarrowed };
    const args = testArgs(filter, options, run);
    const limited = oneThread ? snforge.onOneCore?.(copy.number, tool.path, args) : undefined;
    const finished = await copy.exec(limited?.[0] ?? tool.path, limited?.[1] ?? args, env);

    const tools = `snforge ${tool.version} (with Scarb ${snforge.scarbVersion})`;
    const names = unique(order.build.contracts.map(({ path }) => path)).map(lastSegment);
    const sharedNames = names.filter((name, index) => names.indexOf(name) < index);
    const output = readTestOutput(finished.stdout, {
      sharedNames,
      isTraced: extras.traces !== undefined,
    });
    const results = resultsOf(copy, finished, output, tools);
    if (!results.ok) {
      const hasPanicked = results.failure.blame !== 'machine' && PANIC.test(finished.output);
      return { ...results, brokeDown: hasPanicked || finished.kind === 'flooded' };
    }
    earlier?.keep(results.value);
    return withCalls(order, results.value, copy.log);
  }

  const tryJob = (order: TestOrder, oneThread: boolean): Promise<Attempt> =>
    sandbox.copies.run({ ...order, task: 'tests', priority: PRIORITY.tests }, async (copy) => {
      const linked = await snforge.linkArtifacts(copy, order);
      if (!linked.ok) return linked;
      const outcomes: Outcome<TestResults>[] = [];
      for (const filter of options.tests.length > 0 && !order.only ? options.tests : [undefined]) {
        outcomes.push(await invoke(copy, order, filter, oneThread));
        if (!outcomes.at(-1)?.ok) break;
      }
      return combineOutcomes(outcomes);
    });

  function job(order: TestOrder, oneThread: boolean): Promise<Outcome<TestResults>> {
    const run = withSafeTracing((attempt) => tryJob(attempt, oneThread), sandbox.newFolder);
    return run({ ...order, extras: availableExtras(tool.version, order.extras ?? {}) });
  }

  return async (order) => {
    const tests = order.build.tests.filter(
      ({ name }) => selects(options, name) && order.only?.(name) !== false,
    );
    const among = (some: typeof tests): TestOrder => {
      const names = new Set(some.map(({ name }) => name));
      return { ...order, only: (name) => names.has(name) };
    };
    const fuzzed = tests.filter(({ cheatcodes }) => cheatcodes.includes('generate_arg'));
    const others = tests.filter(({ cheatcodes }) => !cheatcodes.includes('generate_arg'));
    const runApart =
      fuzzed.length > 0 &&
      others.length >= FEWEST_TO_RUN_APART &&
      !options.snforgeFlags.some(isPartition);
    if (!runApart) return job(order.only ? among(tests) : order, fuzzed.length > 0);
    // snforge prints no extras for a fuzz test, but would spend time on them in each of its runs.
    return combineOutcomes(
      await Promise.all([job(among(others), false), job({ ...among(fuzzed), extras: {} }, true)]),
    );
  };
}
