import { join } from 'node:path';
import { usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import { cacheFolder } from '../../files/paths.ts';

export interface Release {
  readonly owner: string;
  readonly name: string;
  readonly tag: string;
  readonly program: string;
  /** The asset that lists checksums, where the project publishes one. */
  readonly checksums?: string;
}

export const RELEASES: readonly Release[] = [
  {
    owner: 'software-mansion',
    name: 'scarb',
    tag: 'v2.20.1',
    program: 'scarb',
    checksums: 'checksums.sha256',
  },
  { owner: 'foundry-rs', name: 'starknet-foundry', tag: 'v0.63.0', program: 'snforge' },
  {
    owner: 'software-mansion',
    name: 'universal-sierra-compiler',
    tag: 'v2.10.0',
    program: 'universal-sierra-compiler',
  },
];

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

export function assetUrl({ owner, name, tag }: Release, asset: string, env: Env): string {
  const host = (env.SCARB_TUNE_MIRROR || 'https://github.com').replace(/\/+$/, '');
  return `${host}/${owner}/${name}/releases/download/${tag}/${asset}`;
}

export const installFolder = ({ name, tag }: Release, env: Env): string =>
  join(cacheFolder(env), 'toolchain', `${name}-${tag}`);
