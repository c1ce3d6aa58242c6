import { join } from 'node:path';
import type { Emit } from '../../core/events.ts';
import { unique } from '../../core/lists.ts';
import { type Outcome, succeeded } from '../../core/measurement.ts';
import { lastSegment, selects } from '../../core/names.ts';
import type { Env, Options } from '../../core/options.ts';
import { writeInside } from '../../files/copy.ts';
import type { coreLimiter } from '../../process/machine.ts';
import type { Finished } from '../../process/run.ts';
import { type Copy, PRIORITY } from '../../sandbox/copies.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import type { Tool } from '../../toolchain/open-tool.ts';
import type { Member } from '../../toolchain/scarb/project.ts';
import {
  availableExtras,
  type Extras,
  isPartition,
  testArgs,
  type TestFlags,
} from '../../toolchain/snforge/commands.ts';
import { COLOUR_ENV, readTestOutput } from '../../toolchain/snforge/output.ts';
import { calleeFinder } from './callees.ts';
import type { LinkArtifacts, TestOrder } from './link-artifacts.ts';
import { combineOutcomes, resultsOf, type TestResults } from './results.ts';

/** The fewest tests that are worth starting a second snforge for. */
const FEWEST_TO_SPLIT = 5;

export interface Snforge {
  readonly sandbox: Pick<Sandbox, 'copies' | 'metadataIn'>;
  readonly options: TestFlags & Pick<Options, 'maxThreads'>;
  readonly members: readonly Member[];
  readonly tool: Tool;
  readonly scarbVersion: string;
  readonly seed: string;
  readonly linkArtifacts: LinkArtifacts;
  readonly shimEnv: Env;
  /** For a version that takes no `--max-threads`. */
  readonly onOneCore: ReturnType<typeof coreLimiter>;
  readonly emit: Emit;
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
  /** The extras that have made snforge panic in this run. */
  const panicking = new Set<keyof Extras>();

  /** snforge can panic while it traces calls or reports their gas. Then it is run again without that. */
  async function withoutPanic(
    wanted: Extras,
    exec: (extras: Extras) => Promise<Finished>,
  ): Promise<{ finished: Finished; extras: Extras }> {
    const extras = availableExtras(tool.version, {
      ...wanted,
      ...Object.fromEntries([...panicking].map((extra) => [extra, false])),
    });
    const finished = await exec(extras);
    const suspect = (['traces', 'gasReport'] as const).find((extra) => extras[extra]);
    if (!suspect || !/^thread .* panicked at/m.test(finished.output)) return { finished, extras };

    const again = await withoutPanic({ ...extras, [suspect]: false }, exec);
    if (readTestOutput(again.finished.stdout) && !panicking.has(suspect)) {
      panicking.add(suspect);
      const text = `Gas by entry point is left out: snforge ${tool.version} panics when asked for it on these tests.`;
      if (suspect === 'gasReport') snforge.emit({ kind: 'note', text });
    }
    return again;
  }

  async function invoke(
    copy: Copy,
    order: TestOrder,
    filter: string | undefined,
    oneThread: boolean,
  ): Promise<Outcome<TestResults>> {
    const threads = oneThread ? 1 : (options.maxThreads ?? copy.threads);
    const metadata = order.metadata?.(sandbox.metadataIn(copy.prefix).text);
    const metadataFile = join(copy.prefix, 'metadata.json');
    if (metadata) writeInside(copy.prefix, metadataFile, metadata);
    const env = {
      ...COLOUR_ENV,
      ...snforge.shimEnv,
      ...(metadata && { SCARB_TUNE_METADATA: metadataFile }),
      ...order.env,
      RAYON_NUM_THREADS: String(copy.threads),
    };
    const isNarrowed = order.only !== undefined;
    const { finished, extras } = await withoutPanic(order.extras ?? {}, (extras) => {
      const run = { members, version: tool.version, seed, threads, extras, isNarrowed };
      const args = testArgs(filter, options, run);
      const limited = oneThread ? snforge.onOneCore?.(copy.number, tool.path, args) : undefined;
      return copy.exec(limited?.[0] ?? tool.path, limited?.[1] ?? args, env);
    });
    const tools = `snforge ${tool.version} (with Scarb ${snforge.scarbVersion})`;
    const names = unique(order.build.contracts.map(({ path }) => path)).map(lastSegment);
    const shared = names.filter((name, index) => names.indexOf(name) < index);
    const results = resultsOf(copy, finished, readTestOutput(finished.stdout, shared), tools);
    if (!results.ok) return results;
    const passed = [];
    for (const test of results.value.passed)
      passed.push({ ...test, calls: await findCallees(order.build, test) });
    return succeeded({ ...results.value, passed, extras });
  }

  const job = (order: TestOrder, oneThread: boolean): Promise<Outcome<TestResults>> =>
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
    const splits =
      fuzzed.length > 0 &&
      others.length >= FEWEST_TO_SPLIT &&
      !options.snforgeFlags.some(isPartition);
    if (!splits) return job(order.only ? among(tests) : order, fuzzed.length > 0);
    // snforge prints no extras for a fuzz test, but would spend time on them in each of its runs.
    return combineOutcomes(
      await Promise.all([job(among(others), false), job({ ...among(fuzzed), extras: {} }, true)]),
    );
  };
}
