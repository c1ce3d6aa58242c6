import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { explainedSchema } from '../../src/core/explain/explained.ts';
import { sum } from '../../src/core/lists.ts';
import { openCase } from '../support/case.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { plainRun } from '../support/plain.ts';

const sourceOf = (file) =>
  readFileSync(join(FIXTURES, 'projects/crowded/crowded/src', file), 'utf8');

function crowded() {
  const c = openCase('crowded');
  const tune = (line = '') =>
    c.tune(`--release --manifest-path crowded --explain --no-chart ${line}`.trim());
  const explain = async (contract, line = '') =>
    JSON.parse((await tune(`--format json --contracts ${contract} ${line}`)).stdout).contracts[0];
  return { tune, explain };
}

/** The sizes that plain Scarb gives, by contract, with each file edited by its function. */
async function plainWith(edits = {}) {
  const files = Object.fromEntries(
    Object.entries(edits).map(([file, edit]) => [`src/${file}`, edit(sourceOf(file))]),
  );
  const { contracts } = await plainRun('crowded', { folder: 'crowded', runner: 'none', files });
  return Object.fromEntries(contracts.map((size) => [size.path.split('::').at(-1), size]));
}

const rowOf = ({ functions }, end) => functions.find(({ name }) => name.endsWith(`::${end}`));
const errorOf = (estimate, built) => Math.abs(estimate / built - 1);
const allMoves = ({ split, otherSplits = [] }) =>
  [split, ...otherSplits].flatMap((one) => one?.moves ?? []);

describe('the felts of each function (REPLAY)', () => {
  test('the rows add up to the Sierra felts of a plain build, and the report meets its schema', async () => {
    const explained = JSON.parse(
      (await crowded().tune('--format json --max-contract-felts 900')).stdout,
    );
    expect(explainedSchema.parse(explained)).toEqual(explained);
    const plain = await plainWith();
    for (const { path, functions } of explained.contracts) {
      const { sierraFelts, casmFelts } = plain[path.split('::').at(-1)];
      expect(sum(functions.map((row) => row.sierraFelts))).toBe(sierraFelts);
      expect(sum(functions.map((row) => row.casmFelts))).toBe(casmFelts);
    }
  });

  test.each([
    [
      'height',
      120,
      (source) => source.replace('*HEIGHTS.span()[hour]', 'hour.try_into().unwrap()'),
    ],
    [
      'drift',
      1 + 3 * 26,
      (source) =>
        source.replace(
          /let x = [^]*get_output\(y\)/,
          "assert(start.limb0 != 0, 'zero');\n    start",
        ),
    ],
  ])('the table of %s belongs to it, in both counts', async (name, dataFelts, stub) => {
    const row = rowOf(await crowded().explain('Almanac'), name);
    const [whole, stubbed] = [
      (await plainWith()).Almanac,
      (await plainWith({ 'tides.cairo': stub })).Almanac,
    ];
    expect(row.dataFelts).toBeGreaterThanOrEqual(dataFelts);
    expect(errorOf(row.retainedFelts, whole.casmFelts - stubbed.casmFelts)).toBeLessThan(0.25);
    expect(errorOf(row.retainedSierraFelts, whole.sierraFelts - stubbed.sierraFelts)).toBeLessThan(
      0.25,
    );
  });

  test('a table belongs to its function even where that is inlined', async () => {
    const project = openCase('crowded');
    project.edit('crowded/src/tides.cairo', '#[inline(never)]', '#[inline(always)]');
    const { stdout } = await project.tune(
      '--release --manifest-path crowded --explain --no-chart --format json --contracts Almanac',
    );
    expect(rowOf(JSON.parse(stdout).contracts[0], 'height').dataFelts).toBeGreaterThanOrEqual(120);
  });

  test("a macro's code in a derived function is that function's", async () => {
    const arena = await crowded().explain('Arena');
    expect(arena.functions.filter(({ name }) => name.endsWith('_macro'))).toEqual([]);
    expect(rowOf(arena, 'FighterDebug::fmt')).toMatchObject({ kind: 'generated', copies: 1 });
  });

  test('a class with no hand-written function takes one line, unless it is asked for', async () => {
    const { tune } = crowded();
    expect((await tune()).stdout.match(/::Bare\b/g)).toHaveLength(1);
    expect((await tune('--contracts Bare')).stdout).toMatch(/Points +\(2 entry points\)[^]*award/);
  });
});

