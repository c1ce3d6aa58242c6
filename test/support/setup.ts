import { run } from '../../src/cli/commands/setup.ts';
import { reportFailure } from '../../src/cli/failure.ts';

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
    argv: [],
    env: { ...machine.env, ...env },
    cwd: machine.project,
    stdout: stream('stdout'),
    stderr: stream('stderr'),
    signal: stop.signal,
    platform: () => ({ os: 'linux', cpu: 'x64', musl }),
  };
  const line = { command: 'setup', operands: [], flags, passed: [] };
  const exitCode = await run(line, host).catch((error) => reportFailure(error, host));
  return { exitCode, ...printed };
}
