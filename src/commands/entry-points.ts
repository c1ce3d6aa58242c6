import { allEntryPoints, resolveEntryPoints } from '../core/calls/call-gas.ts';
import { completedCalls, entryPointPath, isAmbiguous } from '../core/calls/calls.ts';
import { contractPathOf, findClasses } from '../core/classes.ts';
import { usageError } from '../core/errors.ts';
import { allLeftOutMessage } from '../core/left-out.ts';
import { unique } from '../core/lists.ts';
import type { Report } from '../core/report.ts';
import { listed } from '../core/text.ts';
import type { Tuning } from '../core/tuning.ts';
import type { Run } from '../measure/run.ts';
import type { Suite } from '../measure/tests/suite.ts';
import { has } from '../toolchain/versions.ts';

const LEAVE_OUT = 'leave --entry-points out';

/** What rules out `--entry-points`, and is known before anything is built. */
export function requireCallGas({ options, runner }: Run): void {
  if (options.entryPoints.length === 0) return;
  const version = runner?.snforge?.version;
  if (version === undefined) {
    throw usageError(
      `--entry-points needs snforge tests, and the selected packages have ${runner ? 'only cairo-test tests' : 'none'}.`,
      `Add an snforge test that calls the contract, or ${LEAVE_OUT}.`,
    );
  }
  if (!has('snforge', version, 'gasReport')) {
    throw usageError(
      `snforge ${version} cannot give the gas of each entry point.`,
      `Use snforge 0.53 or later, but not 0.62.0, or ${LEAVE_OUT}.`,
    );
  }
}

/** The paths of the tuned contracts, also of those that only the tests have. */
export const tunedContractsOf = (
  { tuned, notDeployable }: Pick<Tuning, 'tuned' | 'notDeployable'>,
  suite: Suite,
): string[] =>
  [...tuned, ...notDeployable.flatMap((word) => findClasses(word, suite.contracts))].map(
    contractPathOf,
  );

/**
 * The entry points that make up the call gas: those of `--entry-points`, or else as for `all`. The
 * tests' total ranks only if the user has weighed the tests, or if there is no call to rank by.
 */
export function chooseEntryPoints(
  { options, runner }: Run,
  contracts: readonly string[],
  suite: Suite,
): Pick<Report, 'basis' | 'entryPoints'> {
  if (options.entryPoints.length === 0) {
    const entryPoints = allEntryPoints(suite.calls, contracts);
    return {
      basis: entryPoints.length > 0 && options.weights.length === 0 ? 'entryPoints' : 'tests',
      entryPoints,
    };
  }
  const allLeftOut = suite.tests.length === 0 && allLeftOutMessage(suite.leftOut);
  if (allLeftOut) throw usageError(allLeftOut, `Select other tests, or ${LEAVE_OUT}.`);
  if (!suite.hasGasReport) {
    throw usageError(
      `snforge ${runner?.snforge?.version ?? ''} panics when asked for the gas of each entry point on these tests.`,
      `Use snforge 0.61 or later, select other tests, or ${LEAVE_OUT}.`,
    );
  }
  const { entryPoints: words, lenientEntryPoints: lenient } = options;
  return {
    basis: 'entryPoints',
    entryPoints: resolveEntryPoints(words, suite.calls, contracts, lenient),
  };
}

/** Where call gas is less exact than it should be, or missing. */
export function callGasWarnings({ runner }: Run, suite: Suite): string[] {
  const version = runner?.snforge?.version;
  if (version === undefined || suite.tests.length === 0) return [];
  if (!suite.hasGasReport) {
    const why = has('snforge', version, 'gasReport')
      ? 'panics when asked for it on these tests'
      : 'cannot give it';
    return [
      `Gas by entry point is left out, because snforge ${version} ${why}. Only the tests' total gas is known.`,
    ];
  }
  const ambiguous = unique(completedCalls(suite.calls).filter(isAmbiguous).map(entryPointPath));
  return [
    suite.calls.length > 0 &&
      !has('snforge', version, 'details') &&
      `Call gas includes nested calls and calls that revert, because snforge ${version} cannot trace them. Version 0.56 can.`,
    suite.untraced.length > 0 &&
      `The calls of ${listed(suite.untraced, 4)} are not counted, because snforge ${version} cannot trace them.`,
    ambiguous.length > 0 &&
      `Some calls of ${listed(ambiguous)} are not counted: several contracts have that name, and one test declares more than one of them.`,
  ].filter((warning) => warning !== false);
}
