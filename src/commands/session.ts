import { join } from 'node:path';
import type { Emit } from '../core/events.ts';
import type { Env, Options } from '../core/options.ts';
import { cacheFolder } from '../files/paths.ts';
import { writeWhole } from '../files/write.ts';
import { type Run, withRun } from '../measure/run.ts';
import type { Document } from '../render/document.ts';
import type { ActionsSummary } from '../render/github.ts';
import type { Screen } from '../render/screen.ts';
import { openCache } from '../store/cache.ts';
import type { Platform } from '../toolchain/install/releases.ts';
import type { Tools } from '../toolchain/open-tool.ts';
import type { Project } from '../toolchain/scarb/project.ts';

/** What a command knows of the process that it runs in, and its ways to speak to the user. */
export interface Context {
  readonly cwd: string;
  readonly env: Env;
  readonly signal: AbortSignal;
  readonly platform: () => Platform;
  /** Progress, notes and warnings. */
  readonly emit: Emit;
  /** The result, on stdout. */
  readonly print: (render: (screen: Screen) => string | Buffer) => Promise<void>;
  /** Something for people to read, where stdout is for a program. */
  readonly printAside: (document: Document) => void;
  readonly reportToGitHub: (summary: ActionsSummary) => Promise<void>;
}

/** A project, and what was asked of it. */
export interface Session extends Context {
  readonly project: Project;
  readonly options: Options;
  readonly chosenTools?: Tools;
}

/** Gives `use` a run that is wired to the logs and the result cache, for about so many variants. */
export async function inRun<T>(
  session: Session,
  variants: number,
  use: (run: Run) => Promise<T>,
): Promise<T> {
  const { options, env, emit } = session;
  const store = options.cache
    ? openCache(join(cacheFolder(env), 'results'), (text) => emit({ kind: 'warning', text }))
    : undefined;
  const writeLog = (path: string, text: string): Promise<void> =>
    writeWhole(join(options.out, path), text);
  try {
    return await withRun({ ...session, store, writeLog, variants }, use);
  } finally {
    if (['SIGINT', 'SIGTERM'].includes(String(session.signal.reason)) && store?.hasGrown())
      emit({
        kind: 'outcome',
        text: 'What was measured so far is cached. Run the same command to resume.',
      });
    store?.close();
  }
}
