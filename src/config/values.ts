import { z } from 'zod';
import { MOST_SHARDS } from '../core/sweep/shards.ts';
import type { FlagName } from './flags.ts';

// A value comes as text from a flag, or as any TOML value. Each schema's description completes
// the sentence "--flag must be ...".

const MOST = 2 ** 32 - 1;

const lower = (value: unknown): unknown =>
  typeof value === 'string' ? value.trim().toLowerCase() : value;
const asText = (value: unknown): unknown =>
  typeof value === 'bigint' || typeof value === 'number' ? String(value) : value;

/** A comma may mark thousands or decimals, so it is not guessed at. */
function asNumber(value: unknown): unknown {
  const text = lower(asText(value));
  return typeof text === 'string' && /^\+?(\d+(_\d+)*\.?\d*|\.\d+)(e[+-]?\d+)?$/.test(text)
    ? Number(text.replaceAll('_', ''))
    : text;
}

const asList = (value: unknown): unknown[] =>
  [value]
    .flat()
    .map(asText)
    .flatMap((item) =>
      typeof item === 'string'
        ? item
            .split(',')
            .map((part) => part.trim())
            .filter(Boolean)
        : item,
    );

const whole = (least: number, most = MOST) =>
  z
    .preprocess(asNumber, z.int().min(least).max(most))
    .describe(`a whole number from ${least} to ${most}`);
const percent = (schema = z.number().min(0).max(1e6), bounds = 'of 0 or more') =>
  z
    .preprocess(
      (value) => asNumber(typeof value === 'string' ? value.replace(/\s*%\s*$/, '') : value),
      schema,
    )
    .describe(`a percentage ${bounds}, such as 2.5`);
const oneOf = <const T extends string>(...words: T[]) =>
  z.preprocess(lower, z.enum(words)).describe(`one of ${words.join(', ')}`);
const toggle = z
  .union([z.boolean(), z.preprocess(lower, z.stringbool({ truthy: ['true'], falsy: ['false'] }))])
  .describe('true or false');
const text = z.string().min(1).describe('a string that is not empty');
const name = z.string().regex(/^[^-]/);
const names = z.preprocess(asList, z.array(name)).describe('a list of names');
const limit = z
  .preprocess(asNumber, z.union([z.literal('none'), z.int().positive()]))
  .describe('a whole number above 0, or "none"');

const span = z.union([
  z.enum(['default', 'avoid']),
  z.literal('release').transform(() => 'default' as const),
  z
    .string()
    .regex(/^\d+(\s*\.\.=?\s*\d+)?$/)
    .transform((item) => item.split(/\.\.=?/).map(Number))
    .transform(([first = 0, last = first]) => ({ first, last }))
    .refine(({ first, last }) => first <= last && last <= MOST),
]);

/** From `TEST=W` texts, or from a table. */
const asWeights = (value: unknown): unknown =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
    ? Object.entries(value)
    : [value]
        .flat()
        .map((item) =>
          typeof item === 'string' ? item.split('=').map((part) => part.trim()) : item,
        );

/** From a list of `NAME` and `NAME=W`, or from a table. */
const asWeightedNames = (value: unknown): unknown =>
  typeof value === 'object' && value !== null && !Array.isArray(value)
    ? Object.entries(value)
    : asWeights(
        asList(value).map((item) =>
          typeof item === 'string' && !item.includes('=') ? `${item}=1` : item,
        ),
      );
const weight = z.preprocess(asNumber, z.number().min(0));

const ceiling = z.preprocess(asNumber, z.int().positive());

