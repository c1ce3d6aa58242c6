// What a write has to pass beside its proof.
import { allAmong, nameOf } from '../core/classes.ts';
import { least, unique } from '../core/lists.ts';
import type { ContractClass } from '../core/measurement.ts';
import type { Strategy } from '../core/strategy.ts';
import { listed } from '../core/text.ts';
import type { Measurer } from '../measure/measurer/measurer.ts';
import type { Run } from '../measure/run.ts';
import { refusal } from './apply-proof.ts';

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
