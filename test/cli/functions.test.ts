import { execaSync } from 'execa';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { contentsOf, openCase } from '../support/case.ts';
import { fourFigures, plainRun } from '../support/plain.ts';

const SMALL = '--functions --thresholds default --budget 5';
const sources = (c) => ['Scarb.toml', 'src/lib.cairo'].map(c.read);

describe('scarb-tune --functions (REPLAY)', () => {
  test('leaves the project alone, and its patch gives its figures in a plain build', async () => {
    const c = openCase('rounds');
    const before = contentsOf(c.project);
    const { report, row } = await c.sweep(`${SMALL} --out ${c.out}`);
    const { edits, contracts, builds, gas } = report.functions;
    expect(contentsOf(c.project)).toEqual(before);
    expect(edits).toContainEqual(
      expect.objectContaining({
        name: 'rounds::mix',
        file: 'src/lib.cairo',
        line: 3,
        from: 'always',
      }),
    );
    expect([builds, c.work().contracts.length].every((count) => count <= 5)).toBe(true);
    expect(gas).toBeGreaterThan(row('default').gas);

    execaSync('git', ['apply', join(c.out, 'attributes.patch')], { cwd: c.project });
    const plain = await plainRun('rounds', { files: { 'src/lib.cairo': c.read('src/lib.cairo') } });
    expect(fourFigures(contracts)).toEqual(plain.contracts);
    expect(contracts[0].casmFelts).toBeLessThan((await plainRun('rounds')).contracts[0].casmFelts);
  });

  test('--size writes what the patch holds, and keeps comments', async () => {
    const [applied, patched] = [openCase('rounds'), openCase('rounds')];
    const { report } = await applied.sweep(`${SMALL} --size --out ${applied.out}`);
    execaSync('git', ['apply', join(applied.out, 'attributes.patch')], { cwd: patched.project });
    expect(sources(applied)).toEqual(sources(patched));
    expect(applied.read('src/lib.cairo')).toMatch(/\/\/\/ One round\.\n.*\/\/ on the hot path\n/);
    expect(report.applied.after.contracts).toEqual(report.functions.contracts);
  });

  test('an apply whose proof fails leaves every source as it was', async () => {
    const c = openCase('rounds');
    const before = sources(c);
    c.intercept(
      'scarb',
      'case $ARGS in *--test*) grep -q "inline(always)" src/lib.cairo || { echo "error: no"; exit 1; } ;; esac',
    );
    const { exitCode, stderr } = await c.tune(`${SMALL} --size`);
    expect([exitCode, sources(c)]).toEqual([2, before]);
    expect(stderr).toContain('Nothing was written');
  });

  test('goes on past edits that do not compile', async () => {
    const c = openCase('rounds');
    c.intercept(
      'scarb',
      'case $ARGS in *build*) grep -q "inline(always)] // on" src/lib.cairo || { echo "error: no"; exit 1; } ;; esac',
    );
    const { report, exitCode, stderr } = await c.sweep(SMALL);
    expect([exitCode, report.functions.edits.filter(({ name }) => name === 'rounds::mix')]).toEqual(
      [0, []],
    );
    expect(stderr).toContain('build-failed');
  });

  test('--max-gas-growth bounds the gas', async () => {
    const { report, row } = await openCase('rounds').sweep(`${SMALL} --max-gas-growth 0`);
    expect(report.functions.gas).toBeLessThanOrEqual(row('default').gas);
  });

  test('--gas inlines what is worth it', async () => {
    const c = openCase('rounds');
    c.edit('src/lib.cairo', 'inline(always)', 'inline(never)');
    const { report } = await c.sweep(`${SMALL} --gas`);
    expect(report.functions.edits).toContainEqual(
      expect.objectContaining({ name: 'rounds::mix', from: 'never' }),
    );
    expect(report.applied.after.gas).toBeLessThan(report.applied.before.gas);
  });

  test("a dependency's function is advice, and no edit", async () => {
    const { report } = await openCase('functions').sweep(`${SMALL} --release --manifest-path shop`);
    expect(report.functions.advice).toMatchObject([{ name: 'rates::taxed', to: 'never' }]);
    expect(report.functions.edits.map(({ name }) => name)).not.toContain('rates::taxed');
  });

  test('a saved report prints again in every format', async () => {
    const c = openCase('rounds');
    await c.sweep(`${SMALL} --out ${c.out}`);
    for (const format of ['table', 'markdown', 'csv'])
      expect((await c.tune(`report ${c.out}/report.json --format ${format}`)).stdout).toContain(
        'rounds::mix',
      );
  });
});
