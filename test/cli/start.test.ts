import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { serveMirror } from '../support/mirror.ts';
import { openMachine } from '../support/tools.ts';

const unavailable = ({ response }) => response.writeHead(503, { 'retry-after': '0' }).end();

async function start(m, env, before) {
  const { url } = await serveMirror({ before });
  const args = ['--import=tsx', join(import.meta.dirname, '../../bench/start.ts'), '--no-chart'];
  const PATH = `${m.env.PATH}:${process.env.PATH}`;
  return execa(process.execPath, args, {
    env: { ...m.env, PATH, SCARB_TUNE_MIRROR: url, NO_PROXY: '*', no_proxy: '*', ...env },
    reject: false,
  });
}

const LABELLED = /^REPLAY[^]*Lowest contract size cost: 25[^]*\nREPLAY/;

test('offline and with a Scarb that is too old, npm start replays the example and says so', async () => {
  const m = openMachine();
  m.tool('bin/scarb', '2.9.2');
  m.write({ 'home/.tool-versions': 'scarb 2.9.2' });
  m.tool('home/.asdf/installs/scarb/2.9.2/bin/scarb', '2.9.2');
  const { exitCode, stdout, stderr } = await start(m, { SCARB_OFFLINE: 'true' });
  expect(stdout).toMatch(LABELLED);
  expect(stderr).not.toContain('Downloading');
  expect(exitCode).toBe(0);
});

test('when the download fails, it does the same', async () => {
  const env = { SCARB: '/no/scarb', SCARB_OFFLINE: undefined };
  const { exitCode, stdout, stderr } = await start(openMachine(), env, unavailable);
  expect(stderr).toContain('HTTP 503');
  expect(stdout).toMatch(LABELLED);
  expect(exitCode).toBe(0);
});

test('it downloads past a Scarb that is too old, and past a shim with no version', async () => {
  const m = openMachine();
  m.tool('bin/scarb', '2.12.0');
  m.script('shims/snforge', 'exit 126');
  m.script('bin/snforge', 'exit 1');
  const env = { SCARB: undefined, SCARB_OFFLINE: undefined, SNFORGE_STD: undefined };
  // The mirror's tools are mocks, so the sweep gets no further than choosing them.
  const { stdout, stderr } = await start(m, env);
  expect(stderr).toMatch(/Installed scarb v2.20.1[^]*Installed starknet-foundry v0.63.0/);
  expect(stdout).not.toContain('REPLAY');
});
