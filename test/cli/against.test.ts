import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { contentsOf, openCase } from '../support/case.ts';

/** The counter in a folder of a repository, committed. */
function committed() {
  const c = openCase('counter');
  const git = (...args) =>
    execaSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.com', ...args], {
      cwd: c.base,
    });
  git('init');
  git('add', '.');
  git('commit', '-m', 'counter');
  return { ...c, git };
}

describe('scarb-tune check --against (REPLAY)', () => {
  test('passes on an unchanged checkout, with no baseline file', async () => {
    expect(await committed().tune('check --against HEAD --strict')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('3 entries compared'),
    });
  });

  test('names the function that grew, on its line, and leaves the checkout and the index alone', async () => {
    const c = committed();
    c.edit(
      'src/lib.cairo',
      '        } else {\n            value\n',
      '        } else {\n            value * 3 / 3\n',
    );
    c.write({ 'staged.md': 'a note' });
    c.git('add', 'project/staged.md');
    const before = contentsOf(c.base);

    const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: c.base };
    const { exitCode, stdout, stderr } = await c.tune(`check --against HEAD --out ${c.out}`, {
      env,
    });
    const line =
      readFileSync(join(c.project, 'src/lib.cairo'), 'utf8')
        .split('\n')
        .findIndex((text) => text.includes('fn capped')) + 1;
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(
      /Functions that grew in counter::Counter:\n- counter::Counter::capped grew/,
    );
    expect(stdout).not.toContain('--update');
    expect(stderr).toContain(`::warning file=project/src/lib.cairo,line=${line},`);
    expect([contentsOf(c.base), readdirSync(c.tmp)]).toEqual([before, []]);
  });

  test('refuses a revision that is not there, and a folder outside git', async () => {
    expect(await committed().tune('check --against nowhere')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/no git revision "nowhere"[^]*fetch/),
    });
    expect((await openCase('counter').tune('check --against HEAD')).stderr).toContain(
      'is in no repository',
    );
  });
});
