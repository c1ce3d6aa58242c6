import { dirname, resolve } from 'node:path';
import { usageError } from '../core/errors.ts';
import { nearest } from '../core/names.ts';
import type { Env } from '../core/options.ts';
import type { Manifest } from '../toolchain/manifest/read.ts';
import { tuneTable } from '../toolchain/manifest/settings.ts';
import { isStartedByScarb } from '../toolchain/tools.ts';
import { type CommandLine, FLAGS, MEASURING } from './flags.ts';
import { type SettingName, type Settings, VALUES } from './values.ts';

type Raw = Readonly<Record<string, unknown>>;

/** In each row, settings of one side rule out those of the other sides. */
const CONFLICTING_FLAGS: readonly (readonly SettingName[][])[] = [
  [['gas'], ['size'], ['apply']],
  [['profile'], ['release'], ['dev']],
  [['thresholds'], ['min-threshold', 'max-threshold', 'step', 'search']],
  [['all-features'], ['no-default-features']],
  [['package'], ['workspace']],
  [['ignored'], ['include-ignored']],
  [['exact'], ['partition']],
  [['size-only'], ['max-gap', 'gas', 'apply', 'max-gas-growth']],
  [['explain'], ['functions', 'gas', 'size', 'apply', 'shard']],
  [['split'], ['functions', 'gas', 'size', 'apply', 'shard', 'thresholds']],
  [['functions'], ['shard']],
  [['since'], ['against'], ['update']],
  [['accept'], ['update']],
  [
    ['limits'],
    ['since', 'against', 'update', 'baseline', 'accept', 'strict', 'max-gap', 'tests', 'exact'],
  ],
  [['quiet'], ['verbose']],
];

const isSet = (settings: Settings, name: SettingName): boolean =>
  settings[name] !== undefined && settings[name] !== false && settings[name] !== 'grid';

const conflictsOf = (name: SettingName): SettingName[] =>
  CONFLICTING_FLAGS.filter((row) => row.flat().includes(name)).flatMap((row) =>
    row.filter((side) => !side.includes(name)).flat(),
  );

const namesIn = (settings: Settings): SettingName[] =>
  (Object.keys(settings) as SettingName[]).filter((name) => isSet(settings, name));

const shown = (value: unknown): string =>
  JSON.stringify(
    Array.isArray(value) && value.length === 1 ? value[0] : value,
    (_, item: unknown) => (typeof item === 'bigint' ? Number(item) : item),
  ).slice(0, 80);

/** Checks one source, and lists all its faults at once. */
export function checkSettings(
  raw: Raw,
  label: (name: string) => string,
  fix: string,
  faults: string[] = [],
): Settings {
  const entries = Object.entries(raw).flatMap(([name, value]) => {
    const schema = VALUES[name as SettingName];
    const parsed = schema.safeParse(value);
    if (!parsed.success)
      faults.push(`${label(name)} must be ${schema.description ?? ''}, not ${shown(value)}.`);
    return parsed.success ? [[name, parsed.data] as const] : [];
  });
  const settings = Object.fromEntries(entries) as Settings;
  for (const name of namesIn(settings)) {
    for (const conflicting of conflictsOf(name).filter(
      (other) => other > name && isSet(settings, other),
    )) {
      faults.push(`${label(name)} and ${label(conflicting)} cannot be used together: keep one.`);
    }
  }
  if (faults.length > 0) throw usageError(faults.join('\n'), fix);
  return settings;
}

function withPaths(settings: Settings, base: string): Settings {
  const { out, baseline } = settings;
  return {
    ...settings,
    ...(out && { out: resolve(base, out) }),
    ...(baseline && { baseline: resolve(base, baseline) }),
  };
}

export function fromFlags({ command, flags, operands }: CommandLine, cwd: string): Settings {
  const raw = {
    ...flags,
    ...(MEASURING.includes(command) && operands.length > 0 && { tests: operands }),
  };
  const help = command === 'sweep' ? 'scarb-tune --help' : `scarb-tune ${command} --help`;
  return withPaths(
    checkSettings(
      raw,
      (name) => (name === 'tests' ? 'TEST' : `--${name}`),
      `Correct the command line; \`${help}\` lists the flags.`,
    ),
    cwd,
  );
}

const VARIABLES: Partial<Record<SettingName, string>> = {
  profile: 'SCARB_PROFILE',
  features: 'SCARB_FEATURES',
  'all-features': 'SCARB_ALL_FEATURES',
  'no-default-features': 'SCARB_NO_DEFAULT_FEATURES',
  'fuzzer-seed': 'SNFORGE_FUZZER_SEED',
};

export function fromEnv(env: Env): Settings {
  // `scarb tune` sets SCARB_PROFILE to `dev` whether or not anyone asked, so that says nothing.
  const isScarbsOwn = env.SCARB_PROFILE === 'dev' && isStartedByScarb(env);
  const given = Object.entries(VARIABLES)
    .map(([name, variable]) => [name, env[variable]] as const)
    .filter(([name, value]) => value && value !== 'false' && !(name === 'profile' && isScarbsOwn));
  return checkSettings(
    Object.fromEntries(given),
    (name) => VARIABLES[name as SettingName] ?? name,
    'Correct the variable, or unset it.',
  );
}

export function fromManifest(manifest: Manifest): Settings {
  const keys = [
    'tests',
    'budgets',
    ...FLAGS.filter(({ flagOnly }) => !flagOnly).map(({ name }) => name),
  ];
  const raw: Record<string, unknown> = {};
  const faults: string[] = [];
  for (const [key, value] of Object.entries(tuneTable(manifest))) {
    const flag = FLAGS.find(({ name, alias }) => key === name || key === alias);
    if (flag?.flagOnly)
      faults.push(`${key} cannot be set in [tool.tune]: pass --${key} as a flag.`);
    else if (flag ?? keys.includes(key)) raw[flag?.name ?? key] = value;
    else
      faults.push(`[tool.tune] has no key "${key}": did you mean "${nearest(key, keys).join()}"?`);
  }
  // In a member, `tune.workspace = true` is Scarb's way to take the workspace's table.
  if (raw.workspace === true && !('workspace' in manifest.table) && Object.keys(raw).length === 1)
    delete raw.workspace;
  const settings = checkSettings(
    raw,
    (name) => `${name} in [tool.tune]`,
    `Correct it in ${manifest.path}`,
    faults,
  );
  return withPaths(settings, dirname(manifest.path));
}

/** A setting from above also takes away those below that would contradict or outrank it. */
export function overlay(below: Settings, above: Settings): Settings {
  const beaten: SettingName[] = namesIn(above).flatMap(conflictsOf);
  if (above.search ?? (above.budget && !above.functions)) beaten.push('thresholds');
  if (above.tolerance !== undefined) beaten.push('gas-tolerance', 'size-tolerance');
  // The stored lists say what to sweep. They must not narrow the limits check, or pick what is explained.
  if (above.limits) beaten.push('contracts');
  if (above.explain) beaten.push('thresholds');
  if (above.tests && below.tests) beaten.push('exact');
  const kept = Object.entries(below).filter(([name]) => !beaten.includes(name as SettingName));
  const budgets = below.budgets &&
    above.budgets && { budgets: { ...below.budgets, ...above.budgets } };
  return { ...(Object.fromEntries(kept) as Settings), ...above, ...budgets };
}
