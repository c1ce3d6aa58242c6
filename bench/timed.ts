import { execa } from 'execa';
import { TOOL_ENV } from './stage.ts';

const SAMPLE_MS = 1000;

/** The resident memory of a process and all its descendants, in bytes. */
async function treeMemory(root: number) {
  const { stdout } = await execa`ps -A -o pid=,ppid=,rss=`;
  const processes = stdout.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  const below = (pid: number): number =>
    processes.reduce(
      (total, [child, parent, kib]) =>
        total + (child === pid ? kib * 1024 : parent === pid ? below(child) : 0),
      0,
    );
  return below(root);
}

/** Runs a command, and takes its wall time and its sampled peak memory. Any other `exitCode` throws. */
export async function timed(cwd: string, file: string, args: string[], env = {}, exitCode = 0) {
  const began = performance.now();
  const child = execa(file, args, { cwd, env: { ...TOOL_ENV, ...env }, reject: false });
  let peak = 0;
  const timer = setInterval(
    async () => (peak = Math.max(peak, await treeMemory(child.pid ?? 0))),
    SAMPLE_MS,
  );
  const { stdout, stderr, ...ending } = await child.finally(() => clearInterval(timer));
  if (ending.exitCode !== exitCode)
    throw new Error(`${ending.command} ended with ${ending.exitCode}:\n${stderr}\n${stdout}`);
  return { seconds: (performance.now() - began) / 1000, peak, stdout, stderr };
}
