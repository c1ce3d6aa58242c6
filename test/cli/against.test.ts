import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { contentsOf, openCase } from '../support/case.ts';
import { committed, GIT_ENV } from '../support/git.ts';

const addWork = (c) =>
  c.edit(
    'src/lib.cairo',
    '        } else {\n            value\n',
    '        } else {\n            value * 3 / 3\n',
  );
const names = (entries) => entries.map(({ name }) => name.replace(/.*::/, ''));
/** Runs the command that a verdict gives. */
const follow = (c, command) => c.tune(command.replace('scarb-tune ', ''));

describe('scarb-tune check --against (REPLAY)', () => {
  test('passes on an unchanged checkout, with no baseline file', async () => {
    expect(await committed('counter').tune('check --against HEAD --strict')).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('Checked the limits of 1 class'),
    });
  });

  test('names the function that grew, on its line, and leaves the checkout and the index alone', async () => {
    const c = committed('counter');
    addWork(c);
    c.write({ 'staged.md': 'a note' });
    c.git('add', 'project/staged.md');
    const before = contentsOf(c.base);

    const env = { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: c.home };
    const { exitCode, stdout, stderr } = await c.tune(`check --against HEAD --out ${c.out}`, {
      env,
    });
    const line =
      readFileSync(join(c.project, 'src/lib.cairo'), 'utf8')
        .split('\n')
        .findIndex((text) => text.includes('fn capped')) + 1;
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(
      new RegExp(`^Counter .* fails\\s+Counter::capped \\+\\d+, at src/lib.cairo:${line}`, 'm'),
    );
    expect(stdout).not.toContain('--update');
    expect(stderr).toContain(`::warning file=project/src/lib.cairo,line=${line},`);
    expect([contentsOf(c.base), readdirSync(c.tmp)]).toEqual([before, []]);
  });

  test('refuses a revision that is not there, and a folder outside git', async () => {
    expect(await committed('counter').tune('check --against nowhere')).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/no git revision "nowhere"[^]*fetch/),
    });
    expect((await openCase('counter').tune('check --against HEAD')).stderr).toContain(
      'is not in a git repository',
    );
  });
});

describe('the base (REPLAY)', () => {
  test('under --since is the merge base, and --against says when HEAD is behind', async () => {
    const c = committed('counter', addWork);
    const fork = c.git('rev-parse', 'HEAD');
    c.edit('src/lib.cairo', 'value * 3 / 3', 'value');
    c.commit('Cheaper');
    c.git('checkout', '-b', 'prose', fork);
    c.write({ 'README.md': 'Prose.' });
    c.commit('Prose');

    const against = await c.gate('--against main');
    expect(against).toMatchObject({ exitCode: 1, base: { missingCommits: 1 } });
    expect((await c.tune('check --against main')).stdout).toMatch(
      /1 commit behind main[^]*check --since main/,
    );
    expect(JSON.parse((await follow(c, against.base.since)).stdout)).toMatchObject({
      passed: true,
      changes: [],
      base: { flag: 'since', commit: fork, subject: 'First', since: null },
    });
  });

  test('that lacks the project makes every entry new', async () => {
    const c = committed('counter');
    const empty = c.git(
      'commit-tree',
      c.git('hash-object', '-w', '-t', 'tree', '/dev/null'),
      '-m',
      'Empty',
    );
    const gate = await c.gate(`--against ${empty}`);
    expect([gate.exitCode, gate.added.length, gate.base.notes]).toEqual([
      0,
      4,
      [expect.stringContaining('every entry is new')],
    ]);
  });

  test('that does not build can be accepted', async () => {
    const c = committed('overflow', (c) => c.edit('src/lib.cairo', 'x * x', 'x * missing'));
    c.edit('src/lib.cairo', 'x * missing', 'x * x');
    const { exitCode, stderr } = await c.tune('check --since main');
    expect([exitCode, stderr]).toEqual([
      3,
      expect.stringContaining(`--> ${c.project}/src/lib.cairo`),
    ]);
    expect(await follow(c, /`(scarb-tune .*)`/.exec(stderr)[1])).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('cannot be measured'),
    });
  });

  test('whose pinned Scarb is missing is named in the verdict, and fails --strict', async () => {
    const c = committed('counter', (c) => c.write({ '.tool-versions': 'scarb 2.18.0\n' }));
    c.write({ '.tool-versions': 'scarb 2.20.1\n' });
    const summary = join(c.home, 'summary.md');
    const { exitCode } = await c.tune('check --since main --size-only', {
      env: { GITHUB_STEP_SUMMARY: summary },
    });
    expect([exitCode, readFileSync(summary, 'utf8')]).toEqual([
      0,
      expect.stringMatching(/pins scarb 2.18.0, which is not available/),
    ]);
    const strict = await c.gate('--since main --size-only --strict');
    expect([strict.exitCode, (await follow(c, strict.accept)).exitCode]).toEqual([1, 0]);
  });

  test("in a folder of another owner is refused in git's terms", async () => {
    const env = { ...GIT_ENV, GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
    expect((await committed('counter').tune('check --since main', { env })).stderr).toMatch(
      /its owner is another user[^]*safe\.directory/,
    );
  });
});

