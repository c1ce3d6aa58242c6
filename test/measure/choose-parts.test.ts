import { expect, test } from 'vitest';
import { range, sum } from '../../src/core/lists.ts';
import { chooseParts } from '../../src/measure/shortcuts/split-tests/choose-parts.ts';
import { fc } from '../support/rows.ts';

/** Each test is the count of its own statements, and all of them call the same `shared` ones. */
const partsOf = (tests, shared, unselected = 0) =>
  chooseParts([tests], shared + sum(tests) + unselected, (some) => shared + sum(some))?.[0];

test('the parts hold every test once, in order', () => {
  const suites = fc.array(fc.integer({ min: 1, max: 500 }), { minLength: 80, maxLength: 300 });
  fc.assert(
    fc.property(suites, (tests) => {
      expect(partsOf(tests, 0).flat()).toEqual(tests);
    }),
  );
});

test('no part has tests of two groups', () => {
  const groups = [range(1, 10), [], range(11, 13)];
  expect(chooseParts(groups, 10_000, sum)).toEqual([[range(1, 8), [9, 10]], [], [[11, 12, 13]]]);
});

test('tests that are mostly shared code stay together', () => {
  expect(partsOf(range(1, 100), 50_000)).toBeUndefined();
});

test('a few selected tests of a large program get one part', () => {
  expect(partsOf([5, 6, 7], 100, 10_000)).toEqual([[5, 6, 7]]);
});

test('parts are fewer if each is checked in the whole program', () => {
  const tests = Array(160).fill(100);
  const lengths = (checks) =>
    chooseParts([tests], 16_500, (some) => 500 + sum(some), checks)[0].map(({ length }) => length);
  expect(lengths(0)).toEqual(Array(20).fill(8));
  expect(lengths(1)).toEqual(Array(10).fill(16));
});
