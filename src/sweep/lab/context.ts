import type { z } from 'zod';
import type { RunEvent } from '../../core/events.ts';
import type { Env, Options } from '../../core/options.ts';
import type { Project } from '../../toolchain/scarb/project.ts';

export interface ResultCache {
  /** Nothing for an entry that is missing or damaged. */
  readonly get: <T>(key: unknown, schema: z.ZodType<T>) => T | undefined;
  readonly set: (key: unknown, value: unknown) => void;
}

/** What a run is handed from above. */
export interface Context {
  readonly project: Project;
  readonly options: Options;
  readonly env: Env;
  readonly signal: AbortSignal;
  readonly emit: (event: RunEvent) => void;
  readonly cache: ResultCache | undefined;
  /** Takes a path relative to the output folder. */
  readonly writeLog: (path: string, text: string) => Promise<void>;
}
