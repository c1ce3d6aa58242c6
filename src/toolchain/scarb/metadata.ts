import { z } from 'zod';
import { measureError } from '../../core/errors.ts';
import { strategySchema } from '../../core/strategy.ts';

const cfgSchema = z.array(z.union([z.string(), z.tuple([z.string(), z.string()])]));

const targetSchema = z.object({
  kind: z.string(),
  name: z.string(),
  source_path: z.string(),
  params: z.object({
    'test-type': z.string().optional(),
    'group-id': z.string().optional(),
    builtin: z.boolean().optional(),
    'build-external-contracts': z.array(z.string()).nullish(),
  }),
});
type Target = z.infer<typeof targetSchema>;

const packageSchema = z.object({
  id: z.string(),
  name: z.string(),
  version: z.string(),
  edition: z.string().nullish(),
  experimental_features: z.array(z.string()).default([]),
  root: z.string(),
  manifest_path: z.string(),
  dependencies: z.array(z.object({ name: z.string() })),
  targets: z.array(targetSchema),
  tool: z.record(z.string(), z.unknown()).nullish(),
});

const compilerConfigSchema = z.looseObject({
  enable_gas: z.boolean(),
  // Scarb moved the strategy from the second of these into the first.
  compiler_optimizations: z
    .union([
      z.literal('Disabled'),
      z.object({ Enabled: z.object({ inlining_strategy: strategySchema }) }),
    ])
    .optional(),
  inlining_strategy: strategySchema.optional(),
});

const unitSchema = z.object({
  package: z.string(),
  target: targetSchema,
  compiler_config: compilerConfigSchema.nullable(),
  cfg: cfgSchema,
  cairo_plugins: z
    .array(
      z.object({
        package: z.string(),
        component_dependency_id: z.string().nullish(),
        prebuilt_allowed: z.boolean().nullish(),
      }),
    )
    .default([]),
  components_data: z.array(
    z.object({
      id: z.string().nullish(),
      package: z.string(),
      name: z.string(),
      source_path: z.string(),
      cfg: cfgSchema.nullish(),
      dependencies: z.array(z.object({ id: z.string() })).nullish(),
    }),
  ),
});
export type Unit = z.infer<typeof unitSchema>;

const metadataSchema = z.object({
  app_exe: z.string().nullish(),
  app_version_info: z.object({ version: z.string(), cairo: z.object({ version: z.string() }) }),
  target_dir: z.string().nullish(),
  current_profile: z.string(),
  profiles: z.array(z.string()),
  workspace: z.object({
    manifest_path: z.string(),
    root: z.string(),
    members: z.array(z.string()),
  }),
  packages: z.array(packageSchema),
  compilation_units: z.array(unitSchema),
});
export type Metadata = z.infer<typeof metadataSchema>;

export const METADATA_ARGS = ['metadata', '--format-version', '1'];

/** Warnings share the stream, and come before the document. */
export function documentIn(stdout: string): unknown {
  const text = stdout.slice(stdout.search(/^\{/m), stdout.lastIndexOf('}') + 1);
  // A seed has 64 bits, more than a parsed number keeps.
  return JSON.parse(text.replace(/("fuzzer_seed":\s*)(\d+)/g, '$1"$2"'));
}

export function parseMetadata(stdout: string): Metadata {
  try {
    return metadataSchema.parse(documentIn(stdout));
  } catch (error) {
    throw measureError(
      'Cannot read what `scarb metadata` printed.',
      'Use a Scarb version that scarb-tune supports: `scarb-tune setup` installs one.',
      error instanceof z.ZodError ? z.prettifyError(error) : '',
    );
  }
}

/** A test target's files go by its group's name, where it has one. */
export const testTargetName = ({ name, params }: Target): string => params['group-id'] ?? name;

export const membersOf = ({ packages, workspace }: Metadata): Metadata['packages'] =>
  packages.filter(({ id }) => workspace.members.includes(id));

/** What Scarb compiles for the contract targets of these packages. */
export function contractUnits(metadata: Metadata, packages: readonly { name: string }[]): Unit[] {
  const ids = membersOf(metadata)
    .filter((member) => packages.some(({ name }) => name === member.name))
    .map(({ id }) => id);
  return metadata.compilation_units.filter(
    (unit) => unit.target.kind === 'starknet-contract' && ids.includes(unit.package),
  );
}

/** The packages of macros that are written in Rust, and not built into Scarb. */
export const rustMacros = ({ packages }: Metadata): Metadata['packages'] =>
  packages.filter(({ targets }) =>
    targets.some(({ kind, params }) => kind === 'cairo-plugin' && !params.builtin),
  );

/** The project's Rust macros other than snforge's, which only makes tests. */
export const contractMacros = (metadata: Metadata): Metadata['packages'] =>
  rustMacros(metadata).filter(({ name }) => !name.startsWith('snforge_scarb_plugin'));

export const usesRustMacros = (metadata: Metadata): boolean => contractMacros(metadata).length > 0;
