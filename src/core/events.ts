import type { Row, Runner } from './report.ts';

export interface Job {
  readonly task:
    | 'contracts'
    | 'confirming build'
    | 'other contracts'
    | 'other profile'
    | 'other features'
    | 'debug build'
    | 'split build'
    | 'library hashes'
    | 'test-only contracts'
    | 'test build'
    | 'proof test build'
    | 'workspace test build'
    | 'tests';
  /** As in "test build at 100". No two jobs of a run share one. */
  readonly name: string;
}

/** What a run tells about itself. Commands emit these, and print nothing. */
export type RunEvent =
  | { kind: 'planned'; rows: number; done: number }
  | { kind: 'started'; job: Job; slots: number }
  | { kind: 'finished'; job: Job; seconds: number }
  | { kind: 'measured'; row: Row; runner: Runner; cached: boolean }
  /** A line that is drawn over, on a terminal. An empty text takes it away. */
  | { kind: 'status'; text: string }
  | { kind: 'shortcuts'; used: readonly string[] }
  /** `--quiet` silences a note and progress. An outcome says what was written. */
  | { kind: 'note' | 'warning' | 'outcome' | 'progress'; text: string };

export type Emit = (event: RunEvent) => void;
