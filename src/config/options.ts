import { join } from 'node:path';
import {
  NETWORK_EXECUTE_GAS,
  NETWORK_L1_HANDLER_GAS,
  NETWORK_VALIDATE_GAS,
} from '../core/calls/caps.ts';
import { usageError } from '../core/errors.ts';
import { BASELINE_FILE } from '../core/gate/baseline.ts';
import type { Revision } from '../core/gate/revision.ts';
import { type Limits, NETWORK_BYTES, NETWORK_DECLARE_GAS, NETWORK_FELTS } from '../core/limits.ts';
import { unique } from '../core/lists.ts';
import type { Env, Options, ProfileChoice } from '../core/options.ts';
import type { Goal } from '../core/report.ts';
import type { Member, Project } from '../toolchain/scarb/project.ts';
import { argumentsOf, snforgeFlagsOf } from './arguments.ts';
import { type CommandLine, FLAGS } from './flags.ts';
import { profileIn, selectionOf } from './selection.ts';
import { fromEnv, fromManifest, overlay } from './settings.ts';
import { hasOpenRange, strategiesOf } from './strategies.ts';
import { flagsLacking } from './test-script.ts';
import type { Settings } from './values.ts';

const DEFAULT_BUDGETS = { functions: 60, split: 4 };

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
    flags['entry-points'] && flags['size-only'] && !flags.explain && !flags.split,
    '--entry-points needs the tests, and --size-only runs none.',
    'Keep one.',
  );
  refuse(
    flags.budget && settings.search !== 'refine' && !settings.functions && !settings.split,
    '--budget is for --search refine, --functions and --split.',
    'Add one of them, or leave it out.',
  );
  refuse(
    flags['max-gas-growth'] !== undefined && !settings.functions,
    '--max-gas-growth is for --functions.',
    'Add --functions, or leave it out.',
  );
  refuse(
    flags.keep && !settings.functions && !settings.explain && !settings.split,
    '--keep is for --functions, --explain and --split.',
    'Add one of them, or leave it out.',
  );
  refuse(
    (flags.against ?? flags.since) && flags.baseline,
    `--${flags.since ? 'since' : 'against'} and --baseline cannot be used together.`,
    'Keep one.',
  );
  refuse(
    settings.shard && settings.search === 'refine',
    '--search refine cannot be sharded: each round depends on the last.',
    'Shard a grid, a list or --search exhaustive.',
  );
  refuse(
    settings.shard && apply,
    'One shard has only part of the results, so it has no winner to apply.',
    'Merge the shards with `scarb-tune report`, then apply with --thresholds and the winner.',
  );
}

function limitsOf(settings: Settings): Limits {
  const limit = (value: number | 'none'): number | null => (value === 'none' ? null : value);
  const felts = limit(settings['max-contract-program-len'] ?? NETWORK_FELTS);
  const bytes = limit(settings['max-contract-size'] ?? NETWORK_BYTES);
  // Whoever allows more felts than Starknet does is not bound by its blocks either.
  const block = felts === null || felts > NETWORK_FELTS ? 'none' : NETWORK_DECLARE_GAS;
  const declareGas = limit(settings['max-declare-gas'] ?? block);
  const validateGas = limit(settings['max-validate-gas'] ?? NETWORK_VALIDATE_GAS);
  return {
    sierraFelts: felts,
    casmFelts: felts,
    sierraBytes: bytes,
    casmBytes: bytes,
    declareGas,
    validateGas,
    l1HandlerGas: limit(settings['max-l1-handler-gas'] ?? NETWORK_L1_HANDLER_GAS),
    executeGas: limit(settings['max-execute-gas'] ?? NETWORK_EXECUTE_GAS),
    budgets:
      settings.budgets &&
      Object.entries(settings.budgets).map(([name, budget]) => ({ name, ...budget })),
  };
}

const memberOf = ({ members, folder, root }: Project): Member | undefined =>
  members.find((member) => member.root === folder && member.root !== root);

/** The member's `[tool.tune]` over the root's. */
function storedSettings(project: Project): Settings {
  const member = memberOf(project);
  return [project.manifest, ...(member ? [member.manifest] : [])].map(fromManifest).reduce(overlay);
}

/** The profile that the user has chosen, if any. */
export function chosenProfile(
  flags: Settings,
  env: Env,
  project: Project,
): ProfileChoice | undefined {
  const sources = {
    'it was asked for': flags,
    'SCARB_PROFILE names it': fromEnv(env),
    '[tool.tune] names it': storedSettings(project),
  };
  return Object.entries(sources).flatMap(([reason, settings]) => {
    const profile = profileIn(settings);
    return profile === undefined ? [] : { profile, reason };
  })[0];
}

export const baselinePath = (flags: Settings, project: Project): string =>
  flags.baseline ?? storedSettings(project).baseline ?? join(project.root, BASELINE_FILE);

