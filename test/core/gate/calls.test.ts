import { describe, expect, test } from 'vitest';
import { withGasReport } from '../../../src/core/gas-report/command.ts';
import { compare } from '../../../src/core/gate/compare.ts';
import { conclude } from '../../../src/core/gate/gate.ts';
import { tracesOf } from '../../../src/core/gate/stored-calls.ts';
import { gateMarkdown, renderGate } from '../../../src/render/gate/formats.ts';
import { callsOf, size } from '../../support/rows.ts';

/** `tests` has the calls of each test, or those with its own figures. `edited` names the classes of another hash. */
function side(tests, edited = []) {
  const all = Object.entries(tests).map(([name, test]) => ({
    name,
    ...(Array.isArray(test) ? { lines: test } : test),
  }));
  const calls = all.flatMap(({ name, lines = [] }) => callsOf(name, ...lines));
  return {
    baseline: {
      toolchain: {},
      features: [],
      runner: 'snforge',
      contracts: ['Token', 'Vault'].map((name) =>
        size(100, { path: `pkg::${name}`, hash: String(edited.includes(name)) }),
      ),
      tests: all.map((test) => ({ gas: 1000, ...test, name: `pkg::${test.name}` })),
      entryPoints: calls.filter(({ outcome }) => outcome === 'completed'),
      traces: tracesOf(calls),
    },
    countsReverts: false,
    whyNotMeasured: () => undefined,
  };
}

const BASE = {
  flag: 'since',
  ref: 'main',
  commit: 'abc',
  subject: 'Base',
  since: null,
  missingTools: [],
  notes: [],
};

function gateOf(base, head, { commit = BASE, ...rules } = {}) {
  const comparison = compare(base, head, {
    tolerance: { gas: 0, size: 0 },
    strict: false,
    accepted: [],
    ...rules,
  });
  const findings = {
    base: commit,
    breaches: [],
    exempt: null,
    leftOut: [],
    gap: null,
    grown: [],
    warnings: [],
  };
  return conclude(comparison, findings, {
    withAccept: (value) => `scarb-tune check --since main --accept ${value}`,
    names: [],
  });
}

const linesOf = (gate) =>
  renderGate(gate, 'table', { width: 80, colour: false, wraps: true }).trimEnd().split('\n');
const verdict = (base, head, edited = ['Token'], rules = {}) =>
  linesOf(gateOf(side(base), side(head, edited), rules))[0];

describe('a dearer call fails the gate', () => {
  const FAILED = 'Failed: Token::transfer costs 10.00% more';

  test.each([
    [
      'beside a cheaper constructor',
      { t: ['Token::constructor 900', 'Token::transfer 100'] },
      { t: { gas: 5, lines: ['Token::constructor 1', 'Token::transfer 110'] } },
    ],
    [
      'beside a dearer one that stays',
      { t: ['Token::transfer 500', 'Token::transfer 100'] },
      { t: ['Token::transfer 500', 'Token::transfer 110'] },
    ],
    ['in a renamed test', { old: ['Token::transfer 100'] }, { new: ['Token::transfer 110'] }],
    [
      'behind one more cheap call',
      { t: ['Token::mint 1', 'Token::transfer 100'] },
      { t: ['Token::transfer 5', 'Token::mint 1', 'Token::transfer 110'] },
    ],
    [
      'in a renamed test, though a cheap call has its pair',
      { a: ['Token::transfer 5'], old: ['Token::transfer 100'] },
      { a: ['Token::transfer 5'], new: ['Token::transfer 110'] },
    ],
    [
      'before a call that was added to its test',
      { t: ['Token::transfer 500', 'Token::transfer 100'] },
      { t: ['Token::transfer 500', 'Token::transfer 110', 'Token::mint 1'] },
    ],
    [
      'inside a mock',
      { t: ['Mock::run 200', ' Token::transfer 100'] },
      { t: ['Mock::run 900', ' Token::transfer 110'] },
    ],
    [
      'beside calls that revert',
      { t: ['Token::transfer 100'] },
      { t: ['Token::transfer 1 reverted', 'Token::transfer 110'] },
    ],
  ])('%s', (_, base, head) => {
    expect(verdict(base, head)).toBe(FAILED);
    expect(verdict(base, head, ['Token'], { tolerance: { gas: 10, size: 0 } })).toMatch(/^Passed/);
  });
});

