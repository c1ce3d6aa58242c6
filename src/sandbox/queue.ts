import PQueue from 'p-queue';
import { jobCounter } from '../process/job-count.ts';
import { thisMachine } from '../process/machine.ts';

/** Runs as many jobs at once as the machine can afford. The two sides of the gate share one. */
export interface JobQueue {
  readonly slots: () => number;
  /** The share of the cores for a job that starts now. */
  readonly threads: (allCores: boolean) => number;
  /** Jobs of one `kind` are expected to take about the same memory. */
  readonly add: <T>(
    kind: string | undefined,
    priority: number,
    job: () => Promise<T>,
  ) => Promise<T>;
  /** Takes the most memory, in bytes, that a finished job held. */
  readonly record: (kind: string, peak: number) => void;
}

/** `jobs` is the user's own limit, if there is one. */
export function openQueue(jobs: number | undefined): JobQueue {
  const machine = thisMachine();
  const counter = jobCounter(machine);
  const affordable = (): number => jobs ?? counter.count();
  const queue = new PQueue({ concurrency: affordable() });
  return {
    slots: () => queue.concurrency,
    // With no job waiting, the cores of the jobs that end would lie idle.
    threads: (allCores) =>
      allCores || queue.size === 0
        ? machine.cores
        : Math.max(1, Math.floor(machine.cores / queue.concurrency)),
    add(kind, priority, job) {
      if (kind) counter.expect(kind);
      queue.concurrency = affordable();
      return queue.add(job, { priority });
    },
    record(kind, peak) {
      counter.record(kind, peak);
      queue.concurrency = affordable();
    },
  };
}