/** A flag beats the environment, which beats `[tool.tune]`. */
export function resolveOptions(
  line: CommandLine,
  flags: Settings,
  env: Env,
  project: Project,
  profile: ProfileChoice,
): Options {
  const given = overlay(fromEnv(env), flags);
  const stored = storedSettings(project);
  const applies = (name: string): boolean =>
    FLAGS.find((flag) => flag.name === name)?.commands.includes(line.command) ?? true;
  const settings: Settings = Object.fromEntries(
    Object.entries(overlay(stored, given)).filter(([name]) => applies(name)),
  );
  const apply =
    (['gas', 'size'] as const).find((goal) => settings[goal]) ??
    (settings.apply ? 'lifetime' : undefined);
  requireCoherent(settings, flags, apply);

  // `size-only` in `[tool.tune]` applies only to the gate. A sweep still measures gas.
  const sizeOnly =
    settings.limits || ((line.command === 'check' ? settings : flags)['size-only'] ?? false);
  const selection = selectionOf(settings, project, profile);
  const { tolerance = 0 } = settings;
  // The gate's sweep stays in the usual range, so that a gate which passes does not start to fail.
  const highThresholds = line.command === 'sweep' && hasOpenRange(settings);
  const mode =
    (['split', 'explain', 'functions'] as const).find((name) => settings[name]) ?? 'sweep';
  const narrowed = [
    flags.tests,
    flags.skip,
    flags.package,
    flags.exclude,
    flags.partition,
    flags.ignored,
    flags['size-only'],
    memberOf(project),
  ].some(Boolean);

  return {
    ...selection,
    profileReason: profile.reason,
    tests: unique(settings.tests ?? []),
    exact: settings.exact ?? false,
    skip: settings.skip ?? [],
    narrowed,
    skipFailing: settings['skip-failing'] ?? false,
    contracts: unique(settings.contracts ?? []),
    scope: settings.scope,
    seed: settings['fuzzer-seed'],
    snforgeFlags: snforgeFlagsOf(line, settings),
    maxThreads: settings['max-threads'],

    search: settings.search ?? 'grid',
    // --functions starts from the grid, and then searches by itself.
    strategies: strategiesOf(settings.functions ? { ...settings, search: 'grid' } : settings),
    listed: settings.thresholds !== undefined,
    budget:
      mode === 'functions' || mode === 'split'
        ? (flags.budget ?? DEFAULT_BUDGETS[mode])
        : (settings.budget ?? (highThresholds ? 33 : 25)),
    highThresholds,
    shard: settings.shard ?? null,
    mode,
    keep: settings.keep ?? [],
    maxGasGrowth: settings['max-gas-growth'],

    limits: limitsOf(settings),
    exempt: unique(settings.exempt ?? []),
    lenientExempt: !flags.exempt,
    headroom: settings.headroom ?? 0,
    weights: settings.weight ?? [],
    lenientWeights: narrowed && !flags.weight,
    // `--explain` and `--split` run no tests, and use the names to keep these calls out of a plan.
    entryPoints:
      sizeOnly && !settings.explain && !settings.split ? [] : (settings['entry-points'] ?? []),
    lenientEntryPoints: narrowed && !flags['entry-points'],
    calls: settings.calls ?? null,
    apply,
    force: settings.force ?? false,

    jobs: settings.jobs,
    timeoutSeconds: settings.timeout ?? DEFAULT_TIMEOUT_SECONDS,
    cache: !settings['no-cache'],
    takesShortcuts: !settings['no-fast-path'],
    keepTemp: settings['keep-temp'] ?? false,
    dryRun: settings['dry-run'] ?? false,

    ...outputOf(settings),
    out: settings.out ?? join(project.targetDir, 'tune'),

    baseline: baselinePath(flags, project),
    revision: revisionOf(settings),
    update: settings.update ?? false,
    limitsOnly: settings.limits ?? false,
    tolerance: {
      gas: settings['gas-tolerance'] ?? tolerance,
      size: settings['size-tolerance'] ?? tolerance,
    },
    strict: settings.strict ?? false,
    l1Gas: settings['l1-gas'] ?? false,
    accepted: settings.accept ?? [],
    sizeOnly,
    maxGap: settings['max-gap'],

    commandLine: ['scarb-tune', ...line.words],
    scriptFlags: sizeOnly ? [] : flagsLacking(project, selection, settings),
    arguments: argumentsOf(line, given),
  };
}

export function revisionOf({ since, against }: Settings): Revision | undefined {
  if (since !== undefined) return { flag: 'since', ref: since };
  return against === undefined ? undefined : { flag: 'against', ref: against };
}

export const DEFAULT_TIMEOUT_SECONDS = 1800;

export const outputOf = (settings: Settings): Pick<Options, 'format' | 'chart' | 'verbosity'> => ({
  format: settings.format ?? 'table',
  chart: !settings['no-chart'],
  verbosity: settings.quiet ? 'quiet' : settings.verbose ? 'verbose' : 'normal',
});
