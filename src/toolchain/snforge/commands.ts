import type { TestFilter } from '../../core/names.ts';
import type { Options } from '../../core/options.ts';
import { packageArgs } from '../scarb/commands.ts';
import type { Member } from '../scarb/project.ts';
import { has } from '../versions.ts';

export type TestFlags = Pick<Options, 'profile' | 'features' | 'snforgeFlags' | keyof TestFilter>;

interface TestRun {
  readonly members: readonly Member[];
  readonly version: string;
  readonly seed: string;
  readonly threads: number;
  readonly gasReport: boolean;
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
    ...(run.gasReport && has('snforge', run.version, 'gasReport') ? ['--gas-report'] : []),
    ...(has('snforge', run.version, 'maxThreads') ? [`--max-threads=${run.threads}`] : []),
    ...flags.skip.map((text) => `--skip=${text}`),
    ...flags.snforgeFlags.filter((flag) => !run.isNarrowed || !isPartition(flag)),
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
