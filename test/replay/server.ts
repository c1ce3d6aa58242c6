// Serves the replay to the scripts in bin/, so that a real process pays no start of Node for a call.
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { NEWEST, replay, REPLAY_BIN } from './replay.ts';

function parseCall(text) {
  const [tool, cwd, count, ...rest] = text.split('\x1f').slice(0, -1);
  const variables = rest.slice(Number(count)).map((pair) => pair.split(/=(.*)/s).slice(0, 2));
  return { tool, cwd, args: rest.slice(0, Number(count)), env: Object.fromEntries(variables) };
}

/** Listens on loopback. `envFor` gives the environment in which the tools are a REPLAY. */
export async function serveReplay() {
  const folder = mkdtempSync(join(tmpdir(), 'replay-'));
  let answers = 0;
  const server = createServer((socket) => {
    let text = '';
    socket.on('error', () => undefined);
    socket.setEncoding('utf8').on('data', async (piece) => {
      text += piece;
      if (!text.endsWith('\x1e')) return;
      // A test may take a run's folders away under it.
      const answer = await replay(parseCall(text)).catch((error) => ({
        status: 1,
        stdout: '',
        stderr: error.stack,
      }));
      const path = join(folder, String((answers += 1)));
      for (const stream of ['stdout', 'stderr']) writeFileSync(`${path}.${stream}`, answer[stream]);
      socket.end(`${answer.status} ${path}\n`);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    /** For a project that is staged in or below `base`. */
    envFor: (base, toolchain = NEWEST) => ({
      PATH: [REPLAY_BIN, process.env.PATH].join(delimiter),
      SCARB: undefined,
      UNIVERSAL_SIERRA_COMPILER: undefined,
      REPLAY_BASE: base,
      REPLAY_TOOLCHAIN: toolchain,
      REPLAY_PORT: String(server.address().port),
    }),
    close() {
      server.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
