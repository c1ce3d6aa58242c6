import type { EntryPointWord } from './calls/call-gas.ts';
import type { Revision } from './gate/revision.ts';
import type { GateRules } from './gate/verdict.ts';
import { type Breach, exemptFlags, type Limits } from './limits.ts';
import { unique } from './lists.ts';
import type { TestFilter } from './names.ts';
import type { Goal, Report, Shard } from './report.ts';
import type { Strategy } from './strategy.ts';
import type { Weights } from './sweep/rows.ts';
import { shardOf } from './sweep/shards.ts';
import { shellLine } from './text.ts';

export type Env = Readonly<Record<string, string | undefined>>;

export type Format = 'table' | 'json' | 'markdown' | 'csv';

export interface Features {
  readonly named: readonly string[];
  readonly all: boolean;
  readonly noDefault: boolean;
}

export interface ProfileChoice {
  readonly profile: string;
  /** Why this one is measured. It completes "because". */
  readonly reason: string;
}

/** What Scarb builds. */
export interface ScarbOptions {
  readonly profile: string;
  readonly features: Features;
  /** Names of the selected members. */
  readonly packages: readonly string[];
  /** The members that `--exclude` names. */
  readonly excluded: readonly string[];
}

/** Which tests run, and how. */
export interface TestOptions extends TestFilter {
  /** The command line or the folder may select fewer tests than the manifest alone would. */
  readonly narrowed: boolean;
  readonly skipFailing: boolean;
  readonly sizeOnly: boolean;
  readonly seed: string | undefined;
  /** For `snforge test`, beside those that we set ourselves. */
  readonly snforgeFlags: readonly string[];
  readonly maxThreads: number | undefined;
}

/** Which strategies are measured. */
export interface SearchOptions {
  readonly search: Report['search'];
  /** In row order. For `refine`, the two ends of the range. */
  readonly strategies: readonly Strategy[];
  /** Whether `strategies` is a list that `--thresholds` gave. */
  readonly listed: boolean;
  readonly budget: number;
  /** No range was given, so a few thresholds far above it are tried too. */
  readonly highThresholds: boolean;
  readonly shard: Shard | null;
}

export interface LimitOptions {
  readonly limits: Limits;
  readonly headroom: number;
  readonly exempt: readonly string[];
  /** The names are the manifest's, and this profile or these features may not build them all. */
  readonly lenientExempt: boolean;
}

/** What is tuned, and for which goal. */
export interface GoalOptions {
  readonly contracts: readonly string[];
  readonly scope: Report['scope'] | undefined;
  readonly weights: Weights;
  /** The weights are the manifest's, and flags may have left some of their tests out. */
  readonly lenientWeights: boolean;
  /** The calls whose gas is ranked. Empty if the user has named none. */
  readonly entryPoints: readonly EntryPointWord[];
  /** The entry points are the manifest's, and flags may have left out the tests that call some. */
  readonly lenientEntryPoints: boolean;
  readonly calls: number | null;
  /** Percent. */
  readonly maxGasGrowth: number | undefined;
  /** Functions, modules and packages whose attributes stay as they are. */
  readonly keep: readonly string[];
  readonly apply: Goal | undefined;
  readonly force: boolean;
}

export interface JobOptions {
  readonly jobs: number | undefined;
  readonly timeoutSeconds: number;
  readonly cache: boolean;
  readonly takesShortcuts: boolean;
  readonly keepTemp: boolean;
}

export interface OutputOptions {
  readonly format: Format;
  readonly out: string;
  readonly chart: boolean;
  readonly verbosity: 'quiet' | 'normal' | 'verbose';
}

export interface GateOptions extends GateRules {
  readonly baseline: string;
  /** Set where the gate compares with git, and not with the baseline file. */
  readonly revision: Revision | undefined;
  readonly update: boolean;
  /** `--limits`: nothing is compared, and only the limits are checked. */
  readonly limitsOnly: boolean;
  readonly maxGap: number | undefined;
}

/** What the commands that we print are made from. */
export interface Invocation {
  /** The command line as it was given, from `scarb-tune` on. */
  readonly commandLine: readonly string[];
  /** Flags that `[scripts] test` gives snforge, and that this run lacks. */
  readonly scriptFlags: readonly string[];
  /** The arguments that repeat this run as a sweep, and as a check. */
  readonly arguments: { readonly sweep: readonly string[]; readonly check: readonly string[] };
}

/** The settings of one run, from flags, the environment and `[tool.tune]`, checked and complete. */
export interface Options
  extends
    ScarbOptions,
    TestOptions,
    SearchOptions,
    LimitOptions,
    GoalOptions,
    JobOptions,
    OutputOptions,
    GateOptions,
    Invocation {
  readonly mode: 'sweep' | 'explain' | 'split' | 'functions';
  readonly dryRun: boolean;
  /** Why this profile is measured. It completes "because". */
  readonly profileReason: string;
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

/** What a run would do. */
export interface DryRun {
  readonly mode: Options['mode'];
  readonly manifest: string;
  readonly profile: string;
  readonly features: readonly string[];
  readonly current: Strategy;
  readonly contracts: readonly string[];
  readonly packages: readonly string[];
  readonly tests: readonly string[];
  readonly search: Options['search'];
  readonly strategies: readonly Strategy[];
  readonly highThresholds: boolean;
  readonly budget: number | null;
  readonly jobs: number;
  readonly apply: Goal | null;
  readonly out: string;
}

export const strategiesToMeasure = ({
  strategies,
  shard,
}: Pick<SearchOptions, 'strategies' | 'shard'>): readonly Strategy[] =>
  shard ? shardOf(strategies, shard) : strategies;

/** About how many strategies a sweep will build. */
export const plannedBuilds = (options: SearchOptions): number =>
  options.search === 'refine' ? options.budget : strategiesToMeasure(options).length;

/** The strategies to build the tests at if the current setting does not compile to CASM. Every shard has the same list. */
export function fallbacksOf({ search, strategies }: SearchOptions): Strategy[] {
  const every = search === 'exhaustive' ? 25 : 1;
  return unique(['default', ...strategies.filter((_, index) => index % every === 0)]);
}

/** Arguments of `Invocation`, without these flags and their values. */
export function withoutFlags(args: readonly string[], names: readonly string[]): string[] {
  const isFlag = (word = ''): boolean => names.some((name) => word === `--${name}`);
  return args.filter((word, index) => !isFlag(word.split('=')[0]) && !isFlag(args[index - 1]));
}

/** The command that looks for the strategy with the smallest classes, and writes it. */
export function sizeCommand({ arguments: { sweep }, sizeOnly }: Options): string {
  // `size-only` in `[tool.tune]` is the gate's setting, so a sweep has to be given the flag.
  const noTests = sizeOnly && !sweep.includes('--size-only') ? ['--size-only'] : [];
  return shellLine([
    'scarb-tune',
    '--size',
    ...noTests,
    ...withoutFlags(sweep, ['keep', 'budget', ...(sizeOnly ? ['entry-points'] : [])]),
  ]);
}

/** This run's command line, with the contracts that break a limit exempt. Null if only budgets are broken, which the user has set. */
export function exemptCommand(
  options: Invocation,
  breaches: readonly Breach[],
  exempt: readonly string[],
): string | null {
  const ofNetwork = breaches.filter(({ budget }) => !budget);
  return ofNetwork.length > 0 ? repeatWith(options, ...exemptFlags(ofNetwork, exempt)) : null;
}
