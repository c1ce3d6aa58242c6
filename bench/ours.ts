import { availableParallelism } from 'node:os';
import { sum } from '../src/core/lists.ts';
import { BIN } from './stage.ts';
import { timed } from './timed.ts';

const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.error("Own peak:",process.resourceUsage().maxRSS))';

const BUILDS = ['test build', 'contracts', 'confirming build', 'other contracts'];

/** Times a sweep, with no result cache unless a folder is given for one, and adds up its jobs' times by stage. */
export async function runOurs(project: string, args: string[], cache?: string) {
  const flags = [...(cache ? [] : ['--no-cache']), '--verbose', '--format=json'];
  const { seconds, peak, stdout, stderr } = await timed(
    project,
    process.execPath,
    ['--import', PRINT_PEAK, BIN, ...flags, ...args],
    cache && { SCARB_TUNE_CACHE: cache },
  );
  const report = JSON.parse(stdout);
  const stages: Record<string, number> = {};
  for (const [, stage, time] of stderr.matchAll(
    /^Finished: (.*) at \w+(?:, run \d+)?, in ([\d.]+) s$/gm,
  )) {
    stages[stage] = (stages[stage] ?? 0) + Number(time);
  }
  const cores = availableParallelism();
  return {
    seconds,
    peak,
    ownPeak: Number(/^Own peak: (\d+)/m.exec(stderr)?.[1]) * 1024,
    stages,
    floor: sum(BUILDS.map((stage) => stages[stage] ?? 0)) / cores,
    idle: seconds * cores - sum(Object.values(stages)),
    toolchain: report.toolchain,
    tests: report.results.find((row) => row.strategy === report.current).tests.length,
    gas: Object.fromEntries(
      report.results.map((row: { strategy: string; gas: number }) => [row.strategy, row.gas]),
    ),
  };
}
