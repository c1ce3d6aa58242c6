import { main } from '../../src/cli/main.ts';

/** Runs `scarb-tune setup` in this process, in the project of a machine from `openMachine`. */
export async function setUp(
  machine,
  env,
  { flags = {}, musl = false, stop = new AbortController() } = {},
) {
  const printed = { stdout: '', stderr: '' };
  const stream = (name) => ({
    write(text, written) {
      printed[name] += text;
      written?.();
    },
  });
  const host = {
    argv: ['setup', ...Object.keys(flags).map((name) => `--${name}`)],
    env: { ...machine.env, ...env },
    cwd: machine.project,
    stdout: stream('stdout'),
    stderr: stream('stderr'),
    signal: stop.signal,
    platform: () => ({ os: 'linux', cpu: 'x64', musl }),
  };
  const exitCode = await main(host);
  return { exitCode, ...printed };
}
