import { chmodSync, lstatSync, readFileSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { figuresOf, plainExample } from '../support/plain.ts';

const plain = await plainExample();

const COVERAGE =
  '\n[profile.dev.cairo]\ninlining-strategy = "avoid"\nadd-statements-functions-debug-info = true\n';

describe('applying a winner (REPLAY)', () => {
  test.each([
    ['--gas', 200],
    ['--size', 50],
    ['--apply --calls 1', 50],
    ['--apply --calls 1000000', 200],
  ])('%s writes %i alone, and reports the figures of plain runs', async (flags, winner) => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    const { report, exitCode } = await c.sweep(`--thresholds 50,200 ${flags}`);
    expect(exitCode).toBe(0);
    expect(c.read('Scarb.toml')).toBe(manifest.replace('"default"', String(winner)));
    expect(figuresOf(report.applied.before)).toEqual(plain.figures.default);
    expect(figuresOf(report.applied.after)).toEqual(plain.figures[winner]);
  });

  test('prints before and after, and keeps a link, the mode, a byte-order mark and CRLF', async () => {
    const c = openCase('example');
    const saved = `\uFEFF${c.read('Scarb.toml').replaceAll('\n', '\r\n')}`;
    const [link, real] = [join(c.project, 'Scarb.toml'), join(c.base, 'shared.toml')];
    c.write({ 'Scarb.toml': saved });
    renameSync(link, real);
    symlinkSync('../shared.toml', link);
    chmodSync(real, 0o640);

    const { stdout } = await c.tune('--thresholds 200 --gas --no-chart');
    const total = (strategy) =>
      plain.figures[strategy].tests
        .reduce((gas, test) => gas + test.gas, 0)
        .toLocaleString('en-US');
    expect(stdout).toMatch(new RegExp(`gas +${total('default')} +${total(200)}`));
    expect(readFileSync(real, 'utf8')).toBe(saved.replace('"default"', '200'));
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    expect(statSync(real).mode & 0o777).toBe(0o640);
  });

  test.each([
    ['a tie', 120],
    ['a worse threshold', 50],
  ])('writes nothing for %s', async (_, threshold) => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    const { stderr, exitCode } = await c.sweep(`--thresholds ${threshold} --gas`);
    expect([exitCode, c.read('Scarb.toml')]).toEqual([0, manifest]);
    expect(stderr).toContain('Nothing was written');
  });

  test('applies a worse threshold when the current setting breaks a limit', async () => {
    const c = openCase('example');
    const limit = Math.max(...plain.figures[50].contracts.map(({ casmFelts }) => casmFelts));
    await c.sweep(`--thresholds 50 --gas --max-contract-felts ${limit}`);
    expect(c.read('Scarb.toml')).toContain('inlining-strategy = 50 #');
  });

  test('refuses when the manifest changed during the run, and keeps the report', async () => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    c.intercept('scarb', `at 50 && echo '# a new thought' >> '${c.project}/Scarb.toml'`);
    const { exitCode, stderr, report } = await c.sweep('--thresholds 50,200 --gas');
    expect([exitCode, report.best.gas]).toEqual([2, 200]);
    expect(stderr).toContain('changed during the run');
    expect(c.read('Scarb.toml')).toBe(`${manifest}# a new thought\n`);
  });

  test('refuses when the proof fails', async () => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    c.intercept('scarb', 'case $ARGS in *--test*) at 200 && echo "error: no" && exit 1 ;; esac');
    const { exitCode, stderr } = await c.sweep('--thresholds 200 --gas');
    expect([exitCode, c.read('Scarb.toml')]).toEqual([2, manifest]);
    expect(stderr).toContain('with all code at 200, the test-build stage fails');
  });

  test('replaces an avoid that coverage needs only under --force', async () => {
    const c = openCase('counter');
    c.append('Scarb.toml', COVERAGE);
    const refused = await c.tune('--thresholds 100 --gas');
    expect([refused.exitCode, c.work().contracts]).toEqual([2, []]);
    expect(refused.stderr).toMatch(/coverage[^]*--force/);
    await c.sweep('--thresholds 100 --gas --force');
    expect(c.read('Scarb.toml')).toContain(COVERAGE.replace('"avoid"', '100'));
  });

  test('writes nothing if a profile that inherits the setting would no longer build', async () => {
    const [setting, flags] = ['skip-optimizations = true', '--thresholds 300'];
    const c = openCase('estimated');
    c.append(
      'Scarb.toml',
      `\n[profile.dev.cairo]\ninlining-strategy = "avoid"\n\n[profile.heir.cairo]\n${setting}\n`,
    );
    const manifest = c.read('Scarb.toml');
    const { exitCode, stderr } = await c.sweep(`${flags} --size --size-only`);
    expect(stderr).toMatch(/heir profile would no longer build[^]*\[profile.heir.cairo\]/);
    expect([exitCode, c.read('Scarb.toml')]).toEqual([2, manifest]);

    c.append('Scarb.toml', 'inlining-strategy = "avoid"\n\n[profile.other]\ninherits = "dev"\n');
    expect((await c.sweep(`${flags} --size --size-only`)).stderr).toContain(
      'These profiles inherit it: other.',
    );
  });

  test('two runs at once both succeed', async () => {
    const c = openCase('example');
    const manifest = c.read('Scarb.toml');
    const runs = await Promise.all([
      c.tune('--thresholds 200 --gas'),
      c.tune('--thresholds 200 --gas'),
    ]);
    expect(runs.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
    expect(c.read('Scarb.toml')).toBe(manifest.replace('"default"', '200'));
  });
});
