import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { plainFigures } from '../../bench/plain.ts';
import { sum } from '../../src/core/lists.ts';
import { openCase } from '../support/case.ts';
import { openRepository } from '../support/git.ts';
import { figuresOf } from '../support/plain.ts';
import { needsToolchain } from '../support/real.ts';

const real = (fixture) => openCase(fixture, { real: true });

/** The mean gas of an entry point in plain snforge's gas report. */
function meanOf({ calls }, entryPoint) {
  const own = calls.filter((row) => row.entryPoint === entryPoint);
  const gas = sum(own.map(({ mean, calls }) => mean * calls));
  return Math.round(gas / sum(own.map(({ calls }) => calls)));
}

describe('on the real toolchain', () => {
  needsToolchain();

  test('check --since passes a note, and fails a dearer call with the gas of plain snforge', async () => {
    const c = real('counter');
    c.write({ '.gitignore': 'target\nScarb.lock\n.snfoundry_cache\n' });
    openRepository(c.base).commit('First');
    const gate = async () => {
      const { stdout, exitCode } = await c.tune('check --release --since HEAD --format json');
      return { ...JSON.parse(stdout), exitCode };
    };
    c.write({ 'NOTES.md': 'No build reads this.' });
    expect(await gate()).toMatchObject({ exitCode: 0, sameInputs: true });

    const plainCall = async () =>
      meanOf(await plainFigures(c.project, { args: ['--gas-report', 'adds_once'] }), 'add');
    const before = await plainCall();
    c.edit('src/lib.cairo', 'self.total.write(', 'self.total.write(0); $&');
    const { exitCode, changes, grown } = await gate();
    expect([exitCode, grown.map(({ contract }) => contract)]).toEqual([1, ['counter::Counter']]);
    expect(changes).toContainEqual(
      expect.objectContaining({
        name: 'counter::Counter::add',
        figure: 'gas',
        before,
        after: await plainCall(),
        fails: true,
      }),
    );
  });

  test('--entry-points ranks by the weighted gas that plain snforge reports for the calls', async () => {
    const c = real('example');
    const { report, row } = await c.sweep('--release --thresholds 50 --entry-points swap=20');
    expect(report.basis).toBe('entryPoints');
    const plainCallGas = async () =>
      20 * meanOf(await plainFigures(c.project, { args: ['--gas-report'] }), 'swap');
    expect(row('default').callGas).toBe(await plainCallGas());
    c.edit('Scarb.toml', '"default"', '50');
    expect(row(50).shipped.callGas).toBe(await plainCallGas());
  });

  test('the patch of --functions gives its figures in a plain build and test run', async () => {
    const c = real('rounds');
    const line = `--release --functions --thresholds default --budget 5 --out ${c.out}`;
    const { report, row } = await c.sweep(line);
    const { functions } = report;
    expect(functions.edits).not.toEqual([]);
    expect(functions.bytecodeL2Gas).toBeLessThan(row('default').bytecodeL2Gas);

    execaSync('git', ['apply', join(c.out, 'attributes.patch')], { cwd: c.project });
    expect(figuresOf(functions)).toEqual(await plainFigures(c.project));
  });
});
