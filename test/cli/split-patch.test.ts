import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { openCrate } from '../../src/toolchain/cairo/modules.ts';
import { replaced } from '../../src/toolchain/cairo/tokens.ts';
import { openContract } from '../../src/toolchain/split/contract.ts';
import { layOut } from '../../src/toolchain/split/layout.ts';
import { findMove } from '../../src/toolchain/split/moves.ts';
import { writeSplit } from '../../src/toolchain/split/write-split.ts';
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

/** The market's test declares the classes in its list, and passes their hashes to the constructor. */
function withLibraries(project) {
  const names = project
    .read(MARKET)
    .match(/(?<=pub mod )MarketLibrary\d*/g)
    .map((name) => `"${name}"`);
  const tests = project.read('src/tests.cairo').replace('array![]', `array![${names.join()}]`);
  return { [MARKET]: project.read(MARKET), 'src/tests.cairo': tests };
}

describe('--split (REPLAY)', () => {
  test.each([
    [LIMIT, '', 1],
    [4500, '', 2],
    [LIMIT, '--keep list', 1],
  ])(
    'at %i felts %s, the patch has the sizes of plain Scarb, and the tests pass on it',
    async (limit, more, libraries) => {
      const project = openCase('market');
      const sources = contentsOf(join(project.project, 'src'));
      const { exitCode, contracts } = await split(project, at(limit, more));
      const [market] = contracts;
      expect(exitCode).toBe(0);
      expect(contentsOf(join(project.project, 'src'))).toEqual(sources);
      expect(market.libraries).toHaveLength(libraries);

      await apply(project);
      const plain = await plainRun('market', { files: withLibraries(project) });
      expect(sizesOf(market)).toEqual(fourFigures(plain.contracts));
      expect(Math.max(...plain.contracts.map(({ casmFelts }) => casmFelts))).toBeLessThanOrEqual(
        limit,
      );
      expect(plain.tests.map(({ name }) => name)).toEqual(['market::tests::trades']);
    },
  );

  const fn = (name) => ({ kind: 'function', name: `market::${name}`, callers: [] });
  const entryPoint = (name) => ({ kind: 'entryPoint', name });
  const notes = { kind: 'impl', name: 'NotesImpl' };

  test.each([
    [
      'every kind of move, in libraries that call each other',
      [
        [
          fn('prices::label_of'),
          fn('prices::cost_of'),
          fn('market::Market::Internal::record'),
          notes,
        ],
        [
          fn('market::Market::Internal::discounted'),
          ...['rate', 'buy', 'turnover', 'constructor'].map(entryPoint),
        ],
      ],
    ],
    ['a forwarded impl alone', [[notes]]],
    ['one impl in two libraries', [[entryPoint('note')], [entryPoint('write_note')]]],
  ])('the tests pass with no warning from Scarb: %s', async (_, libraries) => {
    const project = openCase('market');
    const crate = (name, folder, dependencies) =>
      openCrate({
        name,
        rootFile: join(folder, 'src/lib.cairo'),
        ignoresVisibility: false,
        dependencies: () => dependencies,
        read: project.read,
      });
    const root = crate('market', '.', [crate('parts', 'parts', [])]);
    const contract = openContract(root, 'market::market::Market', true);
    const moves = libraries.map((requests) => requests.flatMap((one) => findMove(one, contract)));
    const edits = writeSplit(contract, layOut(contract, moves, []));
    project.write({ [MARKET]: replaced(contract.source, edits) });

    const plain = await plainRun('market', { files: withLibraries(project) });
    expect(plain.contracts).toHaveLength(1 + libraries.length);
    expect(plain.tests.map(({ name }) => name)).toEqual(['market::tests::trades']);
  });

  test('a file with CRLF line ends keeps them, and the patch applies', async () => {
    const [unix, windows] = [openCase('market'), openCase('market')];
    windows.edit(MARKET, /\n/g, '\r\n');
    for (const project of [unix, windows]) {
      await project.tune(at(LIMIT));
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
    const { exitCode, contracts } = await split(project, at(LIMIT));
    const [{ failedPlans, libraries }] = contracts;
    expect([exitCode, hasPatch(project)]).toEqual([0, true]);
    expect(failedPlans).toMatchObject([{ problem: 'it does not build: No.' }]);
    expect(libraries[0].moves.map(({ name }) => name)).not.toEqual(failedPlans[0].moves);
  });

  test('--budget bounds the builds', async () => {
    const project = openCase('market');
    project.intercept('scarb', onSplitBuild(COMPILE_ERROR));
    const { exitCode, contracts } = await split(project, at(LIMIT, '--budget 2'));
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
