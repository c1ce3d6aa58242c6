import { main } from '../../src/cli/main.ts';

/** Runs scarb-tune in this process, and gives what execa would of a process of its own. */
export async function runInProcess(argv, { cwd, env }) {
  const printed = { stdout: '', stderr: '', all: '' };
  const streamOf = (name) => ({
    write(data, written) {
      for (const into of [name, 'all']) printed[into] += data.toString();
      written?.();
    },
  });
  const exitCode = await main({
    argv,
    cwd,
    env: Object.fromEntries(
      Object.entries({ ...process.env, ...env }).filter(([, value]) => value !== undefined),
    ),
    stdout: streamOf('stdout'),
    stderr: streamOf('stderr'),
    signal: new AbortController().signal,
    platform: () => ({ os: process.platform, cpu: process.arch, musl: false }),
  });
  const lines = Object.entries(printed).map(([name, text]) => [name, text.replace(/\n$/, '')]);
  return { exitCode, ...Object.fromEntries(lines) };
}
