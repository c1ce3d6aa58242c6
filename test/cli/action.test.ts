import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { validateAction, validateWorkflow } from '@action-validator/core';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { parseCommandLine } from '../../src/cli/parse.ts';
import { action, gateStep, ROOT, runStep } from '../support/action.ts';
import { openCase, scratch, writeFiles } from '../support/case.ts';
import { openRepository } from '../support/git.ts';

describe('the GitHub action', () => {
  test("follows GitHub's schema, and puts no expression into a script", () => {
    const text = readFileSync(join(ROOT, 'action.yml'), 'utf8');
    expect(validateAction(text).errors).toEqual([]);
    expect(validateAction(text.replace('shell: bash', '')).errors).not.toEqual([]);
    expect(action.runs.steps.filter(({ run }) => run?.includes('${{'))).toEqual([]);
  });

  test('the documented workflows follow the schema, and use inputs that it has', () => {
    const pages = readdirSync(join(ROOT, 'docs')).map((name) =>
      readFileSync(join(ROOT, 'docs', name), 'utf8'),
    );
    const workflows = [...pages.join().matchAll(/```yaml\n([^]*?)```/g)].map(([, yaml]) => yaml);
    const forGitHub = workflows.filter((yaml) => parse(yaml).jobs);
    expect(forGitHub.map((yaml) => validateWorkflow(yaml).errors)).toEqual([[], [], []]);
    const steps = forGitHub
      .flatMap((yaml) => Object.values(parse(yaml).jobs))
      .flatMap((job) => job.steps);
    const inputs = steps
      .filter(({ uses }) => uses?.includes('scarb-tune'))
      .flatMap((step) => Object.keys(step.with));
    expect(Object.keys(action.inputs)).toEqual(expect.arrayContaining(inputs));
  });

  test("this repository's workflows follow the schema", () => {
    const folder = join(ROOT, '.github/workflows');
    const errorsOf = (name) => validateWorkflow(readFileSync(join(folder, name), 'utf8')).errors;
    expect(readdirSync(folder).map(errorsOf)).toEqual([[], []]);
  });

  test('runs the gate with its inputs as plain text (REPLAY)', async () => {
    const c = openCase('counter');
    const gate = (inputs) =>
      runStep(
        gateStep,
        { cwd: c.base, env: { ...c.env, SCARB_OFFLINE: 'true' } },
        { 'working-directory': 'project', ...inputs },
      );
    const baseline = '$(touch ran) "a" b.json';
    await c.tune(['check', '--update', '--baseline', baseline]);

    expect(await gate({ baseline, strict: 'true', tests: 'adds_once\n' })).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining('1 class and 1 test'),
    });
    expect(await gate({ baseline, headroom: '99.9' })).toMatchObject({
      exitCode: 1,
      all: expect.stringMatching(/^::error .*over the limit/m),
    });
    expect((await gate({ baseline, tests: '--update' })).exitCode).toBe(2);
    expect((await gate({ baseline, strict: 'yes' })).exitCode).toBe(2);
    expect(existsSync(join(c.project, 'ran'))).toBe(false);
  });
});

