import type { Breach } from '../limits.ts';
import type { REPORT_FORMAT, Versions } from '../report.ts';
import type { Strategy } from '../strategy.ts';
import type { ClassDifference } from './differences.ts';
import type { ClassExplanation } from './explanation.ts';

/** What `--explain` reports. */
export interface Explained {
  readonly format: typeof REPORT_FORMAT;
  readonly project: string;
  readonly toolchain: Versions;
  readonly profile: string;
  /** What selects the same contracts in another run. */
  readonly arguments: readonly string[];
  readonly strategy: Strategy;
  readonly contracts: readonly ClassExplanation[];
  readonly breaches: readonly Breach[];
  /** From another strategy to `strategy`, when two were asked for. */
  readonly difference?: { readonly from: Strategy; readonly contracts: readonly ClassDifference[] };
}
