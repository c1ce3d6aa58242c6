import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { callChainsOf } from '../../../src/core/explain/call-chains.ts';
import { explainClass } from '../../../src/core/explain/explanation.ts';
import { splitPlans } from '../../../src/core/explain/split-plans.ts';
import { sum } from '../../../src/core/lists.ts';

const DATA = { felts: 1, values: 1, arrays: 0, isUnserializable: false, needsSerde: [] };

/**
 * A class from `name: [felts, callees, more]`. The entry points are the names that start with
 * `entry`. Each is one function with nothing behind it, so it cannot move.
 */
function classOf(graph, sierraPerCasm = 0.3) {
  const functions = Object.entries(graph).map(([name, [casmFelts, calls = [], more = {}]]) => ({
    name,
    isPart: more.isLoop ?? false,
    isLoop: more.isLoop ?? false,
    signature: { arguments: { ...DATA, ...more.data }, results: DATA },
    sierraFelts: casmFelts * sierraPerCasm,
    panicBranches: { count: 0, sierraFelts: 0 },
    panicTexts: [],
    body: {
      origin: {
        name: more.source ?? name,
        package: 'app',
        kind: name.startsWith('entry') ? 'wrapper' : 'function',
        owner: more.owner ?? 'workspace',
        isEditable: more.isEditable ?? more.owner === undefined,
        file: 'src/lib.cairo',
        line: 1,
        attribute: 'none',
      },
      casmFelts,
      sierraFelts: casmFelts,
      calls,
      callLines: calls.map((_, index) => 10 + index),
      declarations: [],
      inlined: [],
    },
  }));
  const casmFelts = sum(functions.map(({ body }) => body.casmFelts));
  const sierraFelts = Math.round(casmFelts * sierraPerCasm);
  return {
    size: { path: 'app::App', casmFelts, sierraFelts, casmBytes: 1, sierraBytes: 1 },
    entryPoints: Object.entries(graph)
      .filter(([name]) => name.startsWith('entry'))
      .map(([name, [, , { isView = false } = {}]]) => ({
        name,
        wrapper: name,
        kind: 'external',
        isView,
        impl: null,
        signature: { arguments: DATA, results: DATA },
      })),
    functions,
    declarations: [],
  };
}

const rulesOf = (felts, more) => ({
  limits: { casmFelts: felts, sierraFelts: felts, casmBytes: null, sierraBytes: null },
  headroom: 0,
  ...more,
});
const explain = (code, felts, more) => explainClass(code, rulesOf(felts, more));
const moved = ({ split }) => split.moves.map(({ name }) => name).sort();
const retained = ({ functions }) =>
  Object.fromEntries(functions.map((row) => [row.name, row.retainedFelts]));

const SHARED = classOf({
  entry: [5000, ['left', 'right', 'lone']],
  left: [500, ['table']],
  right: [500, ['table']],
  lone: [2000],
  table: [6000, [], { owner: 'core' }],
});

test('a function retains what only it reaches, through a cycle too', async () => {
  expect(retained(await explain(SHARED, null))).toMatchObject({
    left: 500,
    lone: 2000,
    table: 6000,
  });
  const cycle = classOf({ entry: [1, ['even']], even: [10, ['odd']], odd: [100, ['even']] });
  expect(retained(await explain(cycle, null))).toMatchObject({ even: 110, odd: 100 });
});

test('two functions that share core code move together, and the core code is no move', async () => {
  const explanation = await explain(SHARED, 8000);
  expect(moved(explanation)).toEqual(['left', 'right']);
  expect(explanation.split.moves.map(({ savedFelts }) => savedFelts)).toEqual([500, 6500]);
  expect(explanation.split.remainingFelts).toBe(7000);
});

test('a class that fits has no plan, unless it is inside the headroom', async () => {
  expect(await explain(SHARED, 14_000)).not.toHaveProperty('split');
  expect(moved(await explain(SHARED, 14_000, { headroom: 10 }))).toEqual(['lone']);
});

test('all instances of a generic function move together', async () => {
  const code = classOf({
    entry: [3000, ['sort<u8>', 'sort<u32>']],
    'sort<u8>': [1500, [], { source: 'sort' }],
    'sort<u32>': [1500, [], { source: 'sort' }],
  });
  expect((await explain(code, 4000)).split.moves).toMatchObject([
    { name: 'sort', savedFelts: 3000 },
  ]);
});

