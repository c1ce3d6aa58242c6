import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Emit, Job } from '../core/events.ts';
import type { Failure } from '../core/measurement.ts';
import type { Env } from '../core/options.ts';
import { OUTPUT_FILES } from '../core/report.ts';
import { shellLine } from '../core/text.ts';
import { describeVariant } from '../core/variant.ts';
import { type Finished, run } from '../process/run.ts';
import { type Diagnosis, excerptOf } from '../toolchain/failure.ts';
import type { JobQueue } from './queue.ts';
import type { SetUp } from './set-up.ts';

/** Jobs of a higher priority go first. */
export const PRIORITY = {
  contracts: 0,
  /** Confirming builds are slow. If they started last, the run would end on one core. */
  confirming: 1,
  /** Work on a variant whose contracts are built, so that its files do not pile up on disk. */
  testBuild: 2,
  tests: 3,
  /** The builds of the current setting, which all else waits for. */
  currentContracts: 4,
  /** The longest job. If the gate's second one started last, the gate would end on one core. */
  currentTestBuild: 5,
} as const;

export interface Order extends SetUp {
  /** A job with no task shows no progress and leaves no log. */
  readonly task?: Job['task'];
  readonly priority: number;
  /** For work that the jobs after it will wait for. */
  readonly allCores?: boolean;
  /** In seconds, where that is less than `--timeout`. */
  readonly timeLimit?: number | undefined;
}

/** A copy of the project, held by one job at a time. */
export interface Copy {
  /** Counts from 1. */
  readonly number: number;
  /** Put this before a path of the user's to get the same file in this copy. */
  readonly prefix: string;
  /** Where Scarb builds, and where snforge looks. Empty when a job starts. */
  readonly artifacts: string;
  /** The job's share of the cores. */
  readonly threads: number;
  readonly exec: (file: string, args: readonly string[], env?: Env) => Promise<Finished>;
  /** How long the job has run. */
  readonly seconds: () => number;
  /** The job's log file, from the output folder. */
  readonly log: string;
  /** A failure of the job, with what its last command printed. */
  readonly fail: (diagnosis: Diagnosis) => { ok: false; failure: Failure };
}

export interface Copies {
  readonly slots: () => number;
  readonly run: <T>(order: Order, work: (copy: Copy) => Promise<T>) => Promise<T>;
  /** How long the job of this task that finished last took. */
  readonly latestSeconds: (task: Job['task']) => number | undefined;
  /** Waits for the jobs that have started. */
  readonly idle: () => Promise<void>;
}

interface Pool {
  /** The folder of the user's in which commands run. */
  readonly folder: string;
  readonly env: Env;
  readonly queue: JobQueue;
  /** Whether the queue needs to know how much memory each job takes. */
  readonly watchesMemory: boolean;
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
  readonly emit: Emit;
  readonly writeLog: (path: string, text: string) => Promise<void>;
  /** Makes a copy, and gives its prefix. */
  readonly create: (number: number) => Promise<string>;
  /** Readies a copy for a job, and gives its folder of artifacts. */
  readonly setUp: (prefix: string, order: Order) => string;
}

/** The copies that jobs run in. There are never more copies than jobs that ran at once. */
export function openCopies(pool: Pool): Copies {
  const { queue, signal, emit } = pool;
  const running = new Set<Promise<unknown>>();
  const free: Pick<Copy, 'number' | 'prefix'>[] = [];
  const latestSeconds = new Map<Job['task'], number>();
  let made = 0;

  const uses = new Map<string, number>();
  function jobOf({ task, variant }: Order): Job | undefined {
    if (!task || !variant) return undefined;
    const name = `${task} at ${describeVariant(variant)}`;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return { task, name: use > 1 ? `${name}, run ${use}` : name };
  }

  async function perform<T>(order: Order, work: (copy: Copy) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const [job, began] = [jobOf(order), performance.now()];
    const seconds = (): number => (performance.now() - began) / 1000;
    const timeoutSeconds = Math.min(pool.timeoutSeconds, order.timeLimit ?? Infinity);
    if (job) emit({ kind: 'started', job, slots: queue.slots() });
    const held = free.pop() ?? { number: (made += 1), prefix: await pool.create(made) };
    const log = job ? `${OUTPUT_FILES.logs}/${job.name.replace(/\W+/g, '-')}.log` : '';

    let [printed, last, peak] = ['', '', 0];
    const onPeak =
      job && pool.watchesMemory ? (bytes: number) => (peak = Math.max(peak, bytes)) : undefined;
    // With the prefix gone, paths in a tool's words are the user's own.
    const clean = (text: string): string =>
      stripVTControlCharacters(text).replaceAll(held.prefix, '');
    const exec: Copy['exec'] = async (file, args, env) => {
      const finished = await run(
        { file, args, cwd: join(held.prefix, pool.folder), env: { ...pool.env, ...env } },
        { signal, timeoutSeconds, onPeak },
      );
      last = clean(finished.output);
      printed += `$ ${shellLine([file, ...args])}\n${last}\n`;
      return finished;
    };
    const fail: Copy['fail'] = (diagnosis) => ({
      ok: false,
      failure: { ...diagnosis, cause: clean(diagnosis.cause), log, output: excerptOf(last) },
    });
    try {
      const artifacts = pool.setUp(held.prefix, order);
      return await work({
        ...held,
        artifacts,
        threads: queue.threads(order.allCores ?? false),
        exec,
        seconds,
        log,
        fail,
      });
    } finally {
      free.push(held);
      if (job && !signal.aborted) {
        queue.record(job.task, peak);
        latestSeconds.set(job.task, seconds());
        await pool.writeLog(log, printed);
        emit({ kind: 'finished', job, seconds: seconds() });
      }
    }
  }

  return {
    slots: queue.slots,
    latestSeconds: (task) => latestSeconds.get(task),
    run: (order, work) =>
      queue.add(order.task, order.priority, () => {
        const job = perform(order, work).finally(() => running.delete(job));
        running.add(job);
        return job;
      }),
    async idle() {
      await Promise.allSettled(running);
    },
  };
}
