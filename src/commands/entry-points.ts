import { allEntryPoints, resolveEntryPoints } from '../core/calls/call-gas.ts';
import { entryPointPath, isAmbiguous } from '../core/calls/calls.ts';
import { usageError } from '../core/errors.ts';
import { allLeftOutMessage } from '../core/left-out.ts';
import type { Report } from '../core/report.ts';
import { listed } from '../core/text.ts';
import type { Tuning } from '../core/tuning.ts';
import { findClasses } from '../core/classes.ts';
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

/** The entry points that make up the call gas: those of `--entry-points`, or else as for `all`. */
export function chooseEntryPoints(
  { options, runner }: Run,
  { tuned, notDeployable }: Pick<Tuning, 'tuned' | 'notDeployable'>,
  suite: Suite,
): Pick<Report, 'basis' | 'entryPoints'> {
  const contracts = [
    ...tuned,
    ...notDeployable.flatMap((word) => findClasses(word, suite.contracts)),
  ];
  if (options.entryPoints.length === 0)
    return { basis: 'tests', entryPoints: allEntryPoints(suite.calls, contracts) };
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

/** Where call gas is less exact than it should be. Said only if call gas is what ranks. */
export function callGasWarnings({ options, runner }: Run, suite: Suite): string[] {
  if (options.entryPoints.length === 0) return [];
  const ambiguous = suite.calls.filter(isAmbiguous).map(entryPointPath);
  return [
    suite.reverts === 'unknown' &&
      `Call gas includes any calls that revert, because snforge ${runner?.snforge?.version ?? ''} could not trace these tests. Skip the tests that expect a revert.`,
    ambiguous.length > 0 &&
      `Some calls of ${listed(ambiguous)} are not counted: several contracts have that name, and one test declares more than one of them.`,
  ].filter((warning) => warning !== false);
}
