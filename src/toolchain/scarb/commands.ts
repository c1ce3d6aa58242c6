import type { Env, Features, Options } from '../../core/options.ts';
import { METADATA_ARGS } from './metadata.ts';
import type { Member } from './project.ts';

export type Selection = Pick<Options, 'profile' | 'features'>;

/** Scarb refuses a feature that none of the packages has, and a build may take only some of them. */
function featureArgs({ named, all, noDefault }: Features, members: readonly Member[]): string[] {
  const known = named.filter((feature) =>
    members.some((member) => member.features.includes(feature)),
  );
  return [
    ...(known.length > 0 ? [`--features=${known.join(',')}`] : []),
    ...(all ? ['--all-features'] : []),
    ...(noDefault ? ['--no-default-features'] : []),
  ];
}

export const packageArgs = ({ features }: Selection, members: readonly Member[]): string[] => [
  `--package=${members.map(({ name }) => name).join(',')}`,
  ...featureArgs(features, members),
];

export const metadataArgs = (
  { profile, features }: Selection,
  members: readonly Member[],
): string[] => [`--profile=${profile}`, ...METADATA_ARGS, ...featureArgs(features, members)];

const TARGETS = {
  /** Naming the kind skips `[lib]`, which can be half of the work. */
  contracts: ['--target-kinds=starknet-contract'],
  /** Before Scarb 2.14, `--target-kinds=test` builds nothing and succeeds. */
  tests: ['--test'],
  all: [],
};

export const buildArgs = (
  targets: keyof typeof TARGETS,
  selection: Selection,
  members: readonly Member[],
): string[] => [
  `--profile=${selection.profile}`,
  'build',
  ...TARGETS[targets],
  ...packageArgs(selection, members),
];

export const buildScriptArgs = ({ profile }: Selection, member: string): string[] => [
  `--profile=${profile}`,
  'run',
  `--package=${member}`,
  'build',
];

/** Writing Scarb's incremental cache pays only if a later target or build reads it. */
export const incrementalEnv = (isRead: boolean): Env => ({ SCARB_INCREMENTAL: isRead ? '1' : '0' });
