import { join } from 'node:path';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratch } from '../support/case.ts';
import { serve } from '../support/serve.ts';

/** Hides any real toolchain, by pointing at a Scarb that is not there. */
async function start(env) {
  const mirror = await serve((_, response) => response.writeHead(503).end());
  const hidden = {
    SCARB: '/no/scarb',
    SCARB_TUNE_CACHE: scratch(),
    SCARB_TUNE_MIRROR: mirror,
    ...env,
  };
  const args = [join(import.meta.dirname, '../../bench/start.ts')];
  return execa('tsx', args, { preferLocal: true, env: hidden });
}

const LABELLED = /^REPLAY[^]*Lowest runtime gas cost: 200[^]*\nREPLAY/;

test('offline and with no toolchain, npm start replays the example and says so', async () => {
  const { stdout, stderr } = await start({ SCARB_OFFLINE: 'true' });
  expect(stdout).toMatch(LABELLED);
  expect(stderr).not.toContain('Downloading');
});

test('when the download fails, it does the same', async () => {
  const { stdout, stderr } = await start({ SCARB_OFFLINE: undefined });
  expect(stderr).toContain('HTTP 503');
  expect(stdout).toMatch(LABELLED);
});
