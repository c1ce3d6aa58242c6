import { BIN } from './stage.ts';
import { timed } from './timed.ts';

const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("Own peak:",process.resourceUsage().maxRSS))';

/** The peer takes the same arguments. */
export const sweepArgs = (options) => [
  `--profile=${options.profile}`,
  `--contracts=${options.contracts}`,
  ...(options.wholeSuite ? [] : ['--exact', options.test]),
  `--min-threshold=${options.minThreshold}`,
  `--max-threshold=${options.maxThreshold}`,
  `--step=${options.step}`,
];

export const describeWork = (options, { scarb, snforge }) =>
  `${options.contracts} against ${options.wholeSuite ? 'every test' : options.test}, at thresholds ${options.minThreshold} to ${options.maxThreshold} by ${options.step}, in the ${options.profile} profile, on Scarb ${scarb} and snforge ${snforge}`;

/** Times a sweep with no result cache, and adds up its jobs' times by stage. */
export async function runOurs(project: string, args: string[], env = {}) {
  const { seconds, peak, stdout, stderr } = await timed(
    project,
    process.execPath,
    ['--import', PRINT_PEAK, BIN, '--no-cache', '--verbose', '--format=json', ...args],
    env,
  );
  const { toolchain, results } = JSON.parse(stdout);
  const stages: Record<string, number> = {};
  const finished = /^Finished: (.*) at \w+(?:, run \d+)?, in ([\d.]+) s$/gm;
  for (const [, stage, time] of stderr.matchAll(finished))
    stages[stage] = (stages[stage] ?? 0) + Number(time);
  return {
    seconds,
    peak,
    ownPeak: Number(/^Own peak: (\d+)/m.exec(stderr)[1]) * 1024,
    stages,
    shortcuts: /^Shortcuts used: (.*)/m.exec(stderr)[1].split(', '),
    toolchain,
    results,
    gas: Object.fromEntries(results.map(({ strategy, gas }) => [strategy, gas])),
  };
}
