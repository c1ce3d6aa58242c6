import { expect, test } from 'vitest';
import { range } from '../../src/core/lists.ts';
import { groupTests } from '../../src/measure/shortcuts/split-tests/groups.ts';

const PATHS = ['app::Token', 'app::v1::Vault', 'app::v2::Vault', 'app::m_Position'];
const CONTRACTS = PATHS.map((path) => ({ path }));

const tests = (count, strings, cheatcodes = ['declare']) =>
  range(1, count).map((number) => ({
    name: `${strings.join()} ${cheatcodes.join()} ${number}`,
    cheatcodes,
    strings: () => new Set(strings),
  }));
const groupsOf = (...some) =>
  groupTests(some.flat(), CONTRACTS).map((group) => [
    group.tests.length,
    group.contracts?.map(({ path }) => path),
  ]);

test.each([
  ['its name', ['Token', 'wrong balance'], ['app::Token']],
  ['a path, which two contracts end like', ['v2::Vault'], ['app::v1::Vault', 'app::v2::Vault']],
  ['a long path that is cut in the name', ['a_long_package::a_module::Toke', 'n'], ['app::Token']],
  ['a piece of its name', ['m_', 'Position'], ['app::m_Position']],
])('a test gets the contract if it holds %s', (_, strings, paths) => {
  expect(groupsOf(tests(8, strings))).toEqual([[8, paths]]);
});

test('a test that cannot declare gets no contract', () => {
  expect(groupsOf(tests(8, ['Token'], []))).toEqual([[8, []]]);
});

test('small groups are joined', () => {
  expect(groupsOf(tests(2, ['Token']), tests(9, ['Position']), tests(7, ['v1::Vault']))).toEqual([
    [9, ['app::m_Position']],
    [9, PATHS.slice(0, 3)],
  ]);
});

test.each(['var', 'read_txt', 'read_json', 'declare_from_file'])(
  'a test that reaches %s is in no group that its contracts decide',
  (cheatcode) => {
    expect(groupsOf(tests(8, ['Token']), tests(1, ['Token'], ['declare', cheatcode]))).toEqual([
      [8, ['app::Token']],
      [1, undefined],
    ]);
  },
);
