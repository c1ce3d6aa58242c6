import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import PQueue from 'p-queue';
import { type Job, jobName } from '../../core/events.ts';
import type { Failure } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import { OUTPUT_FILES } from '../../core/report.ts';
import { shellLine } from '../../core/text.ts';
import { affordableJobs, thisMachine } from '../../process/machine.ts';
import { type Finished, run } from '../../process/run.ts';
import { copyEntries } from '../../files/copy.ts';
import { remove } from '../../files/temp.ts';
import { type Diagnosis, excerptOf } from '../../toolchain/failure.ts';
import { childEnv } from '../../toolchain/tools.ts';
import type { Context } from './context.ts';
import type { Snapshot } from './snapshot.ts';

/** A copy of the project, held by one job at a time. */
export interface Copy {
  /** What comes before a path of the user's to give its twin here. */
  readonly prefix: string;
  /** Where Scarb builds, and where snforge looks. Empty when a job starts. */
  readonly artifacts: string;
  /** The cores that no other running job has a claim on. */
  readonly threads: number;
  readonly exec: (file: string, args: readonly string[], env?: Env) => Promise<Finished>;
  /** A failure of the job, with what it has printed so far. */
  readonly fail: (diagnosis: Diagnosis) => { ok: false; failure: Failure };
}

export interface Workshop {
  readonly slots: () => number;
  /** Queues work for a copy. Jobs of a higher priority go first; work with no job has no log. */
  readonly submit: <T>(
    job: Job | undefined,
    priority: number,
    work: (copy: Copy) => Promise<T>,
  ) => Promise<T>;
  readonly idle: () => Promise<void>;
}

const logOf = (job: Job): string => `${OUTPUT_FILES.logs}/${jobName(job).replaceAll(' ', '-')}.log`;

/** The bounded queue and its copies. There are never more copies than jobs that ran at once. */
export function openWorkshop(context: Context, temp: string, snapshot: Snapshot): Workshop {
  const { project, options, signal, emit } = context;
  const machine = thisMachine();
  const queue = new PQueue({ concurrency: options.jobs ?? affordableJobs(machine, 0) });
  const baseEnv = childEnv(context.env);
  const free: string[] = [];
  let made = 0;

  const peaks = new Map<Job['task'], number>();
  const watch = (job: Job | undefined) => {
    if (!job || options.jobs !== undefined || peaks.has(job.task)) return undefined;
    return (bytes: number): void => {
      peaks.set(job.task, bytes);
      queue.concurrency = affordableJobs(machine, Math.max(...peaks.values()));
    };
  };

  async function newCopy(): Promise<string> {
    const prefix = join(temp, `copy-${(made += 1)}`);
    await copyEntries(snapshot.copied, snapshot.prefix, prefix, signal);
    return prefix;
  }

  async function perform<T>(job: Job | undefined, work: (copy: Copy) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const began = performance.now();
    if (job) emit({ kind: 'started', job, slots: queue.concurrency });
    const prefix = free.pop() ?? (await newCopy());
    const artifacts = join(prefix, project.root, 'target', options.profile);
    remove(artifacts);

    let log = '';
    let last = '';
    // With the prefix gone, paths in a tool's words are the user's own.
    const homely = (text: string): string => stripVTControlCharacters(text).replaceAll(prefix, '');
    const exec: Copy['exec'] = async (file, args, env) => {
      const finished = await run(
        { file, args, cwd: join(prefix, project.folder), env: { ...baseEnv, ...env } },
        { signal, timeoutSeconds: options.timeoutSeconds, onPeak: watch(job) },
      );
      last = homely(finished.output);
      log += `$ ${shellLine([file, ...args])}\n${last}\n`;
      return finished;
    };
    const fail: Copy['fail'] = (diagnosis) => ({
      ok: false,
      failure: {
        ...diagnosis,
        cause: homely(diagnosis.cause),
        log: job ? logOf(job) : '',
        output: excerptOf(last),
      },
    });
    try {
      const threads = Math.max(1, machine.cores - queue.pending + 1 - queue.size);
      return await work({ prefix, artifacts, threads, exec, fail });
    } finally {
      free.push(prefix);
      if (job && !signal.aborted) {
        await context.writeLog(logOf(job), log);
        emit({ kind: 'finished', job, seconds: (performance.now() - began) / 1000 });
      }
    }
  }

  return {
    slots: () => queue.concurrency,
    submit: (job, priority, work) => queue.add(() => perform(job, work), { priority }),
    idle: () => queue.onIdle(),
  };
}
