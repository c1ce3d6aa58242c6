import type { GateRules } from './gate/gate.ts';
import type { Limits } from './limits.ts';
import type { TestFilter } from './names.ts';
import type { Goal, Report, Shard } from './report.ts';
import type { Strategy } from './strategy.ts';
import type { Weights } from './sweep/rows.ts';
import { shareOf } from './sweep/shards.ts';
import { shellLine } from './text.ts';

export type Env = Readonly<Record<string, string | undefined>>;

export type Format = 'table' | 'json' | 'markdown' | 'csv';

export interface Features {
  readonly named: readonly string[];
  readonly all: boolean;
  readonly noDefault: boolean;
}

/** The settings of one run, from flags, the environment and `[tool.tune]`, checked and complete. */
export interface Options extends TestFilter, GateRules {
  /** The command line or the folder may select fewer tests than the manifest alone would. */
  readonly narrowed: boolean;
  readonly skipFailing: boolean;
  readonly contracts: readonly string[];
  readonly scope: Report['scope'] | undefined;
  readonly profile: string;
  readonly features: Features;
  /** Names of the selected members. */
  readonly packages: readonly string[];
  readonly seed: string | undefined;
  /** For `snforge test`, beside those that we set ourselves. */
  readonly snforgeFlags: readonly string[];
  readonly maxThreads: number | undefined;

  readonly search: Report['search'];
  /** In row order. For `refine`, the two ends of the range. */
  readonly strategies: readonly Strategy[];
  readonly budget: number;
  /** No top of the range was given, so `refine` may go above it. */
  readonly openEnded: boolean;
  readonly shard: Shard | null;
  readonly explain: boolean;
  readonly functions: boolean;
  /** Percent. */
  readonly maxGasGrowth: number | undefined;
  /** Whether `strategies` is a list that `--thresholds` gave. */
  readonly listed: boolean;

  readonly limits: Limits;
  readonly headroom: number;
  readonly exempt: readonly string[];
  /** The names are the manifest's, and this profile or these features may not build them all. */
  readonly lenientExempt: boolean;
  readonly weights: Weights;
  /** The weights are the manifest's, and flags may have left some of their tests out. */
  readonly lenientWeights: boolean;
  readonly calls: number | null;
  readonly apply: Goal | undefined;
  readonly force: boolean;

  readonly jobs: number | undefined;
  readonly timeoutSeconds: number;
  readonly cache: boolean;
  readonly fastPath: boolean;
  readonly keepTemp: boolean;
  readonly dryRun: boolean;

  readonly format: Format;
  readonly out: string;
  readonly chart: boolean;
  readonly verbosity: 'quiet' | 'normal' | 'verbose';

  readonly baseline: string;
  readonly against: string | undefined;
  readonly update: boolean;
  readonly sizeOnly: boolean;
  readonly maxGap: number | undefined;

  /** The command line as it was given, from `scarb-tune` on. */
  readonly commandLine: readonly string[];
  /** Flags that `[scripts] test` gives snforge, and that this run lacks. */
  readonly scriptFlags: readonly string[];
  /** The arguments that repeat this run as a sweep, and as a check. */
  readonly arguments: { readonly sweep: readonly string[]; readonly check: readonly string[] };
}

/** This run's command line with more flags, to be printed. */
export function repeatWith(
  { commandLine }: Pick<Options, 'commandLine'>,
  ...flags: string[]
): string {
  const end = commandLine.includes('--') ? commandLine.indexOf('--') : commandLine.length;
  return shellLine(commandLine.toSpliced(end, 0, ...flags));
}

/** The features as reports and baselines name them. */
export const featureList = ({ named, all, noDefault }: Features): string[] => [
  ...named,
  ...(all ? ['--all-features'] : []),
  ...(noDefault ? ['--no-default-features'] : []),
];

/** What a sweep would do. */
export interface Plan {
  readonly manifest: string;
  readonly profile: string;
  readonly features: readonly string[];
  readonly current: Strategy;
  readonly contracts: readonly string[];
  readonly packages: readonly string[];
  readonly tests: readonly string[];
  readonly search: Options['search'];
  readonly strategies: readonly Strategy[];
  readonly budget: number | null;
  readonly jobs: number;
  readonly apply: Goal | null;
  readonly out: string;
}

export const strategiesToMeasure = ({
  strategies,
  shard,
}: Pick<Options, 'strategies' | 'shard'>): readonly Strategy[] =>
  shard ? shareOf(strategies, shard) : strategies;

/** About how many variants the run will build. */
export const plannedBuilds = (
  options: Pick<Options, 'strategies' | 'shard' | 'search' | 'budget' | 'functions'>,
): number =>
  options.search === 'refine' || options.functions
    ? options.budget
    : strategiesToMeasure(options).length;
