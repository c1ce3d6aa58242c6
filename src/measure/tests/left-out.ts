import { among } from '../../core/lists.ts';
import { type LeftOut, type Outcome, succeeded } from '../../core/measurement.ts';
import { sortedBy } from '../../core/text.ts';
import type { PassedTest } from '../../toolchain/snforge/output.ts';
import { CHEATCODES, type CompiledTest, reaching } from '../../toolchain/snforge/test-program.ts';
import type { AllResults, RunTests } from './run-all.ts';

const ORACLE_RUNS = 2;

/** An oracle is another program, so only running its tests again can show that its answers vary. */
async function varyingOracles(
  run: RunTests,
  asking: readonly PassedTest[],
): Promise<Outcome<string[]>> {
  let steady = asking;
  for (let runs = 0; runs < ORACLE_RUNS && steady.length > 0; runs += 1) {
    const again = await run(among(steady.map(({ name }) => name)));
    if (!again.ok) return again;
    steady = steady.filter((test) =>
      again.value.passed.some(({ name, gas }) => name === test.name && gas === test.gas),
    );
  }
  return succeeded(asking.filter((test) => !steady.includes(test)).map(({ name }) => name));
}

/** Finds the tests whose gas cannot be used, because they fail or because their gas does not repeat. */
export async function findLeftOut(
  run: RunTests,
  tests: readonly CompiledTest[],
  { passed, failed, drifting }: AllResults,
  fuzzingRepeats: boolean,
): Promise<Outcome<LeftOut[]>> {
  const isRandom = among(reaching(tests, CHEATCODES.random));
  const drawsArguments = among(reaching(tests, CHEATCODES.fuzzerArgument));
  const asksOracle = among(reaching(tests, CHEATCODES.oracle));
  const varying = await varyingOracles(
    run,
    passed.filter(({ name }) => asksOracle(name)),
  );
  if (!varying.ok) return varying;

  const whyUnrepeatable = ({ name, fuzzed }: PassedTest): string | undefined => {
    if (isRandom(name))
      return 'it draws a random value from generate_random_felt, which no seed fixes';
    if (drawsArguments(name) && !fuzzed)
      return 'it draws a random value from generate_arg outside a fuzz test, which no seed fixes';
    if (drawsArguments(name) && !fuzzingRepeats)
      return 'its fuzzer arguments repeat only when it runs on one thread, which needs snforge 0.58 or taskset';
    if (drifting.includes(name))
      return 'it forks the latest block, so its gas changes over time; pin a block number';
    return varying.value.includes(name)
      ? 'its oracle answers differently from run to run'
      : undefined;
  };
  const leftOut = [
    ...failed.map(({ name, reason }): LeftOut => ({ name, kind: 'failing', cause: reason })),
    ...passed.flatMap((test): LeftOut[] => {
      const cause = whyUnrepeatable(test);
      return cause ? [{ name: test.name, kind: 'unrepeatable', cause }] : [];
    }),
  ];
  return succeeded(sortedBy(leftOut, ({ name }) => name));
}
