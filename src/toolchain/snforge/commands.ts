import { lastSegment, type TestFilter } from '../../core/names.ts';
import type { Options } from '../../core/options.ts';
import { packageArgs } from '../scarb/commands.ts';
import type { Member } from '../scarb/project.ts';
import type { SourceFacts } from '../sources.ts';
import { has } from '../versions.ts';

interface TestRun {
  readonly members: readonly Member[];
  readonly version: string;
  readonly seed: string;
  readonly threads: number;
  readonly gasReport: boolean;
}

/** snforge takes one filter, so several need a run each. */
export function testArgs(filter: string | undefined, options: Options, run: TestRun): string[] {
  return [
    'test',
    ...(filter === undefined ? [] : [filter, ...(options.exact ? ['--exact'] : [])]),
    `--profile=${options.profile}`,
    ...packageArgs(options, run.members),
    `--fuzzer-seed=${run.seed}`,
    ...(run.gasReport && has('snforge', run.version, 'gasReport') ? ['--gas-report'] : []),
    ...(has('snforge', run.version, 'maxThreads')
      ? [`--max-threads=${options.maxThreads ?? run.threads}`]
      : []),
    ...options.skip.map((text) => `--skip=${text}`),
    ...options.snforgeFlags,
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

export const usesDeployableClasses = ({ snforgeFlags }: Options): boolean =>
  snforgeFlags.includes('--no-optimization');

/** A full name starts with its crate, so exact names tell which members need a test build. */
export function membersToTest(members: readonly Member[], { tests, exact }: TestFilter): Member[] {
  const tested = members.filter((member) => member.usesSnforge);
  if (!exact) return tested;
  const owners = tests.map((name) =>
    tested.find(({ testCrates }) => testCrates.some((crate) => name.startsWith(`${crate}::`))),
  );
  return owners.includes(undefined) ? tested : tested.filter((member) => owners.includes(member));
}

function commonPrefix(a: string, b: string): string {
  return b.startsWith(a) ? a : commonPrefix(a.slice(0, -1), b);
}

/**
 * The value for SNFORGE_TEST_FILTER, under which only tests whose function name holds it are
 * compiled. There is none if a filter could select a test by its module, or by a generated name.
 */
export function compileFilter(
  { tests, exact }: TestFilter,
  members: readonly Member[],
  facts: SourceFacts,
): string | undefined {
  const texts = tests.map(lastSegment);
  const scopes = [...facts.modules, ...members.flatMap((member) => member.testCrates)];
  const byFunction = (text: string): boolean =>
    /^\w+$/.test(text) && (exact || !scopes.some((scope) => scope.includes(text)));
  if (texts.length === 0 || facts.fuzzedCases || !texts.every(byFunction)) return undefined;
  return texts.reduce(commonPrefix) || undefined;
}