describe('the gate passes', () => {
  test.each([
    [
      'other calls, if no class differs',
      { t: ['Token::transfer 100'] },
      { t: { gas: 9000, lines: ['Token::transfer 900'] } },
      [],
    ],
    [
      'other calls, if they touch no changed class',
      { t: ['Token::transfer 100'] },
      { t: ['Token::transfer 900'] },
      ['Vault'],
    ],
    [
      'a shared helper that does more',
      { t: ['Token::transfer 100'] },
      { t: { gas: 9000, lines: ['Token::balance 5', 'Token::transfer 100'] } },
      ['Token'],
    ],
    [
      'a new test with a dearer call',
      { t: ['Token::transfer 100'] },
      { t: ['Token::transfer 100'], new: ['Token::transfer 900'] },
      ['Token'],
    ],
    [
      'a cheap test that is replaced by a dear one',
      { t: ['Token::transfer 100'], old: ['Token::transfer 5'] },
      { t: ['Token::transfer 100'], new: ['Token::transfer 900'] },
      ['Token'],
    ],
    ['a deleted test, if no class differs', { t: ['Token::transfer 100'] }, {}, []],
    [
      'a dearer fuzz test of contracts, if no class differs',
      { t: { hidesCalls: true } },
      { t: { hidesCalls: true, gas: 2000 } },
      [],
    ],
  ])('%s', (_, base, head, edited) => {
    expect(verdict(base, head, edited)).toMatch(/^Passed/);
    expect(verdict(base, head, edited, { strict: true })).toMatch(/^Failed/);
  });
});

test.each([
  ['calls no contract', {}, []],
  ['calls only a mock', { lines: ['Mock::run 5'] }, []],
  ['hides its calls', { hidesCalls: true }, ['Token']],
])("a test's own gas counts if it %s", (_, test, edited) => {
  expect(verdict({ t: test }, { t: { ...test, gas: 1100 } }, edited)).toBe(
    'Failed: t uses 10.00% more gas',
  );
});

test('new storage slots count in a test that makes the same calls, and only there', () => {
  const filling = (storageSlots, ...more) => ({
    t: { spent: { storageSlots }, lines: ['Token::mint 100', ...more] },
  });
  expect(verdict(filling(2), filling(3))).toBe('Failed: t fills 1 more storage slot');
  expect(verdict(filling(2), filling(3, 'Token::mint 100'))).toMatch(/^Passed/);
});

describe('what cannot be compared fails a changed class, until it is accepted', () => {
  const base = side({ t: ['Token::transfer 100'] });

  test('an entry point that the head no longer measures', () => {
    const gate = gateOf(base, side({}, ['Token']));
    expect([linesOf(gate)[0], gate.accept]).toEqual([
      'Failed: Token::transfer is no longer measured',
      expect.stringMatching(/ transfer$/),
    ]);
    expect(gateOf(base, side({}, ['Token']), { accepted: ['transfer'] }).passed).toBe(true);
  });

  test('a head that has no tests left', () => {
    const { baseline, ...rest } = side({}, ['Token']);
    const untested = {
      ...rest,
      baseline: { ...baseline, traces: undefined, entryPoints: undefined },
    };
    expect(gateOf(base, untested).failing).toEqual([
      { kind: 'entryPoint', name: 'pkg::Token::transfer' },
    ]);
  });

  test('a base whose tests are broken', () => {
    const broken = {
      ...side({}),
      whyNotMeasured: () => ({ reason: 'failing', cause: 'it does not build' }),
    };
    expect(
      [[], ['Token']].map(
        (edited) => gateOf(broken, side({ t: ['Token::transfer 1'] }, edited)).passed,
      ),
    ).toEqual([true, false]);
  });

  test('a base whose pinned tools are missing', () => {
    const commit = { ...BASE, missingTools: ['scarb 2.18.0'] };
    expect(
      [[], ['Token']].map(
        (edited) => gateOf(base, side({ t: ['Token::transfer 100'] }, edited), { commit }).passed,
      ),
    ).toEqual([true, false]);
  });
});

describe('an older baseline is compared by what it has', () => {
  const older = (tests, ...missing) => {
    const { baseline, ...rest } = side(tests);
    return {
      ...rest,
      baseline: { ...baseline, ...Object.fromEntries(missing.map((field) => [field, undefined])) },
    };
  };
  const head = side({ t: { gas: 2000, lines: ['Token::transfer 110'] } }, ['Token']);
  const failing = (base) => gateOf(base, head).changes.filter(({ fails }) => fails);
  const TESTS = { t: ['Token::transfer 100'] };

  test("each test's mean", () => {
    expect(failing(older(TESTS, 'traces'))).toMatchObject([
      { name: 'pkg::Token::transfer', comparedBy: 'mean' },
    ]);
  });

  test("the tests' own gas, if it has no means, or means that count the calls that revert", () => {
    for (const base of [
      older(TESTS, 'traces', 'entryPoints'),
      { ...older(TESTS, 'traces'), countsReverts: true },
    ])
      expect(failing(base)).toMatchObject([{ kind: 'test' }]);
  });
});

