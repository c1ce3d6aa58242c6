import type { Baseline, Explanation, GasReport, Gate, LimitsCheck, Report } from './results.js';
import type {
  CheckLimitsSettings,
  CheckSettings,
  ExplainSettings,
  GasReportSettings,
  SweepSettings,
} from './settings.js';

export type {
  Baseline,
  ErrorCode,
  Explanation,
  GasReport,
  Gate,
  LimitsCheck,
  Report,
} from './results.js';

/** What a run tells while it works. A later release can add kinds, so ignore those that you do not know. */
export type TuneEvent =
  | { kind: 'started'; job: string }
  | { kind: 'finished'; job: string; seconds: number }
  | ({ kind: 'measured' } & Pick<Report['results'][number], 'strategy' | 'status'>)
  | { kind: 'note' | 'warning'; text: string };

/** What a function rejects with, unless it was aborted. */
export interface TuneError extends Error {
  readonly name: 'TuneError';
  /** The kind of error. It keeps its meaning in later releases. */
  readonly code: import('./results.js').ErrorCode;
  /** What to do next. */
  readonly fix: string;
  /** What Scarb, snforge or git printed, or an empty string. */
  readonly quote: string;
}

export interface CallOptions {
  /** The project's folder, or one inside it. The default is the current folder. */
  cwd?: string | undefined;
  /** Stops the run. The function cleans up, and then rejects with the signal's reason. */
  signal?: AbortSignal | undefined;
  onEvent?: ((event: TuneEvent) => void) | undefined;
}

export interface SweepOptions extends CallOptions, SweepSettings {}
export interface CheckOptions extends CallOptions, CheckSettings {
  update?: false | undefined;
}
export interface UpdateOptions extends CallOptions, CheckSettings {
  update: true;
}
export interface CheckLimitsOptions extends CallOptions, CheckLimitsSettings {}
export interface ExplainOptions extends CallOptions, ExplainSettings {}
export interface GasReportOptions extends CallOptions, GasReportSettings {}

/** `scarb-tune`: measures many strategies, and names the winners. */
export function sweep(options?: SweepOptions): Promise<Report>;

/** `scarb-tune check --update`: writes the baseline file, and returns what it holds. */
export function check(options: UpdateOptions): Promise<Baseline>;
/** `scarb-tune check`: compares with a git revision or a baseline. A failed gate has `passed: false`. */
export function check(options?: CheckOptions): Promise<Gate>;

/** `scarb-tune check --limits`: builds once, and says whether each class fits the limits. */
export function checkLimits(options?: CheckLimitsOptions): Promise<LimitsCheck>;

/** `scarb-tune --explain`: finds where the felts of each class come from. */
export function explain(options?: ExplainOptions): Promise<Explanation>;

/** `scarb-tune gas-report`: finds where the gas of each entry point goes, line by line. */
export function gasReport(options?: GasReportOptions): Promise<GasReport>;