export const VALUES = {
  tests: names,
  budgets: z
    .record(
      z.string().regex(/^\w+(::\w+)*$/),
      z.union([z.strictObject({ felts: ceiling }), z.strictObject({ gas: ceiling })]),
    )
    .describe(
      'a table of entries such as Vault = { felts = 30000 } or "Token::transfer" = { gas = 950000 }',
    ),
  contracts: names,
  exact: toggle,
  skip: names,
  'skip-failing': toggle,
  scope: oneOf('contracts', 'project'),
  'fuzzer-seed': z
    .preprocess(
      asText,
      z
        .string()
        .trim()
        .regex(/^\d+$/)
        .transform(BigInt)
        .pipe(z.bigint().lt(2n ** 64n))
        .transform(String),
    )
    .describe('a whole number that fits in 64 bits'),

  'min-threshold': whole(0),
  'max-threshold': whole(0),
  step: whole(1),
  thresholds: z
    .preprocess((value) => asList(value).map(lower), z.array(span).min(1))
    .describe(
      'a list of thresholds, ascending ranges, "default" and "avoid", such as 0,2,10..40,avoid',
    ),
  search: oneOf('grid', 'refine', 'exhaustive'),
  budget: whole(2, 10_000),

  explain: toggle,
  split: toggle,
  functions: toggle,
  keep: names,
  'max-gas-growth': percent(),

  'max-declare-gas': limit,
  exempt: names,
  'max-contract-size': limit,
  'max-contract-program-len': limit,
  headroom: percent(z.number().min(0).lt(100), 'from 0 to under 100'),
  weight: z
    .preprocess(
      asWeights,
      z.array(z.tuple([name, weight]).transform(([test, weight]) => ({ test, weight }))),
    )
    .describe('a test and a number of 0 or more, such as test_swap=10'),
  'entry-points': z
    .preprocess(
      asWeightedNames,
      z
        .array(
          z
            .tuple([z.string().regex(/^\w+(::\w+)*$/), weight])
            .transform(([name, weight]) => ({ name, weight })),
        )
        .min(1),
    )
    .describe('a list of entry points with optional weights, such as transfer=20,Vault::deposit'),
  'max-validate-gas': limit,
  'max-l1-handler-gas': limit,
  'max-execute-gas': limit,
  calls: whole(0, 1e15),

  gas: toggle,
  size: toggle,
  apply: toggle,
  force: toggle,

  limits: toggle,
  update: toggle,
  baseline: text,
  since: name.describe('a git revision, such as origin/main'),
  accept: names,
  'l1-gas': toggle,
  against: name.describe('a git revision, such as origin/main'),
  tolerance: percent(),
  'gas-tolerance': percent(),
  'size-tolerance': percent(),
  strict: toggle,
  'size-only': toggle,
  'max-gap': percent(),

  profile: z.string().trim().min(1).describe("a profile's name"),
  release: toggle,
  dev: toggle,
  features: names,
  'all-features': toggle,
  'no-default-features': toggle,
  package: names,
  workspace: toggle,
  exclude: names,
  'manifest-path': text,

  'fuzzer-runs': whole(1),
  'exit-first': toggle,
  ignored: toggle,
  'include-ignored': toggle,
  'max-n-steps': whole(0),
  'tracked-resource': oneOf('sierra-gas', 'cairo-steps'),
  'no-optimization': toggle,
  partition: text,
  'detailed-resources': toggle,
  'save-trace-data': toggle,
  'build-profile': toggle,
  coverage: toggle,
  'run-native': toggle,
  'deterministic-output': toggle,
  'trace-verbosity': text,
  'trace-components': names,

  'max-threads': whole(1),
  color: oneOf('auto', 'always', 'never'),
  'gas-report': toggle,
  'rerun-failed': toggle,

  jobs: whole(1, 1024),
  // Node's timers take no more than 24 days.
  timeout: z
    .preprocess(asNumber, z.number().positive().max(2e6))
    .describe('a number of seconds above 0, up to 2000000'),
  shard: z
    .string()
    .regex(/^\d+\/\d+$/)
    .transform((shard) => shard.split('/').map(Number))
    .transform(([index = 0, total = 0]) => ({ index, total }))
    .refine(({ index, total }) => index >= 1 && index <= total && total <= MOST_SHARDS)
    .describe(`I/N with I from 1 to N and N up to ${MOST_SHARDS}, such as 2/4`),
  'no-cache': toggle,
  'no-fast-path': toggle,
  'keep-temp': toggle,
  'dry-run': toggle,

  format: oneOf('table', 'json', 'markdown', 'csv'),
  out: text,
  'no-chart': toggle,
  quiet: toggle,
  verbose: toggle,
} satisfies Record<FlagName | 'tests' | 'budgets', z.ZodType>;

export type SettingName = keyof typeof VALUES;

/** The checked values of one source: the flags, the environment or a manifest. */
export type Settings = { -readonly [Name in SettingName]?: z.output<(typeof VALUES)[Name]> };
