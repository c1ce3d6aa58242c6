import fc from 'fast-check';
import { toRow } from '../../src/core/sweep/rows.ts';
import { rank } from '../../src/core/sweep/ranking.ts';
import { reportSchema } from '../../src/core/report.ts';
import { byStrategy } from '../../src/core/strategy.ts';

fc.configureGlobal({ seed: 20, numRuns: 200 });
export { fc };

export const limitsOf = (felts, bytes = null) => ({
  sierraFelts: felts,
  casmFelts: felts,
  sierraBytes: bytes,
  casmBytes: bytes,
});

export const size = (casmFelts, more = {}) => ({
  path: 'pkg::Main',
  sierraFelts: 10,
  casmFelts,
  sierraBytes: 100,
  casmBytes: 100,
  ...more,
});

/** A made-up measurement, for tests of the rules. `output` stands for what was compiled. */
export const measured = (
  strategy,
  gas,
  casmFelts,
  { contracts = [size(casmFelts)], otherContracts = [], output = '', ...more } = {},
) => ({
  variant: { strategy, attributes: [] },
  classes: [
    ...contracts.map((size) => ({ target: 'tuned', path: size.path, hash: output, size })),
    ...otherContracts.map((size) => ({ target: 'other', path: size.path, hash: output, size })),
  ],
  testOnly: [],
  tests: [{ name: 'pkg::test', gas }],
  entryPoints: [],
  calls: [],
  shortcuts: [],
  seconds: 1,
  ...more,
});

/** A made-up call. `line` is as in "Pool::swap 100", with a space in front for each call that it is nested in. */
export function callsOf(test, ...lines) {
  const stack = [];
  return lines.map((line) => {
    const [, indent, contract, entryPoint, gas, word] = /^( *)([\w:]+)::(\w+) (\d+) ?(\w*)$/.exec(
      line,
    );
    const callers = stack.slice(0, indent.length);
    stack[indent.length] = `pkg::${contract}`;
    const isOutcome = ['reverted', 'unknown'].includes(word);
    return {
      test: `pkg::${test}`,
      contract: `pkg::${contract}`,
      entryPoint,
      callers,
      kind: entryPoint === 'constructor' ? entryPoint : (!isOutcome && word) || 'external',
      outcome: isOutcome ? word : 'completed',
      calls: 1,
      mean: Number(gas),
      max: Number(gas),
    };
  });
}

export const RULES = {
  headroom: 0,
  weights: [],
  exempt: [],
  entryPoints: [],
  tunedContracts: [],
  todaysCalls: [],
  todaysLibfuncs: [],
};

const tunedIn = ({ classes }) =>
  classes.filter(({ target }) => target === 'tuned').map(({ path }) => path);

export const failed = (strategy, cause = 'it broke') =>
  measured(strategy, 0, 0, {
    contracts: [],
    tests: [],
    failure: { status: 'build-failed', stage: 'casm', cause, log: 'logs/a.log', blame: 'project' },
  });

export function reportOf(measurements, { limits = limitsOf(81_920), calls = null, ...more } = {}) {
  const terms = { ...RULES, limits };
  const results = measurements
    .map((measurement) => toRow(measurement, tunedIn(measurement), terms))
    .sort(byStrategy);
  return reportSchema.parse({
    format: 1,
    project: 'pkg',
    toolchain: { scarb: '2.20.1', cairo: '2.20.0', snforge: '0.63.0' },
    profile: 'release',
    current: results.at(-1).strategy,
    asked: results.map(({ strategy }) => strategy),
    ...terms,
    calls,
    results,
    ...rank(results, { calls, runner: 'snforge' }),
    ...more,
  });
}

/** Few distinct values, so that ties are common. */
export const curves = fc
  .uniqueArray(
    fc.record({
      strategy: fc.oneof(fc.nat(30), fc.constantFrom('default', 'avoid')),
      gas: fc.nat(12).map((step) => step * 4096),
      felts: fc.integer({ min: 1, max: 20 }),
      fails: fc.nat(7).map((draw) => draw === 0),
    }),
    { selector: ({ strategy }) => strategy, minLength: 1, maxLength: 14 },
  )
  .map((points) =>
    points.map(({ strategy, gas, felts, fails }) =>
      fails ? failed(strategy) : measured(strategy, gas, felts),
    ),
  );