describe('what can go or be rewritten (REPLAY)', () => {
  test('panic messages come first, with their places, and save what Scarb says', async () => {
    const [removal] = (await crowded().explain('Guild', '--max-contract-felts 3000')).removals;
    expect(removal).toMatchObject({ kind: 'panicText', fits: 'alone' });
    expect(removal.places.map(({ file, line }) => `${file}:${line}`)).toEqual([
      'src/guild.cairo:28',
      'src/guild.cairo:29',
    ]);
    const short = (source) => source.replace(/assert!\((.*), "(\w+).*/g, "assert($1, '$2');");
    const saved =
      (await plainWith()).Guild.casmFelts -
      (await plainWith({ 'guild.cairo': short })).Guild.casmFelts;
    expect(errorOf(removal.savedFelts, saved)).toBeLessThan(0.05);
  });

  test('camelCase names and other embedded impls follow, and save what Scarb says', async () => {
    const { removals, impls } = await crowded().explain('Guild', '--max-contract-felts 3000');
    expect(removals.slice(1)).toMatchObject([
      { kind: 'camelCase', impls: ['PointsCamel'], entryPoints: ['pointsOf'], fits: 'no' },
      {
        kind: 'impl',
        impls: ['Points'],
        places: [{ file: 'src/guild.cairo', line: 9 }],
        fits: 'alone',
      },
    ]);
    const dropped = (source) => source.replace(/#\[abi\(embed_v0\)\]\s*impl Points =.*/, '');
    const saved =
      (await plainWith()).Guild.casmFelts -
      (await plainWith({ 'guild.cairo': dropped })).Guild.casmFelts;
    expect(errorOf(impls.find(({ name }) => name === 'Points').retainedFelts, saved)).toBeLessThan(
      0.05,
    );
  });

  test('where Sierra binds, figures are Sierra felts, and panic branches are named as the cause', async () => {
    const { casmFelts, sierraFelts } = (await plainWith()).Survey;
    expect(sierraFelts).toBeGreaterThan(casmFelts);
    const line = `--max-contract-felts ${casmFelts}`;
    expect(await crowded().explain('Survey', line)).toMatchObject({
      unit: 'sierra',
      split: null,
      rewrites: [
        { name: 'crowded::survey::score', cause: 'panicBranches', panicBranches: 80, fits: true },
      ],
    });
    const { stdout } = await crowded().tune(`--contracts Survey ${line}`);
    expect(stdout).toMatch(
      /Rewrite[^]*80 panic branches[^]*too large by itself: about [\d,]+ Sierra/,
    );
  });
});

describe('what to move (REPLAY)', () => {
  const ENTRY_POINTS = ['rate', 'mix', 'dig', 'show'];
  /** The moves that are offered when `name` is the only function that may move. */
  async function movesOf(name) {
    const { explain } = crowded();
    const { casmFelts } = (await plainWith()).Arena;
    const others = [
      'by_struct',
      'by_path',
      'by_dictionary',
      'per_item',
      'per_level',
      'descend',
    ].filter((one) => one !== name);
    return allMoves(
      await explain(
        'Arena',
        `--max-contract-felts ${casmFelts - 1} --keep ${[...ENTRY_POINTS, ...others]}`,
      ),
    );
  }

  test.each(['by_path', 'by_dictionary'])(
    '%s cannot be serialized, so it is no move',
    async (name) => {
      expect(await movesOf(name)).toEqual([]);
    },
  );

  test.each([
    ['by_struct', { needsSerde: ['crowded::arena::Fighter'], paidBy: ['rate'] }],
    ['per_item', { needsSerde: [], inLoop: true, paidBy: ['mix'] }],
    ['per_level', { inLoop: true, paidBy: ['dig'] }],
    ['descend', { inLoop: false, paidBy: ['dig'] }],
  ])('the move of %s says what it takes', async (name, expected) => {
    expect(await movesOf(name)).toMatchObject([{ name: `crowded::arena::${name}`, ...expected }]);
  });

  test('an embedded impl moves where the contract embeds it', async () => {
    const line = '--max-contract-felts 3000 --keep set_dues';
    expect((await crowded().explain('Guild', line)).split.moves).toMatchObject([
      {
        kind: 'impl',
        name: 'Points',
        owner: 'workspace',
        line: 9,
        entryPoints: ['award', 'points_of'],
      },
    ]);
    expect((await crowded().tune(`--contracts Guild ${line}`)).stdout).toContain(
      'IBadgesForwardImpl',
    );
  });

  test('a name after --keep that matches nothing gets a warning', async () => {
    expect((await crowded().tune('--keep set_dues,set_duse')).stderr).toMatch(
      /^warning: --keep names "set_duse".*\s+.*set_dues\.$/m,
    );
  });
});
