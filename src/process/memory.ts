import { existsSync, readdirSync } from 'node:fs';
import { execa } from 'execa';
import { sum } from '../core/lists.ts';
import { kernelText } from '../files/read.ts';

/** Each sample reads every process of the machine. Linux keeps a process's peak, so little is missed between two. */
const POLL_MS = 1000;

const kibInProc = (group: number): number[] =>
  readdirSync('/proc')
    .filter((pid) => /^\d+$/.test(pid))
    .filter(
      (pid) => kernelText(`/proc/${pid}/stat`).split(') ').at(-1)?.split(' ')[2] === `${group}`,
    )
    .map((pid) => Number(/^VmHWM:\s*(\d+)/m.exec(kernelText(`/proc/${pid}/status`))?.[1] ?? 0));

async function kibFromPs(group: number): Promise<number[]> {
  const { stdout } = await execa('ps', ['-A', '-o', 'pgid=,rss='], {
    reject: false,
    cleanup: false,
  });
  return [...stdout.matchAll(new RegExp(`^\\s*${group}\\s+(\\d+)`, 'gm'))].map(([, kib]) =>
    Number(kib),
  );
}

/** Samples a process group's memory. Calling the result stops that, and gives the peak in bytes. */
export function watchPeak(group: number): () => number {
  const sample = existsSync('/proc/self/status') ? kibInProc : kibFromPs;
  let peak = 0;
  const timer = setInterval(() => {
    Promise.resolve(group)
      .then(sample)
      .then((kib) => (peak = Math.max(peak, sum(kib) * 1024)))
      // Without a sample the job count keeps its cautious first guess.
      .catch(() => undefined);
  }, POLL_MS);
  return () => {
    clearInterval(timer);
    return peak;
  };
}
