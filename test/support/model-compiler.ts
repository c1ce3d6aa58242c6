// A made-up compiler that is small enough to try every variant of a program, so its optimum is known.
import { searchAttributes } from '../../src/core/attribute-search/search.ts';
import { BY_SIZE, wantsFor } from '../../src/core/attribute-search/trial.ts';
import { sum } from '../../src/core/lists.ts';
import { toRow } from '../../src/core/sweep/rows.ts';
import { firstSweep } from '../../src/measure/attributes/first-sweep.ts';
import { limitsOf, measured, RULES, size } from './rows.ts';

const CALL = 9;
const FUNCTION = 14;
const THRESHOLDS = { default: 120, avoid: 0 };
export const GRID = ['avoid', 0, 25, 50, 75, 100, 125, 150, 175, 200, 225, 250];

/**
 * A program gives each function as `{ felts, calls, attribute, runs }`, where `runs` is how often its
 * body repeats. Names that start with a capital letter are contracts.
 */
export function compile(program, { strategy, attributes }) {
  const attributeOf = (name) =>
    attributes.find((edit) => edit.name === name)?.to ?? program[name].attribute ?? 'none';
  const callsOf = (name) => program[name].calls ?? [];
  const feltsOf = (name) =>
    program[name].felts + sum(callsOf(name).map((call) => (inlines(call) ? feltsOf(call) : CALL)));
  const inlines = (name) =>
    attributeOf(name) === 'none'
      ? feltsOf(name) < (THRESHOLDS[strategy] ?? strategy)
      : attributeOf(name) !== 'never';
  const gasOf = (name) =>
    (program[name].runs ?? 1) *
    (program[name].felts +
      sum(callsOf(name).map((call) => gasOf(call) + (inlines(call) ? 0 : CALL))));

  function bodyOf(name, overhead = 0) {
    const calls = callsOf(name).filter((call) => !inlines(call));
    return {
      origin: {
        name,
        package: 'pkg',
        kind: contracts.includes(name) ? 'wrapper' : 'function',
        owner: program[name].owner ?? 'workspace',
        file: 'src/lib.cairo',
        line: 1,
        attribute: attributeOf(name),
        takesAlways: true,
        isGeneric: false,
      },
      instance: 0,
      casmFelts: program[name].felts + calls.length * CALL + overhead,
      sierraFelts: 0,
      calls,
      inlined: callsOf(name)
        .filter(inlines)
        .map((call) => bodyOf(call)),
    };
  }

  function classOf(path) {
    const reached = new Set([path]);
    for (const name of reached) for (const call of callsOf(name)) reached.add(call);
    const emitted = [...reached].filter((name) => name === path || !inlines(name));
    return {
      size: size(sum(emitted.map((name) => feltsOf(name) + FUNCTION)), { path, sierraFelts: 0 }),
      functions: emitted.map((name) => ({ name, signatureFelts: 0, body: bodyOf(name, FUNCTION) })),
    };
  }

  const contracts = Object.keys(program).filter((name) => /^[A-Z]/.test(name));
  return { code: contracts.map(classOf), gas: sum(contracts.map(gasOf)) };
}

export const feltsOfClass = (program, variant, path = 'Main') =>
  compile(program, variant).code.find(({ size }) => size.path === path).size.casmFelts;

/** The size of `Main` with each function inlined or not, in every combination: the least of those. */
export function smallest(program) {
  const names = Object.keys(program).filter((name) => /^[a-z]/.test(name));
  const sizes = Array.from({ length: 2 ** names.length }, (_, bits) =>
    feltsOfClass(program, {
      strategy: 0,
      attributes: names.map((name, bit) => ({ name, to: bits & (1 << bit) ? 'always' : 'never' })),
    }),
  );
  return Math.min(...sizes);
}

/** Runs the search on a program, with `Main` tuned. `fails` tells the variants that do not build. */
export async function searchModel(program, { limit = 1e9, fails, delay, ...options } = {}) {
  const requests = [];
  function trialOf({ variant, wants, also = [] }) {
    const { code, gas } = compile(program, variant);
    const built = code.filter(
      ({ size }) => wants === 'gas' || ['Main', ...also].includes(size.path),
    );
    const sizes = built.map(({ size }) => size);
    const failure = fails?.(variant) ? { status: 'build-failed', stage: 'sierra' } : undefined;
    const measurement = measured(variant.strategy, gas, 0, {
      contracts: failure ? [] : sizes.filter(({ path }) => path === 'Main'),
      otherContracts: failure ? [] : sizes.filter(({ path }) => path !== 'Main'),
      ...(wants === 'gas' && !failure ? {} : { tests: [] }),
      failure,
    });
    const rules = { ...RULES, limits: limitsOf(limit) };
    return {
      ...toRow(measurement, ['Main'], rules),
      variant,
      code: wants === 'code' && !failure ? built : [],
    };
  }

  const variant = { strategy: 'default', attributes: [] };
  const current = {
    ...trialOf({ variant, wants: 'gas' }),
    code: compile(program, variant).code,
    growth: 0,
  };
  const search = {
    objective: BY_SIZE,
    budget: 58,
    tuned: ['Main'],
    mayEdit: ({ owner }) => owner === 'workspace',
    strategies: GRID,
    listed: false,
    highThresholds: true,
    async build(request) {
      requests.push(request);
      await delay?.(requests.length);
      return trialOf(request);
    },
    ...options,
  };
  const { objective, budget, build } = search;
  const swept = await firstSweep(
    { options: search, sandbox: { copies: { slots: () => 2 } } },
    { measurer: { current: { seconds: 1 } }, objective },
    current,
    budget,
    async (variant) => ({
      measurement: { variant, seconds: 1 },
      row: { ...(await build({ variant, wants: wantsFor(objective) })), growth: 0 },
    }),
  );
  const { better, trials } = await searchAttributes(current, swept, search);
  const winner = (better[0] ?? current).variant;
  return { winner, trials, requests, felts: feltsOfClass(program, winner) };
}
