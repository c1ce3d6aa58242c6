// What a write has to pass beside the tests that the search ran.
import type { Call } from '../core/calls/calls.ts';
import { budgetBreaches, capBreaches } from '../core/calls/caps.ts';
import { allAmong, nameOf } from '../core/classes.ts';
import { machineError } from '../core/errors.ts';
import { among, least, unique } from '../core/lists.ts';
import type { ContractClass } from '../core/measurement.ts';
import type { Strategy } from '../core/strategy.ts';
import type { RowRules } from '../core/sweep/rows.ts';
import { listed } from '../core/text.ts';
import type { Measurer } from '../measure/measurer/measurer.ts';
import type { Run } from '../measure/run.ts';
import type { OtherTests } from '../measure/tests/other-tests.ts';
import type { Suite } from '../measure/tests/suite.ts';
import { breachRefusal, refusal, refuseIfUnfinished } from './apply-proof.ts';
import { withLog } from './current-failure.ts';

const callsOf = ({ calls, unrepeatableCalls }: Suite): Call[] => [...calls, ...unrepeatableCalls];

/** A test whose node is down has neither passed nor failed, so it proves nothing. */
function requireNodes(lost: readonly string[]): void {
  if (lost.length === 0) return;
  throw machineError(
    `Nothing was written: the node of ${listed(lost, 4)} did not answer.`,
    'Run again, or leave those tests out with --skip.',
  );
}

/** Each test that passes today has to pass at the variant, and no call may go over a cap. */
export function requireOtherTests(
  run: Run,
  { member, before, after }: OtherTests,
  {
    strategy,
    classes,
    rules,
  }: { strategy: Strategy; classes: readonly ContractClass[]; rules: RowRules },
): void {
  const subject = `the tests of ${member}`;
  if (!before.ok) {
    // Tests that do not build today cannot be broken.
    refuseIfUnfinished(subject, before.failure);
    return;
  }
  const { tests, leftOut, unreachableForks } = before.value;
  if (!run.options.skipFailing) requireNodes(unreachableForks);
  const passing = [...tests, ...leftOut.filter(({ kind }) => kind === 'unrepeatable')].map(
    ({ name }) => name,
  );
  if (passing.length === 0) return;

  const fix = 'Choose another strategy with --thresholds, or leave those tests out with --skip.';
  if (!after.ok) {
    refuseIfUnfinished(`${subject} at ${strategy}`, after.failure);
    throw refusal(
      `at ${strategy}, ${subject} fail: ${after.failure.cause}`,
      withLog(fix, run, after.failure),
      after.failure.output,
    );
  }
  const passesToday = among(passing);
  requireNodes(after.value.unreachableForks.filter(passesToday));
  const broken = after.value.leftOut.filter(
    ({ name, kind }) => kind === 'failing' && passesToday(name),
  );
  if (broken.length > 0) {
    throw refusal(
      `${listed(
        broken.map(({ name }) => name),
        4,
      )} would fail at ${strategy}.`,
      fix,
      broken.map(({ name, cause }) => `${name}: ${cause}`).join('\n'),
    );
  }
  const calls = { before: callsOf(before.value), after: callsOf(after.value) };
  const [breach] = [
    ...capBreaches(calls, classes, rules),
    ...budgetBreaches(after.value.calls, rules),
  ];
  if (breach) throw breachRefusal(strategy, breach);
}

/** An account that needs too much gas to validate can send nothing, and only a test shows that. */
export function requireAccountsTested(
  { options }: Run,
  { current, tuning }: Measurer,
  proved: readonly ContractClass[],
): void {
  if (!options.sizeOnly || options.force) return;
  const changed = proved.filter(
    (built) =>
      built.isAccount &&
      !tuning.exempt.includes(nameOf(built)) &&
      !allAmong([built], current.classes),
  );
  if (changed.length === 0) return;
  throw refusal(
    `the change reaches the account ${listed(unique(changed.map(nameOf)))}, and under --size-only no test shows that it can still validate a transaction.`,
    'Run without --size-only, or pass --force.',
  );
}

/** A build is slow if it takes this many times as long as before, and this many seconds more. */
const SLOW = { times: 3, seconds: 5 };

/** The warning for a strategy that has slowed down a build of the proof, given the seconds of each. */
export function slowBuildWarning(
  strategy: Strategy,
  builds: readonly { before: number; after: number }[],
): string | undefined {
  const slow = builds.filter(
    ({ before, after }) => after >= SLOW.times * before && after - before >= SLOW.seconds,
  );
  const slowest = least(slow, (a, b) => b.after - a.after);
  return (
    slowest &&
    `At ${strategy}, a build took ${Math.round(slowest.after)} s, where it takes ${Math.ceil(slowest.before)} s today. Your own builds and test runs will be that much slower too.`
  );
}
