import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { contentsOf, openCase } from '../support/case.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { fourFigures, plainRun } from '../support/plain.ts';

const MARKET = 'src/market.cairo';
const PATCH = 'target/tune/split.patch';
const LIMIT = 5500;
const at = (limit, more = '') => `--release --split --max-contract-felts ${limit} ${more}`.trim();

async function split(project, line) {
  const result = await project.tune(`${line} --format json`);
  return { ...result, ...JSON.parse(result.stdout) };
}

const apply = (project) => execa('git', ['apply', PATCH], { cwd: project.project });
const hasPatch = (project) => existsSync(join(project.project, PATCH));
const sizesOf = ({ after, libraries }) =>
  fourFigures([after, ...libraries.map(({ size }) => size)]);
const meanOf = ({ calls }, name) =>
  calls.find(({ contract, entryPoint }) => contract === 'Market' && entryPoint === name).mean;

describe('--split (REPLAY)', () => {
  test.each([
    [LIMIT, ''],
    [6200, '--keep list'],
  ])(
    'at %i felts %s, the patch alone gives the sizes and gas of the plain tools',
    async (limit, more) => {
      const project = openCase('market');
      const sources = contentsOf(join(project.project, 'src'));
      const { exitCode, contracts, provedBy, patch } = await split(project, at(limit, more));
      const [market] = contracts;
      expect([exitCode, provedBy]).toEqual([0, 1]);
      expect(contentsOf(join(project.project, 'src'))).toEqual(sources);

      await apply(project);
      const files = Object.fromEntries(patch.files.map((file) => [file, project.read(file)]));
      const args = ['--gas-report'];
      const [before, after] = [
        await plainRun('market', { args }),
        await plainRun('market', { args, files }),
      ];
      expect(sizesOf(market)).toEqual(fourFigures(after.contracts));
      expect(Math.max(...after.contracts.map(({ casmFelts }) => casmFelts))).toBeLessThanOrEqual(
        limit,
      );
      expect(after.tests.map(({ name }) => name)).toEqual(['market::tests::trades']);
      expect(market.calls.length).toBeGreaterThan(0);
      for (const call of market.calls)
        expect(call).toMatchObject({
          before: meanOf(before, call.entryPoint),
          after: meanOf(after, call.entryPoint),
        });
    },
  );

  test('under --size-only no test runs, and the result says first that it is unproved', async () => {
    const project = openCase('market');
    const { exitCode, stdout } = await project.tune(at(LIMIT, '--size-only'));
    expect([exitCode, hasPatch(project), project.work().testBuilds]).toEqual([0, true, []]);
    expect(stdout).toMatch(/^This patch is unproved/);
  });

  test.each([
    ['no tests', '', /the project has no tests/],
    [
      'tests that do not build',
      '#[test]\nfn broken() {\n    missing();\n}\n',
      /the tests do not run/,
    ],
  ])('a project with %s needs --size-only', async (_, tests, cause) => {
    const project = openCase('market');
    project.write({ 'src/tests.cairo': tests });
    const { exitCode, stdout } = await project.tune(at(LIMIT));
    expect([exitCode, hasPatch(project)]).toEqual([1, false]);
    expect(stdout).toMatch(cause);
    expect(stdout).toMatch(/scarb-tune --split .* --size-only/);
  });

  test('a patch that breaks a test is not saved', async () => {
    const project = openCase('market');
    // The patch cannot see which contract this declares, so the library stays undeclared.
    project.edit('src/tests.cairo', 'declare("Market")', 'declare("Mar" + "ket")');
    const { exitCode, contracts } = await split(project, at(LIMIT, '--budget 2'));
    expect([exitCode, hasPatch(project)]).toEqual([1, false]);
    expect(contracts[0].failedPlans[0].problem).toMatch(/trades/);
  });

  test('a file with CRLF line ends keeps them, and the patch applies', async () => {
    const [unix, windows] = [openCase('market'), openCase('market')];
    windows.edit(MARKET, /\n/g, '\r\n');
    for (const project of [unix, windows]) {
      await project.tune(at(LIMIT, '--size-only'));
      await apply(project);
    }
    expect(unix.read(MARKET)).toContain('mod MarketLibrary');
    expect(windows.read(MARKET)).toBe(unix.read(MARKET).replaceAll('\n', '\r\n'));
  });

  test('a class that fits gets no patch, and an earlier patch is removed', async () => {
    const project = openCase('market');
    project.write({ [PATCH]: 'old' });
    const { exitCode, stdout } = await project.tune('--release --split');
    expect([exitCode, hasPatch(project)]).toEqual([0, false]);
    expect(stdout).toMatch(/nothing to split/);
  });

  test('with no plan, it names the largest part, saves no patch, and exits 1', async () => {
    const project = openCase('market');
    const { exitCode, stdout } = await project.tune(at(500));
    expect([exitCode, hasPatch(project)]).toEqual([1, false]);
    expect(stdout).toMatch(/too large by itself[^]*No patch was saved[^]*--explain/);
  });

  const onSplitBuild = (action) =>
    `case $ARGS in *build*) if grep -q MarketLibrary ${MARKET}; then ${action}; fi ;; esac`;
  const COMPILE_ERROR = `printf 'error: No.\\n --> ${MARKET}:1:1\\n'; exit 1`;

  test('when a plan does not build, the next one is tried', async () => {
    const project = openCase('market');
    const once = `if mkdir '${join(project.home, 'failed')}' 2>/dev/null; then ${COMPILE_ERROR}; fi`;
    project.intercept('scarb', onSplitBuild(once));
    const { exitCode, contracts } = await split(project, at(6200, '--size-only'));
    const [{ failedPlans, libraries }] = contracts;
    expect([exitCode, hasPatch(project)]).toEqual([0, true]);
    expect(failedPlans).toMatchObject([{ problem: 'it does not build: No.' }]);
    expect(libraries[0].moves.map(({ name }) => name)).not.toEqual(failedPlans[0].moves);
  });

  test('--budget bounds the builds', async () => {
    const project = openCase('market');
    project.intercept('scarb', onSplitBuild(COMPILE_ERROR));
    const { exitCode, contracts } = await split(project, at(6200, '--budget 2 --size-only'));
    expect([exitCode, hasPatch(project)]).toEqual([1, false]);
    expect(contracts).toMatchObject([{ failedPlans: [{}, {}], obstacle: { kind: 'budget' } }]);
  });

  test('a build that is killed says nothing about the plan', async () => {
    const project = openCase('market');
    project.intercept('scarb', onSplitBuild('kill -9 $$'));
    const { exitCode, stderr } = await project.tune(at(LIMIT));
    expect([exitCode, hasPatch(project)]).toEqual([3, false]);
    expect(stderr).toMatch(/did not finish/);
  });

  test('a generated file is not patched', async () => {
    const project = openCase('market');
    project.edit(MARKET, /^/, '// @generated\n');
    const { exitCode, stdout } = await project.tune(at(LIMIT));
    expect([exitCode, hasPatch(project)]).toEqual([1, false]);
    expect(stdout).toMatch(/taken to be generated/);
  });

  test('the example of the docs shows this output and this patch', async () => {
    const page = readFileSync(join(FIXTURES, '../../docs/too-large.md'), 'utf8');
    const [, line, output] = /scarb-tune (.*--split.* \d+)\n```\n\n```text\n([^]*?)```/.exec(page);
    const project = openCase('market');
    const words = (text) => text.replace(/\s+/g, ' ');
    expect(words((await project.tune(line)).stdout)).toContain(words(output));
    await apply(project);
    const excerpts = /```cairo\n([^]*?)```/.exec(page)[1].split(/^\/\/ In .*\n/m);
    expect(excerpts.length).toBeGreaterThan(2);
    for (const excerpt of excerpts)
      expect(words(project.read(MARKET))).toContain(words(excerpt).trim());
  });
});
