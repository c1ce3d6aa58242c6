import { availableParallelism, freemem, platform, totalmem } from 'node:os';
import { join } from 'node:path';
import which from 'which';
import { range } from '../core/lists.ts';
import { kernelText } from '../files/read.ts';

export interface Machine {
  readonly cores: number;
  /** Bytes that builds may take. */
  readonly memory: number;
}

/** Limits of our control group and of those above it, in cgroup v2 and v1. */
export function containerLimits(root: string, membership: string): Machine {
  const parts = (/^0::(.*)$/m.exec(membership)?.[1] ?? '').split('/');
  const groups = parts.map((_, depth) => join(root, ...parts.slice(0, depth + 1)));
  const numbers = (folder: string, file: string): number[] =>
    kernelText(join(folder, file)).split(' ').map(parseFloat);
  const tightest = (values: number[]): number => Math.min(...values.filter((value) => value > 0));
  const quotas = [
    ...groups.map((group) => numbers(group, 'cpu.max')),
    [...numbers(root, 'cpu/cpu.cfs_quota_us'), ...numbers(root, 'cpu/cpu.cfs_period_us')],
  ];
  return {
    cores: Math.ceil(tightest(quotas.map(([quota = NaN, period = NaN]) => quota / period))),
    memory: tightest([
      ...groups.flatMap((group) => numbers(group, 'memory.max')),
      ...numbers(root, 'memory/memory.limit_in_bytes'),
    ]),
  };
}

export function thisMachine(): Machine {
  const container = containerLimits('/sys/fs/cgroup', kernelText('/proc/self/cgroup'));
  // Only Linux counts memory that it can take back from caches as free.
  const available = platform() === 'linux' ? freemem() : totalmem() * 0.75;
  return {
    cores: Math.min(availableParallelism(), container.cores),
    memory: Math.min(available, container.memory),
  };
}

/**
 * Wraps a command so that it sees one core, where `taskset` can do that. Commands of different
 * `slot`s get different cores, as far as there are enough.
 */
export function coreLimiter(path: string | undefined) {
  const taskset = which.sync('taskset', { path, nothrow: true });
  const allowed = /^Cpus_allowed_list:\s*(\S+)/m.exec(kernelText('/proc/self/status'))?.[1];
  if (!taskset || !allowed) return undefined;
  const cores = allowed.split(',').flatMap((span) => {
    const [first = 0, last = first] = span.split('-').map(Number);
    return range(first, last);
  });
  return (slot: number, file: string, args: readonly string[]): [string, string[]] => [
    taskset,
    ['-c', String(cores[slot % cores.length]), file, ...args],
  ];
}
