import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jobCounter } from '../../src/process/job-count.ts';
import { containerLimits } from '../../src/process/machine.ts';
import { run } from '../../src/process/run.ts';
import { scratch, writeFiles } from '../support/case.ts';
import { isRunning } from '../support/processes.ts';

const controls = { signal: new AbortController().signal, timeoutSeconds: 600 };
const command = (file, ...args) => ({ file, args, cwd: '/', env: process.env });

test('a grandchild that holds the pipes is ended with its parent', async () => {
  const { kind, code, stdout, output } = await run(
    command('sh', '-c', 'sleep 900 & echo $!; echo oops >&2; exit 3'),
    controls,
  );
  expect([kind, code, isRunning(Number(stdout))]).toEqual(['exited', 3, false]);
  expect(output).toContain('oops');
});

test('a program that is not there is an error with a fix', async () => {
  await expect(run(command('/no/such/program'), controls)).rejects.toThrow(
    'Cannot start /no/such/program: ENOENT',
  );
});

test("the peak counts a grandchild's memory", async () => {
  let peak;
  const hog = `"${process.execPath}" -e "const held = Buffer.alloc(2e8, 1); setTimeout(() => held, 1500)"; true`;
  await run(command('sh', '-c', hog), { ...controls, onPeak: (bytes) => (peak = bytes) });
  expect(peak).toBeGreaterThan(2e8);
});

test.each([
  [16, 64e9, 0.7e9, 16],
  [16, 16e9, 3.5e9, 3],
  [16, 16e9, undefined, 3],
  [4, 2e9, 3.5e9, 1],
])('%i cores and %i bytes, at a peak of %s, allow %i jobs', (cores, memory, peak, count) => {
  const jobs = jobCounter({ cores, memory });
  if (peak) jobs.record('contracts', peak);
  expect(jobs.count()).toBe(count);
});

test('the job count rises only when every kind of job that is due has been measured', () => {
  const jobs = jobCounter({ cores: 16, memory: 16e9 });
  jobs.expect('contracts');
  jobs.expect('test build');
  jobs.record('contracts', 0.5e9);
  expect(jobs.count()).toBe(3);
  jobs.record('test build', 2e9);
  expect(jobs.count()).toBe(6);
  jobs.record('contracts', 6e9);
  expect(jobs.count()).toBe(2);
});

test("a container's limits are read from cgroup v2 and v1", () => {
  const root = scratch();
  writeFiles(root, {
    'v2/pod/memory.max': '4000\n',
    'v2/pod/job/memory.max': 'max\n',
    'v2/pod/job/cpu.max': '150000 100000\n',
    'v1/memory/memory.limit_in_bytes': '5000\n',
    'v1/cpu/cpu.cfs_quota_us': '-1\n',
    'v1/cpu/cpu.cfs_period_us': '100000\n',
  });
  expect(containerLimits(join(root, 'v2'), '0::/pod/job\n')).toEqual({ cores: 2, memory: 4000 });
  expect(containerLimits(join(root, 'v1'), '4:memory:/job\n')).toEqual({
    cores: Infinity,
    memory: 5000,
  });
});
