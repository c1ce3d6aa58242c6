import type { TestFilter } from '../../core/names.ts';
import type { Options } from '../../core/options.ts';
import { packageArgs } from '../scarb/commands.ts';
import type { Member } from '../scarb/project.ts';
import { has } from '../versions.ts';
import { TRACE_COMPONENTS } from './trace.ts';

export type TestFlags = Pick<Options, 'profile' | 'features' | 'snforgeFlags' | keyof TestFilter>;

/** What snforge is to print beside each test's gas, if its version can. */
export interface Extras {
  /** The gas of each entry point. */
  readonly gasReport?: boolean;
  /** The tree of calls. With `results`, it also tells the calls that revert. */
  readonly traces?: keyof typeof TRACE_COMPONENTS | undefined;
  /** What each test's gas was spent on. */
  readonly resources?: boolean;
  /** Also saves each step of each call, in a file for each test. */
  readonly steps?: boolean;
}

/** The extras that this version of snforge can print. */
export function availableExtras(version: string, wanted: Extras): Extras {
  const gasReport = wanted.gasReport === true && has('snforge', version, 'gasReport');
  const details = has('snforge', version, 'details');
  return {
    gasReport,
    traces: gasReport && details ? wanted.traces : undefined,
    resources: details && wanted.resources === true,
    ...(wanted.steps && { steps: true }),
  };
}

const isTraceFlag = (flag: string): boolean => flag.startsWith('--trace-');

function traceFlags(traces: keyof typeof TRACE_COMPONENTS, flags: readonly string[]): string[] {
  // The most detailed trace has everything that we or the user can ask for.
  if (traces === 'results' && flags.some(isTraceFlag)) return ['--trace-verbosity=detailed'];
  return TRACE_COMPONENTS[traces].map((part) => `--trace-components=${part}`);
}

/** Our flags for the extras, with the user's own flags. snforge refuses a flag that is given twice. */
function withExtras(extras: Extras, flags: readonly string[]): string[] {
  const { gasReport, traces, resources, steps } = extras;
  return [
    ...(gasReport ? ['--gas-report'] : []),
    ...(traces ? traceFlags(traces, flags) : []),
    ...(resources && !flags.includes('--detailed-resources') ? ['--detailed-resources'] : []),
    ...(steps && !flags.includes('--save-trace-data') ? ['--save-trace-data'] : []),
    ...flags.filter((flag) => !traces || !isTraceFlag(flag)),
  ];
}

interface TestRun {
  readonly members: readonly Member[];
  readonly version: string;
  readonly seed: string;
  readonly threads: number;
  readonly extras: Extras;
  /** snforge is given only some of the tests. Those are of one partition already. */
  readonly isNarrowed: boolean;
}

/** snforge takes one filter, so several need a run each. */
export function testArgs(filter: string | undefined, flags: TestFlags, run: TestRun): string[] {
  return [
    'test',
    ...(filter === undefined ? [] : [filter, ...(flags.exact ? ['--exact'] : [])]),
    `--profile=${flags.profile}`,
    ...packageArgs(flags, run.members),
    `--fuzzer-seed=${run.seed}`,
    ...(has('snforge', run.version, 'maxThreads') ? [`--max-threads=${run.threads}`] : []),
    ...flags.skip.map((text) => `--skip=${text}`),
    ...withExtras(
      run.extras,
      flags.snforgeFlags.filter((flag) => !run.isNarrowed || !isPartition(flag)),
    ),
  ];
}

/** For universal-sierra-compiler. */
export const compileArgs = (sierraFile: string, casmFile: string): string[] => [
  'compile-contract',
  '--sierra-path',
  sierraFile,
  '--output-path',
  casmFile,
];

export const isPartition = (flag: string): boolean => flag.startsWith('--partition=');

export const usesDeployableClasses = ({ snforgeFlags }: Pick<Options, 'snforgeFlags'>): boolean =>
  snforgeFlags.includes('--no-optimization');

const valueOf = (flags: readonly string[], name: string): string | undefined =>
  flags.find((flag) => flag.startsWith(`--${name}=`))?.split('=')[1];

/** The tests of `--partition I/N`, or all of them without it. snforge sorts the names, and takes every Nth. */
export function partitionOf(flags: readonly string[], names: readonly string[]): string[] {
  const [index = 1, total = 1] = valueOf(flags, 'partition')?.split('/').map(Number) ?? [];
  return names.toSorted().filter((_, position) => position % total === index - 1);
}

const DEFAULT_FUZZER_RUNS = '256';

export const fuzzerRunsOf = (flags: readonly string[], inManifest: string | undefined): string =>
  valueOf(flags, 'fuzzer-runs') ?? inManifest ?? DEFAULT_FUZZER_RUNS;

/** Which tests run, of those with and without `#[ignore]`. */
export function runsIgnored(flags: readonly string[]): 'none' | 'only' | 'also' {
  if (flags.includes('--ignored')) return 'only';
  return flags.includes('--include-ignored') ? 'also' : 'none';
}

/** What snforge counts gas from: a flag decides, then the manifest where that is obeyed. */
export function trackedResourceOf(
  flags: readonly string[],
  inManifest: string | undefined,
  version: string | null,
): string {
  const given = valueOf(flags, 'tracked-resource');
  const can = (feature: 'trackedResourceInManifest' | 'sierraGasByDefault'): boolean =>
    version === null || has('snforge', version, feature);
  const byDefault = can('sierraGasByDefault') ? 'sierra-gas' : 'cairo-steps';
  return given ?? (can('trackedResourceInManifest') ? inManifest : undefined) ?? byDefault;
}

/** A full name starts with its crate, so exact names tell which members need a test build. */
export function membersToTest(members: readonly Member[], { tests, exact }: TestFilter): Member[] {
  if (!exact) return [...members];
  const owners = tests.map((name) =>
    members.find(({ testCrates }) => testCrates.some((crate) => name.startsWith(`${crate}::`))),
  );
  return members.filter((member) => owners.includes(undefined) || owners.includes(member));
}
