import { expect, test } from 'vitest';
import { compileFilter } from '../../src/measure/shortcuts/filtered-tests/filtered-tests.ts';
import { availableExtras, membersToTest, testArgs } from '../../src/toolchain/snforge/commands.ts';

const members = [
  { name: 'app', testCrates: ['app', 'app_integrationtest'], features: [] },
  { name: 'other', testCrates: ['other'], features: [] },
];

test.each([
  [['app::pool_tests::test_swap'], true, 'test_swap'],
  [['app::a::test_swap', 'app::b::test_sweep'], true, 'test_sw'],
  [['app::a::buys', 'app::b::sells'], true, undefined],
  [['swap'], false, 'swap'],
  [['pool'], false, undefined],
  [['integration'], false, undefined],
  [['pool_tests::'], false, undefined],
  [[], false, undefined],
])('the test build for %j (exact: %s) is narrowed to %s', (tests, exact, expected) => {
  expect(compileFilter({ tests, exact }, members, { modules: ['pool_tests'] })).toBe(expected);
});

test('a test build is not narrowed where a fuzzed case could be lost', () => {
  expect(
    compileFilter({ tests: ['app::sum_1_2'], exact: true }, members, {
      modules: [],
      fuzzedCases: true,
    }),
  ).toBeUndefined();
});

test('exact names pick the members to test', () => {
  const names = (filter) => membersToTest(members, filter).map(({ name }) => name);
  expect(names({ tests: ['app_integrationtest::a'], exact: true })).toEqual(['app']);
  expect(names({ tests: ['app::a'], exact: false })).toEqual(['app', 'other']);
});

test('an older snforge gets no flag that it lacks', () => {
  const options = { profile: 'dev', features: { named: [] }, skip: [], snforgeFlags: [] };
  const flags = (version) =>
    testArgs(undefined, options, {
      members,
      version,
      seed: '1',
      threads: 2,
      extras: availableExtras(version, { gasReport: true }),
    }).slice(4);
  expect(['0.52.0', '0.53.0-rc.0', '0.58.0'].map(flags)).toEqual([
    [],
    ['--gas-report'],
    ['--max-threads=2', '--gas-report'],
  ]);
});
