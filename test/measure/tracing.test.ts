import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { withSafeTracing } from '../../src/measure/tests/tracing.ts';
import { scratch } from '../support/case.ts';
import { failureOf } from '../support/fake-run.ts';
import { callsOf } from '../support/rows.ts';

const TESTS = ['a', 'b', 'c', 'd', 'e'];
const CLASS = 'pkg_Pool.contract_class.json';

/**
 * Runs made-up tests, each with a call that reverts and one that does not. `breaks(test, traces, isBlank)`
 * says whether snforge breaks down on a test. Gives the outcomes of each test's calls.
 */
async function outcomes(breaks, { failsIfBlank = [], fault = 'unknown' } = {}) {
  const file = join(scratch(), CLASS);
  writeFileSync(file, '{"abi":[{"outputs":[{"type":"Option"}]}]}');
  async function tryRun({ build, only = () => true, extras: { gasReport = false, traces } }) {
    const isBlank = build.files.get(CLASS) !== file;
    const names = TESTS.filter((name) => only(`pkg::${name}`));
    if (names.some((name) => breaks(name, traces, isBlank)))
      return { ok: false, failure: failureOf(fault, 'tests'), brokeDown: fault !== 'machine' };
    const gas = isBlank ? 999 : 10;
    const lines =
      traces === 'results'
        ? [`Pool::pay ${gas} reverted`, `Pool::pay ${gas}`]
        : Array(2).fill(`Pool::pay ${gas} unknown`);
    const passed = names
      .filter((name) => !(isBlank && failsIfBlank.includes(name)))
      .map((name) => ({
        name: `pkg::${name}`,
        hasGasReport: gasReport,
        calls: traces ? callsOf(name, ...lines) : [],
      }));
    return { ok: true, value: { passed, failed: [], ignored: [] } };
  }
  const run = withSafeTracing(tryRun, scratch);
  const outcome = await run({
    build: { files: new Map([[CLASS, file]]) },
    extras: { gasReport: true, traces: 'results' },
  });
  if (!outcome.ok) return outcome.failure.blame;
  return outcome.value.passed.map(({ calls }) =>
    calls.map(({ outcome, mean }) => `${outcome} ${mean}`).join(),
  );
}

const [KNOWN, UNKNOWN] = ['reverted 10,completed 10', 'unknown 10,unknown 10'];
const undecodable = (_, traces, isBlank) => traces === 'results' && !isBlank;

test('a result that snforge cannot decode costs no test its calls, and changes no gas', async () => {
  expect(await outcomes(undecodable)).toEqual(Array(5).fill(KNOWN));
});

test('a test that depends on a class hash loses only which of its calls revert', async () => {
  expect(await outcomes(undecodable, { failsIfBlank: ['b'] })).toEqual([
    KNOWN,
    UNKNOWN,
    KNOWN,
    KNOWN,
    KNOWN,
  ]);
});

test("so does one whose result no blank ABI hides, such as a fork's", async () => {
  expect(await outcomes((name, traces) => name === 'd' && traces === 'results')).toEqual([
    KNOWN,
    KNOWN,
    KNOWN,
    UNKNOWN,
    KNOWN,
  ]);
});

test('a test whose calls cannot be printed at all loses them, and passes', async () => {
  expect(await outcomes((name, traces) => name === 'a' && traces !== undefined)).toEqual([
    '',
    KNOWN,
    KNOWN,
    KNOWN,
    KNOWN,
  ]);
});

test('a run that breaks down without our flags fails, and so does one that is killed', async () => {
  expect(await outcomes((name) => name === 'c')).toBe('unknown');
  expect(await outcomes(undecodable, { fault: 'machine' })).toBe('machine');
});