describe("a call's causes", () => {
  const test_ = (syscalls, ...lines) => ({ spent: { syscalls }, lines });
  const causes = (base, head) =>
    Object.fromEntries(
      gateOf(side(base), side(head, ['Token'])).changes.map(({ name, causes }) => [
        name.slice(5),
        causes?.[0].syscalls ?? causes?.[0].cause,
      ]),
    );

  test('are told apart by the tests that make only some of the changed calls', () => {
    const base = {
      pays: test_(
        { StorageRead: 9, StorageWrite: 9 },
        'Token::constructor 90000',
        'Vault::deposit 80000',
        ' Token::transfer 50000',
        'Token::transfer 40000',
      ),
      deploys: test_({ StorageWrite: 5 }, 'Token::constructor 90000'),
    };
    const head = {
      pays: test_(
        { StorageRead: 11, StorageWrite: 8 },
        'Token::constructor 30000',
        'Vault::deposit 105000',
        ' Token::transfer 75000',
        'Token::transfer 65000',
      ),
      deploys: test_({ StorageWrite: 4 }, 'Token::constructor 30000'),
    };
    expect(causes(base, head)).toEqual({
      'Token::constructor': { StorageWrite: -1 },
      'Token::transfer': { StorageRead: 1 },
      'Vault::deposit': { StorageRead: 1 },
    });
  });

  test('are not guessed where two changes could hide each other', () => {
    const tests = (mint, burn) => ({
      t: test_({ StorageRead: 2 }, `Token::mint ${mint}`, `Token::burn ${burn}`),
    });
    expect(causes(tests(50000, 50000), tests(75000, 25000))).toEqual({
      'Token::mint': undefined,
      'Token::burn': undefined,
    });
  });
});

test('a change that reaches 46 entry points is told in 25 lines, and accepted in one', () => {
  const tests = (growth) =>
    Object.fromEntries(
      Array.from({ length: 46 }, (_, at) => [
        `t${at}`,
        [`Token::entry_point_${at} ${10_000 + growth * (1 + (at % 9))}`],
      ]),
    );
  const gate = gateOf(side(tests(0)), side(tests(100), ['Token']));
  const lines = linesOf(withGasReport(gate, []));
  expect([
    lines.length <= 25,
    lines.every((line) => line.length <= 80),
    lines.at(-3),
    lines.at(-1),
  ]).toEqual([
    true,
    true,
    '  scarb-tune check --since main --accept Token::*',
    expect.stringMatching(/^ {2}scarb-tune gas-report --entry-points Token::entry_point_\d+$/),
  ]);
});

test('a commit message can mention nobody, and become no emoji or link', () => {
  const subject = '(@team) fix:lock: cc:@all see#12 a@b.example :+1:';
  const markdown = gateMarkdown(gateOf(side({}), side({}), { commit: { ...BASE, subject } }));
  expect(markdown).toContain('team');
  expect(markdown.replace(/`[^`]*`/g, '')).not.toMatch(/@|:lock:|:\+1:|#12/);
});

describe('a change of calls, classes and tests at once', () => {
  function linesWith(transfer, felts) {
    const head = side({ t: [`Token::transfer ${transfer}`], own: { gas: 1100 } }, ['Token']);
    Object.assign(head.baseline.contracts[0], { casmFelts: felts });
    return linesOf(gateOf(side({ t: ['Token::transfer 100'], own: {} }), head));
  }

  test('only counts the tests if a call fails', () => {
    expect(linesWith(110, 90)).toContain('1 test changed too (1 failing the gate). See gate.json.');
    expect(linesWith(110, 90)).not.toContainEqual(expect.stringMatching(/^own /));
  });

  test('shows the tests if only they fail', () => {
    expect(linesWith(90, 90)).toContainEqual(expect.stringMatching(/^own .* fails/));
  });
});

test('a row tells apart the entry points that it stands for', () => {
  const calling = (gas) => ({ t: [`v1::Pool::swap ${gas}`, `v2::Pool::swap ${gas}`] });
  const withPools = (tests, hash) => {
    const one = side(tests);
    const contracts = ['v1', 'v2'].map((name) => size(100, { path: `pkg::${name}::Pool`, hash }));
    return { ...one, baseline: { ...one.baseline, contracts } };
  };
  const gate = gateOf(withPools(calling(100), 'old'), withPools(calling(110), 'new'));
  expect(linesOf(gate).join('\n')).toMatch(/^v1::Pool::swap [^]*the same for v2::Pool::swap/m);
});