/** Runs the gate's step around a mock of scarb-tune, and gives the command lines that it got. */
async function callsOf(inputs, { cwd = scratch(), setupExit = 0, env = {} } = {}) {
  const actionPath = scratch();
  writeFiles(actionPath, {
    'dist/bin.js': `const args = process.argv.slice(2);
      console.log(JSON.stringify(args));
      process.exitCode = args[0] === 'setup' && args[1] !== '--since=HEAD^' ? ${setupExit} : 0;`,
  });
  const result = await runStep(gateStep, { cwd, actionPath, env }, inputs);
  return {
    ...result,
    calls: (result.stdout.match(/^\[.*/gm) ?? []).map((line) => JSON.parse(line)),
  };
}

describe('before the gate, the action', () => {
  test('gets the tools, and goes on with a warning if it cannot', async () => {
    const { calls, stdout } = await callsOf({}, { setupExit: 2 });
    expect(calls).toEqual([['setup'], ['check']]);
    expect(stdout).toContain('::warning');
  });

  test('passes on flags that scarb-tune takes', async () => {
    const { calls } = await callsOf({
      exempt: 'a, $(b)',
      'entry-points': 'swap=2',
      'skip-failing': 'true',
      'size-only': 'true',
    });
    expect(calls).toEqual([
      ['setup', '--size-only'],
      ['check', '--exempt=a, $(b)', '--entry-points=swap=2', '--size-only', '--skip-failing'],
    ]);
    for (const call of calls) expect(parseCommandLine(call, 80).command).toBe(call[0]);
  });

  test("takes the merge commit's first parent for a base.sha, which can be stale", async () => {
    const { root: cwd, git } = openRepository(scratch());
    git('commit', '--allow-empty', '-m', 'merge');
    const env = {
      BASE_SHA: 'abc',
      GITHUB_REF: 'refs/pull/1/merge',
      GITHUB_SHA: git('rev-parse', 'HEAD'),
    };
    const sinceOf = async (since) =>
      (await callsOf({ since }, { cwd, env })).calls.map((call) => call[1]);
    expect(await sinceOf('abc')).toEqual(['--since=HEAD^', '--since=HEAD^']);
    expect(await sinceOf('v1')).toEqual(['--since=v1', '--since=v1']);
  });
});

describe('the base that the action finds', () => {
  const [OLD, NONE] = ['a'.repeat(40), '0'.repeat(40)];
  const repository = { default_branch: 'trunk' };

  function runnerFor(name, ref, event, more = {}) {
    const { root: cwd, git, commit } = openRepository(scratch());
    writeFiles(cwd, { 'event.json': JSON.stringify({ repository, ...event }) });
    commit('merge');
    const env = {
      GITHUB_EVENT_NAME: name,
      GITHUB_EVENT_PATH: join(cwd, 'event.json'),
      GITHUB_REF: ref,
      GITHUB_SHA: git('rev-parse', 'HEAD'),
      ...more,
    };
    return { cwd, env };
  }
  const pull = { pull_request: { base: { ref: 'next' } } };

  test.each([
    ['a merge commit', ['pull_request', 'refs/pull/1/merge', pull], 'HEAD^'],
    [
      "a pull request's own head",
      ['pull_request', 'refs/pull/1/merge', pull, { GITHUB_SHA: OLD }],
      'origin/next',
    ],
    ['a merge queue', ['merge_group', 'refs/heads/queue', { merge_group: { base_sha: OLD } }], OLD],
    ['a push to the default branch', ['push', 'refs/heads/trunk', { before: OLD }], OLD],
    [
      'a push to a protected branch',
      ['push', 'refs/heads/v1', { before: OLD }, { GITHUB_REF_PROTECTED: 'true' }],
      OLD,
    ],
    ['a push to a working branch', ['push', 'refs/heads/work', { before: OLD }], 'origin/trunk'],
    [
      'a new branch',
      ['push', 'refs/heads/v2', { before: NONE }, { GITHUB_REF_PROTECTED: 'true' }],
      'origin/trunk',
    ],
  ])('for %s', async (_, event, base) => {
    for (const since of ['auto', 'origin/']) {
      const { calls } = await callsOf({ since }, runnerFor(...event));
      expect(calls).toEqual([
        ['setup', `--since=${base}`],
        ['check', `--since=${base}`],
      ]);
    }
  });

  test('is not compared with itself on pull_request_target', async () => {
    const origin = openRepository(scratch());
    const main = origin.commit('main');
    origin.git('checkout', '-b', 'pr');
    const sha = origin.commit('change');
    origin.git('checkout', '--detach', 'main');
    origin.git('merge', '--no-ff', '-m', 'merge', 'pr');
    const { env } = runnerFor('pull_request_target', 'refs/heads/main', {
      pull_request: { head: { sha }, base: { ref: 'main' } },
    });
    const outcomes = [];
    for (const commit of [main, sha, origin.git('rev-parse', 'HEAD')]) {
      const clone = origin.shallowClone(commit);
      clone.git('checkout', commit);
      const { exitCode, calls } = await callsOf({ since: 'auto' }, { cwd: clone.root, env });
      outcomes.push([exitCode, calls.length]);
    }
    expect(outcomes).toEqual([
      [2, 0],
      [0, 2],
      [0, 2],
    ]);
  });

  test.each([3, 137])('is not trusted after setup exits with %i', async (setupExit) => {
    const { calls, exitCode, stdout } = await callsOf({ since: 'origin/main' }, { setupExit });
    expect([calls.length, exitCode, stdout]).toEqual([1, 3, expect.stringContaining('::error')]);
  });

  test("is the merge commit's parent if the target branch cannot be fetched", async () => {
    const runner = runnerFor('pull_request', 'refs/pull/1/merge', pull, {
      GITHUB_BASE_REF: 'next',
    });
    const { calls } = await callsOf({ since: 'origin/next' }, { ...runner, setupExit: 3 });
    expect(calls.at(-1)).toEqual(['check', '--since=HEAD^']);
  });
});
