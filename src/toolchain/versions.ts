import satisfies from 'semver/functions/satisfies.js';
import { TuneError } from '../core/errors.ts';

/** All that differs between versions of the tools. A newer one is taken to be like the newest here. */
const VERSIONS = {
  scarb: {
    /** Before this, the strategy takes no number. */
    supported: '>=2.11.0',
    /** Before this, the debug settings have `unstable-` in front. */
    stableDebugSettings: '>=2.15.0',
    /** Compiled crates are kept between builds. */
    incremental: '>=2.12.0',
    /** Before this, a fingerprint hashes a path component by component. */
    wholePathHash: '>=2.20.1',
    /** `[scripts] build` runs before a package is compiled. */
    buildScript: '>=2.13.0',
  },
  snforge: {
    /** Before this, it takes no `--profile`. */
    supported: '>=0.47.0',
    /** Up to 0.60 it can panic, and is then dropped. On 0.62.0 it is too slow to be worth it. */
    gasReport: '>=0.53.0 <0.62.0 || >0.62.0',
    /** `--detailed-resources` lists everything that gas is counted from. The calls are traced from here on too. */
    details: '>=0.56.0',
    /** The prices in snforge/prices.ts hold. Later versions may follow other prices of the network. */
    knownPrices: '>=0.56.0 <0.64.0',
    /** A new storage slot costs L2 gas, as it does from Starknet 0.14.2. */
    storageSlotGas: '>=0.59.0',
    maxThreads: '>=0.58.0',
    sierraGasByDefault: '>=0.51.0',
    trackedResourceInManifest: '>=0.61.0',
  },
  'universal-sierra-compiler': { supported: '>=2.0.0' },
} as const;

export type ToolName = keyof typeof VERSIONS;

/** snforge's library, which on Scarb 2.11 goes by the second name. */
export const SNFORGE_LIBRARIES: readonly string[] = ['snforge_std', 'snforge_std_deprecated'];

/** A nightly or a release candidate counts as the release that it leads to. */
export const has = <Name extends ToolName>(
  tool: Name,
  version: string,
  feature: keyof (typeof VERSIONS)[Name],
): boolean =>
  satisfies(/^\d+\.\d+\.\d+/.exec(version)?.[0] ?? '0.0.0', String(VERSIONS[tool][feature]));

export const oldestOf = (tool: ToolName): string => VERSIONS[tool].supported.slice('>='.length);

export function requireVersion(tool: ToolName, version: string): void {
  if (has(tool, version, 'supported')) return;
  throw new TuneError(
    'tool-missing',
    `${tool} ${version} is too old: scarb-tune needs ${oldestOf(tool)} or later.`,
    tool === 'scarb'
      ? 'Upgrade it, or pin a later one in .tool-versions and run `scarb-tune setup`.'
      : 'Upgrade it, or pass --size-only: sizes need only Scarb.',
  );
}
