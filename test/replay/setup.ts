// Runs before each test file. Where scarb-tune runs inside the tests' process, it starts no process
// for a replayed tool either. One that a test has put a script in front of is started for real.
import { realpathSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { afterAll, vi } from 'vitest';
import { redactUrls } from '../../src/process/redact.ts';
import { serveReplay } from './server.ts';

vi.mock('../../src/process/run.ts', async (original) => {
  const real = await original();
  const { replay, REPLAY_BIN } = await import('./replay.ts');
  async function run(command, controls) {
    if (dirname(command.file) !== REPLAY_BIN) return real.run(command, controls);
    controls.signal.throwIfAborted();
    const call = { ...command, tool: basename(command.file), cwd: realpathSync(command.cwd) };
    const { status, stdout, stderr } = await replay(call);
    // A real process leaves time for other jobs to start.
    await new Promise(setImmediate);
    controls.signal.throwIfAborted();
    const [shown, output] = [stdout, stderr + stdout].map(redactUrls);
    return { kind: 'exited', code: status, stdout: shown, output, data: stdout };
  }
  return { ...real, run };
});

globalThis.replayServer = await serveReplay();
afterAll(globalThis.replayServer.close);
