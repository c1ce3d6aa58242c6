import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FLAGS } from '../../../src/config/flags.ts';
import { gasReportCommand, SWEEP_FLAGS } from '../../../src/core/gas-report/command.ts';
import { costsOf, partsOf } from '../../../src/core/gas-report/costs.ts';
import { gasReportSchema } from '../../../src/core/gas-report/report.ts';
import { gasReportMarkdown, renderGasReport } from '../../../src/render/gas-report/formats.ts';
import { PRICE_LISTS } from '../../../src/toolchain/snforge/prices.ts';
import { FIXTURES } from '../../support/fixtures.ts';

const once = { count: 1, felts: 0 };
const callee = { codeGas: 300, syscalls: { StorageRead: once }, events: [], callees: [] };
/** A made-up call: 700 gas of code, a write, and a call that reads. */
const call = (calleeGas) => ({
  codeGas: 1000,
  syscalls: { StorageRead: once, StorageWrite: once, CallContract: once },
  events: [],
  callees: [{ ...callee, gas: calleeGas }],
});
const partsAt = (traced, gas) => partsOf(costsOf(traced, gas, PRICE_LISTS), gas);

test.each([
  ['0.14.3', 24_070, 59_970],
  ['0.14.2', 18_070, 44_970],
  ['0.14.1', 10_000, 10_000],
])("snforge's figure picks the prices of Starknet %s", (_, read, write) => {
  const gas = 1000 + read + write + 91_560;
  const parts = { code: 700, storageWrites: write, calls: 91_560 + 300 + read, other: 0 };
  expect(partsAt(call(300 + read), gas)).toMatchObject(parts);
  // An older snforge prints no figure for the callee.
  expect(partsAt(call(undefined), gas)).toMatchObject(parts);
});

test('under prices that we do not know, code and callees stay exact, and the rest is other', () => {
  expect(partsAt(call(30_300), 200_000)).toEqual({
    code: 700,
    storageReads: 0,
    storageWrites: 0,
    calls: 30_300,
    events: 0,
    other: 169_000,
  });
});

test("a printed gas report drops each of a sweep's flags that it does not take", () => {
  const groups = ['selection', 'search', 'ranking', 'scarb', 'snforge'];
  const refused = FLAGS.filter(
    ({ group, name, commands }) =>
      (groups.includes(group) || name === 'keep') && !commands.includes('gas-report'),
  );
  // A sweep under --size-only has no gas, and so prints no gas report.
  expect(refused.map(({ name }) => name).sort()).toEqual([...SWEEP_FLAGS, 'size-only'].sort());
  const sweep = ['swap', '--step', '50', '--contracts', 'Pool', '--exact', '--', '--flag'];
  expect([gasReportCommand(sweep), gasReportCommand(sweep, 'A::b')]).toEqual([
    'scarb-tune gas-report swap --contracts Pool --exact -- --flag',
    'scarb-tune gas-report --entry-points A::b swap --exact -- --flag',
  ]);
});

const stored = () => JSON.parse(readFileSync(join(FIXTURES, 'formats/gas-report-1.json'), 'utf8'));

test('a stored gas report, of format 1, opens whole', () => {
  expect(gasReportSchema.parse(stored())).toEqual(stored());
});

test("a line's source stays text in Markdown and in a terminal", () => {
  const report = stored();
  report.entryPoints[0].sample.lines[0].text = 'a | b; // `x` <img> @team \x1b[2J';
  expect(gasReportMarkdown(report, [])).toMatch(/\| `` a \\\| b; \/\/ `x` <img> @team \S+ `` \|$/m);
  const screen = { width: 80, colour: false, wraps: true };
  expect(renderGasReport(report, 'table', screen, [])).not.toContain('\x1b');
});
