import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { committed } from '../support/git.ts';

/** Each `scarb-tune` command that stands on a line of its own or in backticks, split as a shell would. */
const commandsIn = (text) =>
  [...text.matchAll(/^ *(?:\$ )?scarb-tune (.*)$|`scarb-tune ([^`]*)`/gm)].map(([, line, quoted]) =>
    execaSync('sh', ['-c', `printf '%s\\n' ${line ?? quoted}`]).stdout.split('\n'),
  );

// The example's Pool has more than 3,000 felts at every strategy, and its other contracts have fewer.
const SETTINGS = `thresholds = [50]
calls = 1000
exempt = ["Vesting"]
no-chart = true
`;
const TIGHT = 'max-contract-program-len = 3000\n';

function withSettings(more) {
  return committed('example', (c) =>
    c.edit('Scarb.toml', '[tool.tune]\n', `[tool.tune]\n${SETTINGS}${more}`),
  );
}

/** What a command should achieve: only a search that cannot make Pool fit may still fail. */
const expectedCodes = (words) =>
  ['--exempt', '--accept', '--explain', '--split'].some((flag) => words.includes(flag))
    ? [0]
    : [0, 1];

describe('with [tool.tune] set, each printed command runs (REPLAY)', () => {
  test.each([
    ['--release', '', 1],
    ['--entry-points swap', '', 1],
    ['--contracts Pool test_swap', '', 1],
    ['--release', TIGHT, 2],
    ['--size-only', TIGHT, 2],
    ['--explain --size-only --entry-points swap', TIGHT, 1],
    ['check --limits', TIGHT, 2],
    ['check --since main', TIGHT, 2],
    ['check --update', TIGHT, 2],
    ['check', '', 1],
  ])('after %s with %j', async (line, more, atLeast) => {
    const c = withSettings(more);
    const commands = commandsIn((await c.tune(line)).all);
    expect(commands.length).toBeGreaterThanOrEqual(atLeast);
    for (const words of commands) {
      // A budget keeps a search short. It adds to the command, and takes nothing away.
      const isSearch = words.includes('--functions') || words.includes('--split');
      const { exitCode, stderr } = await c.tune(isSearch ? [...words, '--budget=3'] : words);
      expect(expectedCodes(words), `${words.join(' ')}\n${stderr}`).toContain(exitCode);
      c.git('checkout', '--', '.');
    }
  });
});
