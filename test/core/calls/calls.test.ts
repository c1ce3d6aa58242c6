import { describe, expect, test } from 'vitest';
import { allEntryPoints, callGasOf } from '../../../src/core/calls/call-gas.ts';
import { withOutcomesOf } from '../../../src/core/calls/calls.ts';
import { budgetBreaches, capBreaches } from '../../../src/core/calls/caps.ts';
import { callsOf } from '../../support/rows.ts';

describe('all', () => {
  function all(tuned, ...lines) {
    const [calls, tunedContracts] = [callsOf('t', ...lines), tuned.map((name) => `pkg::${name}`)];
    const entryPoints = allEntryPoints(calls, tunedContracts);
    return [
      entryPoints.map(({ entryPoint }) => entryPoint),
      callGasOf(calls, { entryPoints, tunedContracts }),
    ];
  }
  const NESTED = [
    'Vault::deposit 900',
    ' Mock::hook 700',
    '  Token::transfer 500',
    'Token::transfer 300',
  ];

  test('counts nested gas once', () => {
    expect(all(['Vault', 'Token'], ...NESTED)).toEqual([['transfer', 'deposit'], 1200]);
  });

  test('counts a call that comes through contracts that are not tuned', () => {
    expect(all(['Token'], ...NESTED)).toEqual([['transfer'], 400]);
  });

  test('has what transactions pay for, however it is declared', () => {
    const lines = [
      'A::constructor 1',
      'A::get 2 view',
      'A::__validate__ 4 view',
      'A::__execute__ 8 view',
      'A::deliver 16 l1Handler',
      'A::set 32 reverted',
      'A::put 64 unknown',
    ];
    expect(all(['A'], ...lines)).toEqual([['__execute__', '__validate__', 'deliver'], 28]);
  });

  test('has the views if there is nothing else', () => {
    expect(all(['A'], 'A::constructor 1', 'A::get 2 view')).toEqual([['get'], 2]);
  });
});

test('a call takes its outcome from the same call of another run, even if other calls have moved', () => {
  const today = callsOf('t', 'A::pay 1 reverted', 'B::get 1', 'A::pay 9');
  const variant = callsOf(
    't',
    'B::get 2 unknown',
    'A::pay 2 unknown',
    'A::pay 8 unknown',
    'A::pay 8 unknown',
  );
  expect(withOutcomesOf(variant, today).map(({ outcome }) => outcome)).toEqual([
    'completed',
    'reverted',
    'completed',
    'unknown',
  ]);
});

describe('a cap', () => {
  const limits = { validateGas: 100, l1HandlerGas: 200, executeGas: 1000 };
  const classes = ['Account', 'Pool'].map((name) => ({
    path: `pkg::${name}`,
    size: { path: `pkg::${name}` },
    isAccount: name === 'Account',
  }));
  const broken = (before, after, exempt = []) =>
    capBreaches({ before: callsOf('t', ...before), after: callsOf('t', ...after) }, classes, {
      limits,
      exempt,
    }).map(({ figure }) => figure);

  test.each([
    ['Pool::swap', '', 1000, 'executeGas'],
    ['Pool::constructor', '', 1000, 'executeGas'],
    ['Pool::deliver', ' l1Handler', 200, 'l1HandlerGas'],
    ['Account::constructor', '', 100, 'constructorGas'],
  ])('on %s counts only when the change takes the call over it', (name, kind, cap, figure) => {
    const at = (gas) => [`${name} ${gas}${kind}`];
    expect([
      broken(at(1), at(cap)),
      broken(at(cap), at(cap + 1)),
      broken(at(cap + 1), at(cap + 9)),
    ]).toEqual([[], [figure], []]);
  });

  test('is not hidden by a stress test of the same entry point', () => {
    expect(
      broken(['Pool::swap 5000', 'Pool::swap 990'], ['Pool::swap 5000', 'Pool::swap 1010']),
    ).toEqual(['executeGas']);
  });

  test('on validation always counts, but not for an exempt class or a mock', () => {
    const over = ['Account::__validate__ 101', 'Mock::__validate__ 500'];
    expect([broken(over, over), broken(over, over, ['pkg::Account'])]).toEqual([
      ['validateGas'],
      [],
    ]);
  });
});

test("a budget holds an entry point's dearest call that does not revert", () => {
  const calls = callsOf(
    't',
    'Pool::swap 10',
    'Pool::swap 60',
    'Pool::swap 90 reverted',
    'OtherPool::swap 99',
  );
  const over = (gas) =>
    budgetBreaches(calls, { limits: { budgets: [{ name: 'Pool::swap', gas }] }, exempt: [] });
  expect([over(60), over(59)]).toMatchObject([
    [],
    [{ contract: 'pkg::Pool', value: 60, limit: 59 }],
  ]);
});