test.each([
  ['lacks a Serde', { hard: [3000, [], { data: { needsSerde: ['app::Pair'] } }] }, 'hard'],
  ['is called in a loop', { loop: [10, ['hard'], { isLoop: true }], hard: [3000] }, 'loop'],
  [
    'is called in a recursion',
    { 'climb<u8>': [10, ['hard', 'climb<u8>'], { owner: 'core' }], hard: [3000] },
    'climb<u8>',
  ],
  [
    'is called in an unrolled recursion',
    {
      'up{2}': [10, ['hard', 'up{1}'], { owner: 'core' }],
      'up{1}': [1, [], { owner: 'core' }],
      hard: [3000],
    },
    'up{2}',
  ],
])('a function that %s is the last choice, and is marked', async (_, hard, callee) => {
  const code = classOf({ entry: [3000, ['easy', callee]], easy: [2500], ...hard });
  expect(moved(await explain(code, 7000))).toEqual(['easy']);
  const [move] = (await explain(code, 6000)).split.moves;
  expect([move.name, move.inLoop || move.needsSerde.length > 0]).toEqual(['hard', true]);
});

test('a recursive function moves whole, and is then called once', async () => {
  const code = classOf({ entry: [3000, ['climb']], climb: [100, ['climb', 'hash']], hash: [3000] });
  expect((await explain(code, 4000)).split.moves).toMatchObject([{ name: 'climb', inLoop: false }]);
});

test('a function whose arguments cannot be serialized is no move', async () => {
  const code = classOf({
    entry: [3000, ['count']],
    count: [3000, [], { data: { isUnserializable: true } }],
  });
  expect((await explain(code, 4000)).split).toBeNull();
});

test("a registry dependency's function moves only where the user calls it", async () => {
  const foreign = { owner: 'dependency' };
  const caller = [3000, ['outer'], { data: { isUnserializable: true } }];
  const graph = {
    entry: [10, ['caller']],
    caller,
    outer: [10, ['inner'], foreign],
    inner: [3000, [], foreign],
  };
  expect((await explain(classOf(graph), 4000)).split.moves).toMatchObject([
    { name: 'outer', callers: ['caller'], callSites: [{ owner: 'workspace', line: 10 }] },
  ]);
  // Called by a generated wrapper, it has no place that the user could edit.
  const embedded = { entry: [3000, ['outer']], outer: graph.outer, inner: graph.inner };
  expect((await explain(classOf(embedded), 4000)).split).toBeNull();
  embedded.inner = [3000, [], { ...foreign, isEditable: true }];
  expect(moved(await explain(classOf(embedded), 4000))).toEqual(['inner']);
});

describe('who pays', () => {
  const code = classOf({
    entry_a: [2000, ['common', 'rare']],
    entry_b: [2000, ['common']],
    entry_c: [2000, ['other', 'other_too']],
    entry_d: [2000, ['other', 'other_too', 'common']],
    common: [3000],
    rare: [1500],
    other: [1600],
    other_too: [10],
  });
  const movesWith = async (more) => (await explain(code, 13_500, more)).split?.moves;

  test('the move that fewest entry points reach is chosen, and names them', async () => {
    expect(await movesWith()).toMatchObject([{ name: 'rare', paidBy: ['entry_a'] }]);
  });

  test.each(['entry_a', 'App::entry_a'])('--entry-points %s is avoided', async (name) => {
    expect(await movesWith({ entryPoints: [{ name, weight: 1 }] })).toMatchObject([
      { name: 'other', paidBy: ['entry_c', 'entry_d'] },
    ]);
  });

  test('where each move has a named payer, the lightest pays', async () => {
    const entryPoints = [
      { name: 'entry_a', weight: 20 },
      { name: 'all', weight: 1 },
    ];
    expect(await movesWith({ entryPoints })).toMatchObject([{ name: 'other' }]);
  });

  test('--keep rules a move out', async () => {
    expect(await movesWith({ keep: ['rare', 'other'] })).toMatchObject([{ name: 'common' }]);
    expect(await movesWith({ keep: ['rare', 'other', 'common'] })).toBeUndefined();
  });

  test('several plans come in order, with only the allowed moves', async () => {
    const namesOf = async (choice) =>
      (await splitPlans(code, rulesOf(13_500), choice)).map((split) => moved({ split }));
    expect(await namesOf({ most: 5 })).toEqual([['rare'], ['other'], ['common']]);
    expect(await namesOf({ most: 5, allows: ({ name }) => name !== 'other' })).toEqual([
      ['rare'],
      ['common'],
    ]);
  });
});

