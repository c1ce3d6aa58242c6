import { join, resolve } from 'node:path';
import { usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { cacheFolder } from '../../files/paths.ts';

export interface Release {
  readonly owner: string;
  /** The name of the repository, and of the tool in asdf and mise. */
  readonly name: string;
  readonly tag: string;
  readonly program: string;
  /** The asset that lists checksums, where the project publishes one. */
  readonly checksums?: string;
}

/** What `setup` installs where a project pins nothing. */
export const RELEASES: Readonly<Record<'scarb' | 'snforge' | 'sierraCompiler', Release>> = {
  scarb: {
    owner: 'software-mansion',
    name: 'scarb',
    tag: 'v2.20.1',
    program: 'scarb',
    checksums: 'checksums.sha256',
  },
  snforge: { owner: 'foundry-rs', name: 'starknet-foundry', tag: 'v0.63.0', program: 'snforge' },
  sierraCompiler: {
    owner: 'software-mansion',
    name: 'universal-sierra-compiler',
    tag: 'v2.10.0',
    program: 'universal-sierra-compiler',
  },
};

export interface Platform {
  readonly os: string;
  readonly cpu: string;
  readonly musl: boolean;
}

const CPUS: Record<string, string> = { x64: 'x86_64', arm64: 'aarch64' };

export function archiveName({ name, tag }: Release, { os, cpu, musl }: Platform): string {
  const systems: Record<string, string> = {
    darwin: 'apple-darwin',
    linux: `unknown-linux-${musl ? 'musl' : 'gnu'}`,
  };
  if (!CPUS[cpu] || !systems[os]) {
    throw usageError(
      `There is no official toolchain for ${os} on ${cpu}.`,
      'Use Linux or macOS on x86-64 or ARM64; on Windows, run inside WSL.',
    );
  }
  return `${name}-${tag}-${CPUS[cpu]}-${systems[os]}.tar.gz`;
}

/** Below github.com, or below a mirror. */
export const assetPath = ({ owner, name, tag }: Release, asset: string): string =>
  `/${owner}/${name}/releases/download/${tag}/${asset}`;

export const toolchainFolder = (env: Env): string => resolve(cacheFolder(env), 'toolchain');

export const installFolder = ({ name, tag }: Release, env: Env): string =>
  join(toolchainFolder(env), `${name}-${tag}`);

export const installedProgram = (release: Release, env: Env): string =>
  join(installFolder(release, env), 'bin', release.program);
