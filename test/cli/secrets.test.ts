import { join } from 'node:path';
import { expect, test } from 'vitest';
import { contentsOf, openCase } from '../support/case.ts';

test("a node that fails a strategy ends the sweep, and its URL's key is saved nowhere (REPLAY)", async () => {
  const c = openCase('counter');
  const error =
    '[ERROR] Error while calling RPC method spec_version: error sending request for url (https://node.example/v2/KEY-1234)';
  c.intercept(
    'snforge',
    `[ $# -gt 1 ] && grep -q '^inlining-strategy = 0$' Scarb.toml && { echo '${error}'; exit 2; }`,
  );
  const { exitCode, stdout, stderr } = await c.tune('--thresholds 0 --no-chart');
  expect([exitCode, stderr]).toEqual([3, expect.stringContaining('(https://node.example)')]);
  const saved = [join(c.project, 'target'), join(c.home, 'cache')].flatMap((folder) =>
    Object.values(contentsOf(folder)),
  );
  expect([stdout, stderr, ...saved].filter((text) => text.includes('KEY-1234'))).toEqual([]);
});
