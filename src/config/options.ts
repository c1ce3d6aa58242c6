import { join } from 'node:path';
import { BASELINE_FILE } from '../core/baseline.ts';
import { usageError } from '../core/errors.ts';
import { NETWORK_BYTES, NETWORK_FELTS } from '../core/limits.ts';
import { unique } from '../core/lists.ts';
import type { Env, Options } from '../core/options.ts';
import type { Goal } from '../core/report.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { argumentsOf, snforgeFlagsOf } from './arguments.ts';
import { type CommandLine, FLAGS } from './flags.ts';
import { selectionOf } from './selection.ts';
import { fromEnv, fromManifest, overlay } from './settings.ts';
import { strategiesOf } from './strategies.ts';
import type { Settings } from './values.ts';

function requireCoherent(settings: Settings, flags: Settings, apply: Goal | undefined): void {
  const refuse = (broken: unknown, cause: string, fix: string): void => {
    if (broken) throw usageError(cause, fix);
  };
  refuse(
    settings.exact && !settings.tests?.length,
    '--exact needs a test name.',
    'Name a test in full, or leave --exact out.',
  );
  refuse(
    settings.apply && settings.calls === undefined,
    '--apply needs --calls.',
    'Say how many calls you expect, or use --gas or --size.',
  );
  refuse(
    flags.budget && settings.search !== 'refine',
    '--budget is for --search refine.',
    'Add --search refine, or leave it out.',
  );
  refuse(
    settings.shard && settings.search === 'refine',
    '--search refine cannot be sharded: each round depends on the last.',
    'Shard a grid, a list or --search exhaustive.',
  );
  refuse(
    settings.shard && apply,
    'A shard names no winner to apply.',
    'Merge the shards with `scarb-tune report`, then apply with --thresholds and the winner.',
  );
}

/** A flag beats the environment, which beats the member's `[tool.tune]`, which beats the root's. */
export function resolveOptions(
  line: CommandLine,
  flags: Settings,
  env: Env,
  project: Project,
): Options {
  const member = project.members.find(
    ({ root }) => root === project.folder && root !== project.root,
  );
  const given = overlay(fromEnv(env), flags);
  const stored = [project.manifest, ...(member ? [member.manifest] : [])]
    .map(fromManifest)
    .reduce(overlay);
  const applies = (name: string): boolean =>
    FLAGS.find((flag) => flag.name === name)?.commands.includes(line.command) ?? true;
  const settings: Settings = Object.fromEntries(
    Object.entries(overlay(stored, given)).filter(([name]) => applies(name)),
  );
  const apply =
    (['gas', 'size'] as const).find((goal) => settings[goal]) ??
    (settings.apply ? 'lifetime' : undefined);
  requireCoherent(settings, flags, apply);

  const limit = (value: number | 'none'): number | null => (value === 'none' ? null : value);
  const felts = limit(settings['max-contract-program-len'] ?? NETWORK_FELTS);
  const bytes = limit(settings['max-contract-size'] ?? NETWORK_BYTES);
  const { tolerance = 0 } = settings;
  const narrowed = [
    flags.tests,
    flags.skip,
    flags.package,
    flags.exclude,
    flags['size-only'],
    member,
  ].some(Boolean);

  return {
    ...selectionOf(settings, project),
    tests: unique(settings.tests ?? []),
    exact: settings.exact ?? false,
    skip: settings.skip ?? [],
    narrowed,
    contracts: unique(settings.contracts ?? []),
    scope: settings.scope,
    seed: settings['fuzzer-seed'],
    snforgeFlags: snforgeFlagsOf(line, settings),
    maxThreads: settings['max-threads'],

    search: settings.search ?? 'grid',
    strategies: strategiesOf(settings),
    budget: settings.budget ?? 25,
    shard: settings.shard ?? null,

    limits: { sierraFelts: felts, casmFelts: felts, sierraBytes: bytes, casmBytes: bytes },
    headroom: settings.headroom ?? 0,
    weights: settings.weight ?? [],
    lenientWeights: narrowed && !flags.weight,
    calls: settings.calls ?? null,
    apply,
    force: settings.force ?? false,

    jobs: settings.jobs,
    timeoutSeconds: settings.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    cache: !settings['no-cache'],
    fastPath: !settings['no-fast-path'],
    keepTemp: settings['keep-temp'] ?? false,
    dryRun: settings['dry-run'] ?? false,

    ...outputOf(settings),
    out: settings.out ?? join(project.targetDir, 'tune'),

    baseline: settings.baseline ?? stored.baseline ?? join(project.root, BASELINE_FILE),
    update: settings.update ?? false,
    tolerance: {
      gas: settings['gas-tolerance'] ?? tolerance,
      size: settings['size-tolerance'] ?? tolerance,
    },
    strict: settings.strict ?? false,
    sizeOnly: settings['size-only'] ?? false,
    maxGap: settings['max-gap'],

    arguments: argumentsOf(line, given),
  };
}

export const DEFAULT_TIMEOUT_SECONDS = 1800;

export const outputOf = (settings: Settings): Pick<Options, 'format' | 'chart' | 'verbosity'> => ({
  format: settings.format ?? 'table',
  chart: !settings['no-chart'],
  verbosity: settings.quiet ? 'quiet' : settings.verbose ? 'verbose' : 'normal',
});
