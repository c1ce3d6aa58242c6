import type { Row } from './report.ts';
import type { Strategy } from './strategy.ts';

export interface Job {
  readonly task:
    | 'contracts'
    | 'probe set-up'
    | 'whole package'
    | 'other contracts'
    | 'test-only contracts'
    | 'test build'
    | 'tests';
  readonly strategy: Strategy;
  /** Part of proving an apply. */
  readonly proof?: boolean;
}

/** What a run tells about itself. The sweep emits these, and prints nothing. */
export type RunEvent =
  | { kind: 'planned'; rows: number }
  | { kind: 'started'; job: Job; slots: number }
  | { kind: 'finished'; job: Job; seconds: number }
  | { kind: 'measured'; row: Row; cached: boolean }
  /** `--quiet` silences a note. An outcome says what was written. */
  | { kind: 'note' | 'warning' | 'outcome'; text: string };

export const jobName = ({ task, strategy, proof }: Job): string =>
  `${proof ? 'proof ' : ''}${task} at ${strategy}`;
