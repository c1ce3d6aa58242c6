import { measureError, usageError } from '../../core/errors.ts';
import { unique } from '../../core/lists.ts';
import type { Env } from '../../core/options.ts';
import type { Strategy } from '../../core/strategy.ts';
import { tableAt } from '../manifest/read.ts';
import { membersOf, type Metadata } from './metadata.ts';

/** What the measured profile makes of the project, as Scarb itself resolves it. */
export interface ProfileSettings {
  readonly current: Strategy;
  readonly skipsOptimizations: boolean;
  /** Coverage or the debugger is set up, and both need `avoid`. */
  readonly needsAvoid: boolean;
  readonly seed: string | undefined;
  /** As the selected members set it, if they do. */
  readonly trackedResource: string | undefined;
  readonly fuzzerRuns: string | undefined;
  /** Each fork's name, with the block that it reads. Its URL can hold a secret. */
  readonly forks: readonly string[];
  /** The compiler's switches that change gas and size, by their names in a manifest. */
  readonly switches: Readonly<Record<string, boolean>>;
}

const DEBUG_SETTINGS = [
  'add_statements_code_locations_debug_info',
  'add_statements_functions_debug_info',
  'add_functions_debug_info',
];

const configOf = (metadata: Metadata) =>
  metadata.compilation_units.find((unit) => unit.compiler_config)?.compiler_config;

export function strategyOf(metadata: Metadata): Strategy | undefined {
  const config = configOf(metadata);
  const optimizations = config?.compiler_optimizations;
  if (optimizations === 'Disabled') return 'avoid';
  return optimizations?.Enabled.inlining_strategy ?? config?.inlining_strategy;
}

export function readProfileSettings(
  metadata: Metadata,
  packages: readonly string[],
  env: Env,
): ProfileSettings {
  const config = configOf(metadata);
  if (!config) throw usageError('The project has no Cairo package.', 'Run in a Cairo project.');
  if (!config.enable_gas) {
    throw usageError(
      `The ${metadata.current_profile} profile has enable-gas = false, so it has no gas and no contracts.`,
      'Remove that setting, or choose another profile with --profile.',
    );
  }
  const current = strategyOf(metadata);
  if (current === undefined) {
    throw measureError(
      `Scarb ${metadata.app_version_info.version} does not report its inlining strategy.`,
      'Use a Scarb version that scarb-tune supports: `scarb-tune setup` installs one.',
    );
  }

  const snforge = membersOf(metadata)
    .filter(({ name }) => packages.includes(name))
    .map(({ tool }) => tableAt(tool, 'snforge'));
  const values = (key: string): string[] =>
    snforge
      .map((table) => table[key])
      .filter((value) => typeof value === 'string' || typeof value === 'number')
      .map(String)
      // snforge reads `$NAME` and `${NAME}` from the environment.
      .map((value) => (value.startsWith('$') ? (env[value.replace(/[${}]/g, '')] ?? '') : value));
  return {
    current,
    skipsOptimizations: config.compiler_optimizations === 'Disabled',
    needsAvoid:
      DEBUG_SETTINGS.some((key) => config[key] ?? config[`unstable_${key}`]) ||
      snforge.some((table) => table.coverage),
    seed: values('fuzzer_seed').find((seed) => /^\d+$/.test(seed)),
    trackedResource: unique(values('tracked_resource')).sort().join(', ') || undefined,
    fuzzerRuns: unique(values('fuzzer_runs')).sort().join(', ') || undefined,
    forks: unique(
      snforge
        .flatMap(({ fork }): unknown[] => (Array.isArray(fork) ? fork : []))
        .map((fork) =>
          [tableAt(fork).name, ...Object.values(tableAt(fork, 'block_id'))].join(' at '),
        ),
    ).sort(),
    switches: {
      'panic-backtrace': config.panic_backtrace === true,
      'unsafe-panic': config.unsafe_panic === true,
      'skip-optimizations': config.compiler_optimizations === 'Disabled',
    },
  };
}
