import { among, unique } from '../../core/lists.ts';
import { type Failure, type Outcome, succeeded } from '../../core/measurement.ts';
import { tellsOfFailedNode } from '../../toolchain/failure.ts';
import { combine, combineOutcomes, type TestResults } from './results.ts';

/** Runs some of the selected tests. */
export type RunTests = (only: (name: string) => boolean) => Promise<Outcome<TestResults>>;

export interface AllResults extends TestResults {
  /** The fork tests that ran at the latest block. */
  readonly drifting: readonly string[];
  /** The fork tests whose node did not answer. */
  readonly unreachableForks: string[];
}

/** A fault of the machine ends the run, unless it is a node's, which only its own tests depend on. */
const isFatal = ({ blame, output }: Failure): boolean =>
  blame === 'machine' && !tellsOfFailedNode(output);

/** After a failure a runner may stop early. Then the rest of `names` is run again. */
async function runToTheEnd(
  run: RunTests,
  names: readonly string[],
  first: Outcome<TestResults>,
): Promise<Outcome<TestResults>> {
  if (!first.ok || !first.value.interrupted || first.value.failed.length === 0) return first;
  const { passed, failed, ignored } = first.value;
  const isDone = among([...[...passed, ...failed].map(({ name }) => name), ...ignored]);
  const rest = names.filter((name) => !isDone(name));
  if (rest.length === 0) return first;
  return combineOutcomes([first, await runToTheEnd(run, rest, await run(among(rest)))]);
}

/** A node that goes down in the middle of a run fails only the tests that ask it from then on. */
const lostForks = ({ failed }: TestResults, forks: readonly string[]): string[] =>
  failed
    .filter(({ name, reason }) => forks.includes(name) && tellsOfFailedNode(reason))
    .map(({ name }) => name);

/**
 * Completes the `first` run of all tests. snforge ends the whole run if one node is down, and names no
 * test. So then each of `forks` is run by itself, as it is to find out which of them use the latest block.
 */
export async function runAll(
  run: RunTests,
  names: readonly string[],
  forks: readonly string[],
  first: Outcome<TestResults>,
): Promise<Outcome<AllResults>> {
  const all = await runToTheEnd(run, names, first);
  if (all.ok && (!all.value.drifts || forks.length < 2)) {
    const drifting = all.value.drifts ? forks : [];
    return succeeded({ ...all.value, drifting, unreachableForks: lostForks(all.value, forks) });
  }
  if (!all.ok && (forks.length === 0 || isFatal(all.failure))) return all;

  const local = names.filter((name) => !forks.includes(name));
  const others =
    all.ok || local.length === 0 ? [] : [await runToTheEnd(run, local, await run(among(local)))];
  const localResults = combineOutcomes(others);
  if (!localResults.ok) return localResults;

  const [drifting, unreachableForks]: [string[], string[]] = [[], []];
  const results = [localResults.value];
  const alone = await Promise.all(
    forks.map(async (name) => ({ name, outcome: await run(among([name])) })),
  );
  for (const { name, outcome } of alone) {
    if (outcome.ok) {
      results.push(outcome.value);
      if (outcome.value.drifts) drifting.push(name);
      continue;
    }
    const { cause, log } = outcome.failure;
    // Without this test's own run, nothing says whether its gas drifts.
    if (isFatal(outcome.failure) || all.ok) return outcome;
    unreachableForks.push(name);
    const failed = [{ name, reason: `its fork cannot be used: ${cause}` }];
    results.push({ ...combine([]), failed, log });
  }
  const whole = all.ok ? all.value : combine(results);
  return succeeded({
    ...whole,
    drifting,
    unreachableForks: unique([...unreachableForks, ...lostForks(whole, forks)]),
  });
}