test('the code that upgrades the contract stays, if another move does as well', async () => {
  const code = classOf({
    entry_a: [2000, ['check_owner']],
    entry_b: [2000, ['settle']],
    check_owner: [1600],
    settle: [1500],
  });
  const [first, second] = code.entryPoints;
  const upgradeable = { ...code, entryPoints: [{ ...first, name: 'upgrade' }, second] };
  expect(moved(await explain(code, 7000))).toEqual(['check_owner']);
  expect(moved(await explain(upgradeable, 7000))).toEqual(['settle']);
});

test('moves share a library where they fit in one, and their common code counts once', async () => {
  const { libraries } = (await explain(SHARED, 8000)).split;
  expect(libraries).toHaveLength(1);
  expect(libraries[0].casmFelts).toBeGreaterThan(7000);
  expect(libraries[0].casmFelts).toBeLessThan(8000);
});

test('moves that do not fit in one library get two, and one may call the other', async () => {
  const code = classOf({ entry: [3000, ['outer']], outer: [3000, ['inner']], inner: [3000] });
  expect((await explain(code, 4000)).split).toMatchObject({
    moves: [
      { name: 'inner', library: 0 },
      { name: 'outer', library: 1 },
    ],
    libraries: [{ calls: [] }, { calls: [0] }],
  });
});

test('with half the margin, a plan that only a build can confirm is found', async () => {
  const code = classOf({ entry: [5000, ['only']], only: [1000] });
  const { marginFelts } = (await explain(code, 5900)).split;
  const rules = rulesOf(5000 + marginFelts - 1);
  expect(await splitPlans(code, rules)).toEqual([]);
  expect(await splitPlans(code, rules, { marginShare: 0.5 })).toHaveLength(1);
});

test('a function that fits, but not with an entry point of its own, is named', async () => {
  const code = classOf({ entry: [500, ['wide']], wide: [1900, [], { data: { values: 9 } }] });
  const { split, largestPart } = await explain(code, 2000);
  expect(split).toBeNull();
  expect(largestPart).toMatchObject({ name: 'wide', casmFelts: 1900, tooLarge: false });
  expect(largestPart.asLibrary.casmFelts).toBeGreaterThan(2000);
});

test('a signal stops the search', async () => {
  const controller = new AbortController();
  const planning = splitPlans(SHARED, rulesOf(8000), { signal: controller.signal });
  controller.abort(new Error('stopped'));
  await expect(planning).rejects.toThrow('stopped');
});

test('a function that is too large alone is named', async () => {
  expect(await explain(classOf({ entry: [100, ['huge']], huge: [9000] }), 8000)).toMatchObject({
    split: null,
    largestPart: { name: 'huge', casmFelts: 9000, tooLarge: true },
  });
});

test('where Sierra binds, the plan says that it is an estimate', async () => {
  const code = classOf({ entry: [2000, ['part']], part: [2000] }, 2);
  expect((await explain(code, 6000)).split).toMatchObject({
    estimated: true,
    remainingSierraFelts: 4000,
  });
  expect((await explain(SHARED, 8000)).split.estimated).toBe(false);
});

test('the chain of a function starts at an entry point', () => {
  expect(callChainsOf(SHARED).get('table')).toEqual(['entry', 'left']);
});

test('in any call graph, a plan adds up, and the class and each library fit', async () => {
  const node = fc.tuple(fc.integer({ min: 100, max: 4000 }), fc.nat(), fc.nat());
  let plans = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(node, { minLength: 4, maxLength: 9 }), async (nodes) => {
      const graph = { entry: [500, []] };
      for (const [index, [felts, ...callers]] of nodes.entries()) {
        const earlier = Object.keys(graph);
        for (const caller of callers) graph[earlier[caller % earlier.length]][1].push(`f${index}`);
        graph[`f${index}`] = [felts, []];
      }
      const code = classOf(graph);
      const limit = Math.round(0.6 * code.size.casmFelts);
      const { split } = await explain(code, limit);
      if (!split) return;
      plans += 1;
      const saved = sum(split.moves.map(({ savedFelts }) => savedFelts));
      expect(saved + split.remainingFelts).toBe(code.size.casmFelts);
      expect(split.remainingFelts + split.marginFelts).toBeLessThanOrEqual(limit);
      for (const { casmFelts } of split.libraries) expect(casmFelts).toBeLessThanOrEqual(limit);
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(plans).toBeGreaterThan(30);
});