describe('the entries of a pull request (REPLAY)', () => {
  test('a renamed test is listed and passes, and --strict says how to accept it', async () => {
    const c = committed('counter');
    c.edit('src/tests.cairo', 'fn adds_once', 'fn adds_one');
    const gate = await c.gate('--since main');
    expect([gate.exitCode, names(gate.removed), names(gate.added)]).toEqual([
      0,
      ['adds_once'],
      ['adds_one'],
    ]);
    const strict = await c.gate('--since main --strict');
    expect([strict.exitCode, (await follow(c, strict.accept)).exitCode]).toEqual([1, 0]);
  });

  test('growth is accepted by name, and only for that name', async () => {
    const c = committed('counter');
    addWork(c);
    const gate = await c.gate('--since main');
    expect([gate.exitCode, (await follow(c, gate.accept)).exitCode]).toEqual([1, 0]);
    expect((await c.gate('--since main --accept Counter')).exitCode).toBe(1);
  });

  const BROKEN = (c) =>
    c.edit('src/tests.cairo', 'fn adds_once() {', "fn adds_once() {\n    assert(false, 'broken');");
  const IGNORED = (c) => c.edit('src/tests.cairo', 'fn adds_once', '#[ignore]\nfn adds_once');
  const UNBUILT = (c) =>
    c.edit('src/tests.cairo', 'fn adds_once() {', 'fn adds_once() {\n    missing();');

  test.each([
    ['fails', BROKEN, /it fails: .*broken/],
    ['is ignored', IGNORED, /#\[ignore\]/],
    ['does not build', UNBUILT, /fail as a whole/],
  ])('a test that %s in the base is not taken for new', async (_, spoil, cause) => {
    const c = committed('counter', spoil);
    c.write({ 'src/tests.cairo': openCase('counter').read('src/tests.cairo') });
    const gate = await c.gate('--since main');
    expect([gate.exitCode, gate.added]).toEqual([0, []]);
    expect(gate.unmeasured.at(-1)).toMatchObject({
      name: 'counter::tests::adds_once',
      side: 'base',
      cause: expect.stringMatching(cause),
    });
    expect((await c.gate('--since main --strict')).exitCode).toBe(1);
  });

  test.each([
    ['breaks', BROKEN, 1],
    ['ignores', IGNORED, 0],
  ])('a test that it %s is not taken for removed', async (_, spoil, exitCode) => {
    const c = committed('counter');
    spoil(c);
    const gate = await c.gate('--since main --skip-failing');
    expect([gate.exitCode, gate.removed, names(gate.unmeasured)]).toEqual([
      exitCode,
      [],
      ['adds_once'],
    ]);
  });

  test('a test that it breaks is not blamed on an unchanged project', async () => {
    const c = committed('counter');
    BROKEN(c);
    expect(await c.tune('check --since main')).toMatchObject({
      exitCode: 3,
      stderr: expect.stringContaining('The code being checked fails at the tests stage'),
    });
  });

  test('a new test moves others to another partition, and none looks new or removed', async () => {
    const c = committed('counter');
    c.append('src/tests.cairo', '\n#[test]\nfn a_first() {}\n');
    const gates = [
      await c.gate('--since main --partition 1/2'),
      await c.gate('--since main --partition 2/2'),
    ];
    expect(
      gates.map(({ added, removed, unmeasured, compared }) => [
        names(added),
        removed,
        unmeasured,
        compared,
      ]),
    ).toEqual([
      [['a_first'], [], [], 2],
      [[], [], [], 2],
    ]);
  });
});
