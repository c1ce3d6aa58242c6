import { join } from 'node:path';
import type { Emit } from '../core/events.ts';
import type { Env, Options } from '../core/options.ts';
import { cacheFolder } from '../files/paths.ts';
import { writeWhole } from '../files/write.ts';
import { type Run, type RunPlan, withRun } from '../measure/run.ts';
import type { BaselineFile } from '../store/baseline.ts';
import { openCache } from '../store/cache.ts';
import type { Project } from '../toolchain/scarb/project.ts';

/** What a command knows of the process that it runs in. A command prints nothing: it returns its result. */
export interface Context {
  readonly cwd: string;
  readonly env: Env;
  readonly signal: AbortSignal;
  /** Progress, notes and warnings. */
  readonly emit: Emit;
}

/** A project, and what was asked of it. */
export interface Session extends Context {
  readonly project: Project;
  readonly options: Options;
  readonly baselineFile: BaselineFile;
  /** Whether reports and logs are written into the output folder. */
  readonly savesFiles: boolean;
}

/** Gives `use` a run of `project`, with the session's logs and result cache. */
export async function inRunOf<T>(
  project: Project,
  session: Session,
  plan: RunPlan,
  use: (run: Run) => Promise<T>,
): Promise<T> {
  const { options, env, emit, signal } = session;
  const store = options.cache
    ? openCache(join(cacheFolder(env), 'results'), (text) => emit({ kind: 'warning', text }))
    : undefined;
  const writeLog = async (path: string, text: string): Promise<void> => {
    if (plan.logRoot !== undefined) await writeWhole(join(plan.logRoot, path), text);
  };
  try {
    return await withRun({ ...plan, project, options, env, emit, signal, store, writeLog }, use);
  } finally {
    if (['SIGINT', 'SIGTERM'].includes(String(signal.reason)) && store?.hasGrown())
      emit({
        kind: 'outcome',
        text: 'What was measured so far is cached. Run the same command to resume.',
      });
    store?.close();
  }
}

/** Gives `use` a run of the session's project. The options decide whatever `plan` leaves out. */
export function inRun<T>(
  session: Session,
  plan: Partial<RunPlan>,
  use: (run: Run) => Promise<T>,
): Promise<T> {
  const { packages, sizeOnly, seed, out, scriptFlags } = session.options;
  const logRoot = session.savesFiles ? out : undefined;
  const defaults = { variants: 0, packages, runsTests: !sizeOnly, seed, logRoot };
  return inRunOf(session.project, session, { ...defaults, ...plan }, (run) => {
    if (run.runner && scriptFlags.length > 0) {
      const text = `The test script of Scarb.toml passes ${scriptFlags.join(' ')} to snforge, and this run does not. Pass that too, or put it in [tool.tune].`;
      run.emit({ kind: 'warning', text });
    }
    return use(run);
  });
}
