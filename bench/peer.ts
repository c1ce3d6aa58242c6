import { timed } from './timed.ts';

/** Times `snforge optimize-inlining`, and reads its gas by threshold. */
export async function runPeer(project: string, args: string[]) {
  const { seconds, peak, stdout } = await timed(project, 'snforge', ['optimize-inlining', ...args]);
  const rows = stdout
    .slice(stdout.lastIndexOf('Optimization Results:'))
    .matchAll(/^\W+(\d+)\W+(\d+)\W/gm);
  return {
    seconds,
    peak,
    gas: Object.fromEntries([...rows].map(([, threshold, gas]) => [threshold, Number(gas)])),
  };
}
