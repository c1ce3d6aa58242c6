import fc from 'fast-check';
import { expect, test } from 'vitest';
import { callChainsOf } from '../../../src/core/explain/call-chains.ts';
import { explainClass } from '../../../src/core/explain/explanation.ts';
import { sum } from '../../../src/core/lists.ts';

/** A class from `name: [felts, callees, more]`. The entry points are the names that start with `entry`. */
function classOf(graph, sierraPerCasm = 0.3) {
  const functions = Object.entries(graph).map(([name, [casmFelts, calls = [], more = {}]]) => ({
    name,
    isPart: more.isLoop ?? false,
    isLoop: more.isLoop ?? false,
    data: { felts: 1, values: 1, arrays: 0, hasDictionary: more.hasDictionary ?? false },
    constants: [],
    panicText: { casmFelts: 0, calls: [] },
    body: {
      origin: {
        name: more.source ?? name,
        package: 'app',
        kind: name.startsWith('entry') ? 'wrapper' : 'function',
        owner: more.owner ?? 'workspace',
        file: 'src/lib.cairo',
        line: 1,
        attribute: 'none',
      },
      casmFelts,
      sierraFelts: casmFelts * sierraPerCasm,
      calls,
      inlined: [],
    },
  }));
  const casmFelts = sum(functions.map(({ body }) => body.casmFelts));
  const sierraFelts = Math.round(casmFelts * sierraPerCasm);
  return {
    size: { path: 'app::App', casmFelts, sierraFelts, casmBytes: 1, sierraBytes: 1 },
    entryPoints: Object.keys(graph)
      .filter((name) => name.startsWith('entry'))
      .map((name) => ({ name, wrapper: name, kind: 'external' })),
    functions,
  };
}

const explain = (code, felts, headroom = 0) =>
  explainClass(code, {
    limits: { casmFelts: felts, sierraFelts: felts, casmBytes: null, sierraBytes: null },
    headroom,
  });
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

test('a function retains what only it reaches, through a cycle too', () => {
  expect(retained(explain(SHARED, null))).toMatchObject({ left: 500, lone: 2000, table: 6000 });
  const cycle = classOf({ entry: [1, ['even']], even: [10, ['odd']], odd: [100, ['even']] });
  expect(retained(explain(cycle, null))).toMatchObject({ even: 110, odd: 100 });
});

test('two functions that share core code move together, and the core code is no move', () => {
  const explanation = explain(SHARED, 8000);
  expect(moved(explanation)).toEqual(['left', 'right']);
  expect(explanation.split.moves.map(({ savedFelts }) => savedFelts)).toEqual([500, 6500]);
  expect(explanation.split.remainingFelts).toBe(7000);
});

test('a class that fits has no plan, unless it is inside the headroom', () => {
  expect(explain(SHARED, 14_000)).not.toHaveProperty('split');
  expect(moved(explain(SHARED, 14_000, 10))).toEqual(['lone']);
});

test('all instances of a generic function move together', () => {
  const code = classOf({
    entry: [3000, ['sort<u8>', 'sort<u32>']],
    'sort<u8>': [1500, [], { source: 'sort' }],
    'sort<u32>': [1500, [], { source: 'sort' }],
  });
  expect(explain(code, 4000).split.moves).toMatchObject([{ name: 'sort', savedFelts: 3000 }]);
});

test.each([
  ['takes a dictionary', { hard: [3000, [], { hasDictionary: true }] }, 'hard'],
  ['is called in a loop', { loop: [10, ['hard'], { isLoop: true }], hard: [3000] }, 'loop'],
])('a function that %s is the last choice', (_, hard, callee) => {
  const code = classOf({ entry: [3000, ['easy', callee]], easy: [2500], ...hard });
  expect(moved(explain(code, 7000))).toEqual(['easy']);
  const [move] = explain(code, 6000).split.moves;
  expect([move.name, move.inLoop || !move.serializable]).toEqual(['hard', true]);
});

test('a function that is too large alone is named', () => {
  expect(explain(classOf({ entry: [100, ['huge']], huge: [9000] }), 8000)).toMatchObject({
    split: null,
    largestPart: { name: 'huge', casmFelts: 9000, tooLarge: true },
  });
});

test('where Sierra binds, the plan says that it is an estimate', () => {
  const code = classOf({ entry: [2000, ['part']], part: [2000] }, 2);
  expect(explain(code, 6000).split).toMatchObject({ estimated: true, remainingSierraFelts: 4000 });
  expect(explain(SHARED, 8000).split.estimated).toBe(false);
});

test('the chain of a function starts at an entry point', () => {
  expect(callChainsOf(SHARED).get('table')).toEqual(['entry', 'left']);
});

test('in any call graph, a plan adds up, and the class and each moved part fit', () => {
  const node = fc.tuple(fc.integer({ min: 100, max: 4000 }), fc.nat(), fc.nat());
  let plans = 0;
  fc.assert(
    fc.property(fc.array(node, { minLength: 4, maxLength: 9 }), (nodes) => {
      const graph = { entry: [500, []] };
      for (const [index, [felts, ...callers]] of nodes.entries()) {
        const earlier = Object.keys(graph);
        for (const caller of callers) graph[earlier[caller % earlier.length]][1].push(`f${index}`);
        graph[`f${index}`] = [felts, []];
      }
      const code = classOf(graph);
      const limit = Math.round(0.6 * code.size.casmFelts);
      const { split } = explain(code, limit);
      if (!split) return;
      plans += 1;
      const saved = sum(split.moves.map(({ savedFelts }) => savedFelts));
      expect(saved + split.remainingFelts).toBe(code.size.casmFelts);
      expect(split.remainingFelts + split.marginFelts).toBeLessThanOrEqual(limit);
      for (const { libraryFelts } of split.moves) expect(libraryFelts).toBeLessThanOrEqual(limit);
    }),
    { seed: 1, numRuns: 60 },
  );
  expect(plans).toBeGreaterThan(30);
});
