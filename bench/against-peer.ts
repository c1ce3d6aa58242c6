// scarb-tune and `snforge optimize-inlining` on the same work, turn by turn.
import { join } from 'node:path';
import { range } from '../src/core/lists.ts';
import { describeWork, runOurs, sweepArgs } from './ours.ts';
import { runPeer } from './peer.ts';
import { inTurns } from './turns.ts';

function requireSameGas(peer, ours, thresholds: number[]) {
  const differing = thresholds.filter((at) => !peer[at] || peer[at] !== ours[at]);
  if (differing.length === 0) return;
  throw new Error(
    `Gas differs: ${differing.map((at) => `at ${at}, peer ${peer[at]} and ours ${ours[at]}`).join('; ')}`,
  );
}

export async function againstPeer(project: string, scratch: string, options) {
  const thresholds = range(options.minThreshold, options.maxThreshold, options.step);
  const args = sweepArgs({ ...options, wholeSuite: false });
  let toolchain;
  const figures = await inTurns(options.runs, async () => {
    const ours = await runOurs(project, [...args, `--out=${join(scratch, 'out')}`]);
    const peer = await runPeer(project, args);
    requireSameGas(peer.gas, ours.gas, thresholds);
    toolchain = ours.toolchain;
    const jobTime = (...stages) =>
      stages.reduce((all, stage) => all + (ours.stages[stage] ?? 0), 0);
    return {
      'snforge optimize-inlining, s': peer.seconds,
      'scarb-tune, s': ours.seconds,
      'Times faster': peer.seconds / ours.seconds,
      'Job time: contract builds, s': jobTime('contracts', 'other contracts'),
      'Job time: confirming builds, s': jobTime('confirming build'),
      'Job time: test builds, s': jobTime('test build'),
      'Job time: test runs, s': jobTime('tests'),
      'Peak memory of the peer, MB': peer.peak / 1e6,
      'Peak memory of ours, with children, MB': ours.peak / 1e6,
      'Peak memory of our own process, MB': ours.ownPeak / 1e6,
    };
  });
  return { work: describeWork({ ...options, wholeSuite: false }, toolchain), figures };
}
