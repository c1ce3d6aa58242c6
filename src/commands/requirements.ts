import { requireBudgetNames } from '../core/budgets.ts';
import { entryPointPath } from '../core/calls/calls.ts';
import { findClasses, nameOf } from '../core/classes.ts';
import { measureError, usageError } from '../core/errors.ts';
import { allLeftOutMessage } from '../core/left-out.ts';
import type { ContractClass } from '../core/measurement.ts';
import { requirePath } from '../core/names.ts';
import type { Tuning } from '../core/tuning.ts';
import type { Run } from '../measure/run.ts';
import type { Suite } from '../measure/tests/suite.ts';

// What a command refuses, as soon as that is known.

export function requireOptimizations({ profileSettings, options }: Run): void {
  if (!profileSettings.skipsOptimizations) return;
  throw usageError(
    `The ${options.profile} profile has skip-optimizations = true, which rules out every strategy but "avoid".`,
    'Remove that setting, or choose another profile with --profile.',
  );
}

export function whyNoGas({ options, runner }: Run, suite: Suite): string {
  if (options.sizeOnly) return 'no test is run under --size-only';
  if (suite.leftOut.length > 0) return 'every selected test is left out';
  return runner?.name === 'cairo-test'
    ? 'cairo-test gave none'
    : 'the project has no snforge tests';
}

/** There has to be something to measure, and the figure that the goal ranks by. */
export function requireGoal(run: Run, tuning: Tuning, suite: Suite): void {
  const { apply } = run.options;
  const contracts = tuning.tuned.length + tuning.notDeployable.length;
  if (contracts + suite.tests.length + suite.leftOut.length === 0) {
    throw measureError(
      'There is nothing to measure: no deployable contract and no test.',
      'Add [[target.starknet-contract]] to the manifest, or a test.',
    );
  }
  if (apply === 'size' && contracts === 0)
    throw usageError(
      '--size needs a contract, and the project has none.',
      'To tune a library, use --gas.',
    );
  if (apply && apply !== 'size' && suite.tests.length === 0) {
    throw usageError(
      `There is no gas to rank by: ${whyNoGas(run, suite)}.`,
      'Use --size, or add a test.',
      allLeftOutMessage(suite.leftOut),
    );
  }
  if (apply === 'lifetime' && run.runner?.name === 'cairo-test') {
    throw usageError(
      "--apply adds gas to the cost of declaring, and cairo-test's estimate is not L2 gas.",
      'Use --gas or --size, or move the tests to snforge.',
    );
  }
}

/** Only a deployable class has the CASM that is shared out among functions. */
export function requireClasses(
  { tuned, notDeployable }: Pick<Tuning, 'tuned' | 'notDeployable'>,
  classes: readonly ContractClass[],
  flag: string,
): void {
  for (const word of notDeployable) findClasses(word, classes.map(nameOf), requirePath);
  if (tuned.length > 0) return;
  throw usageError(
    `${flag} works on a contract's class, and there is no deployable contract.`,
    'Add [[target.starknet-contract]] and a contract that calls the code, or select another package.',
  );
}

/** Each budget has to name a class, or an entry point that the tests call. */
export function requireBudgets(
  { options }: Run,
  classes: readonly ContractClass[],
  suite: Suite,
): void {
  const { limits, narrowed, sizeOnly } = options;
  requireBudgetNames(
    limits.budgets,
    'felts',
    classes.map(({ path }) => path),
    false,
  );
  const called = suite.calls.filter(({ outcome }) => outcome !== 'reverted').map(entryPointPath);
  requireBudgetNames(limits.budgets, 'gas', called, narrowed || sizeOnly);
}
