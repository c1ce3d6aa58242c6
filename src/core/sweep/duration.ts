import { lastSegment } from '../names.ts';
import { type Options, plannedBuilds } from '../options.ts';
import { counted, listed } from '../text.ts';

/** A sweep that is expected to take this long says so first. */
const LONG_SECONDS = 120;
/** A sweep usually builds about this many high thresholds, and builds this many winners again. */
const USUAL_HIGH_BUILDS = 2;
const USUAL_CONFIRMING_BUILDS = 2;

/** What is known once the current setting has been built and tested. */
export interface FirstMeasurement {
  /** How long each of its jobs took, in seconds. */
  readonly seconds: {
    readonly contracts: number;
    readonly testBuild: number;
    readonly tests: number;
  };
  readonly slots: number;
  readonly testCount: number;
  readonly tuned: readonly string[];
  /** Each strategy needs a test build of its own. */
  readonly rebuildsTests: boolean;
  /** The tuned contracts that the test build compiles differently, which is one reason for that. */
  readonly differing: readonly string[];
}

function waysToShorten(options: Options, { tuned, testCount, differing }: FirstMeasurement) {
  const canAvoidRebuild = differing.length > 0 && differing.length < tuned.length;
  const fewerContracts = canAvoidRebuild
    ? `use --contracts to tune only contracts other than ${listed(differing.map(lastSegment))}`
    : 'tune fewer contracts with --contracts';
  return [
    tuned.length > 1 && fewerContracts,
    testCount > 1 && 'name a few tests',
    'try fewer strategies with --thresholds',
    testCount > 0 && options.entryPoints.length === 0 && 'skip the tests with --size-only',
  ].filter((way) => way !== false);
}

/** Says how long a long sweep will take, and how to shorten it. Undefined for a short one. */
export function durationNote(options: Options, first: FirstMeasurement): string | undefined {
  const { seconds, slots, rebuildsTests } = first;
  const high = options.highThresholds && options.search !== 'refine' ? USUAL_HIGH_BUILDS : 0;
  const rows = plannedBuilds(options);
  const perRow = seconds.contracts + seconds.tests + (rebuildsTests ? seconds.testBuild : 0);
  const total = (rows * perRow + (high + USUAL_CONFIRMING_BUILDS) * seconds.contracts) / slots;
  if (total < LONG_SECONDS) return undefined;
  const minutes = counted(Math.round(total / 60), 'minute');
  const work = `${counted(rows, 'strategy', 'strategies')}${rebuildsTests ? ', each with its own test build' : ''}`;
  const ways = waysToShorten(options, first);
  const advice = ways.length > 1 ? ways.with(-1, `or ${ways.at(-1) ?? ''}`) : ways;
  return `This sweep may take about ${minutes}, for about ${work}. To shorten it, ${advice.join(', ')}.`;
}
