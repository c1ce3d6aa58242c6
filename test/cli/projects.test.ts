import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase, writeFiles } from '../support/case.ts';
import { packageOf } from '../support/trees.ts';

describe('workspaces (REPLAY)', () => {
  test("from a member's subfolder, the root is edited and all members are said to be affected", async () => {
    const c = openCase('workspace');
    const [root, member] = [c.read('Scarb.toml'), c.read('app/Scarb.toml')];
    const { stderr, row } = await c.sweep('--thresholds 0,1000 --gas', {
      cwd: join(c.project, 'app/src'),
    });
    expect(row(0).contracts.map(({ path }) => path)).toEqual(['app::Counter']);
    expect([c.read('Scarb.toml'), c.read('app/Scarb.toml')]).toEqual([
      `${root}\n[profile.dev.cairo]\ninlining-strategy = 1000\n`,
      member,
    ]);
    expect(stderr).toContain('all members are affected: app, big, util');
    expect(stderr).toContain(
      'Member big sets an inlining-strategy of its own, which Scarb ignores',
    );
  });

  test('an untuned member is built only at a would-be winner, and can cost it the win', async () => {
    const c = openCase('workspace');
    const { report, row } = await c.sweep('--thresholds 0,1000 -p app --max-contract-felts 2000');
    expect(row(1000).gas).toBeLessThan(row('default').gas);
    expect(row(1000)).toMatchObject({
      status: 'over-limit',
      breaches: [{ contract: 'big::Big' }, { contract: 'big::Big' }],
    });
    expect(report.best).toEqual({ gas: 'default', size: 'default' });
    const ofBig = c.work().contracts.filter(({ args }) => args.includes('--package=big'));
    expect(ofBig.map(({ strategy }) => strategy).sort()).toEqual(['1000', 'default']);
  });

  test('a root that is also a package has every contract of the workspace tuned', async () => {
    const c = openCase('workspace');
    c.write({
      'Scarb.toml': `${packageOf('top')}\n${c.read('Scarb.toml')}\n[workspace.tool.tune]\nthresholds = "default"\n`,
      'src/lib.cairo': '',
    });
    const { report } = await c.sweep('');
    expect(report.results.map(({ contracts }) => contracts.map(({ path }) => path))).toEqual([
      ['app::Counter', 'big::Big'],
    ]);
  });
});

describe('manifests (REPLAY)', () => {
  test('a custom profile is measured as it is, with its own snforge settings', async () => {
    const c = openCase('counter');
    c.append(
      'Scarb.toml',
      '\n[tool.snforge]\n\n[profile.lean]\ninherits = "release"\ncairo.inlining-strategy = 0\n\n[profile.lean.tool.snforge]\nfuzzer_seed = 9007199254740993\n',
    );
    const { report } = await c.sweep('--thresholds 100 -P lean --gas');
    expect(report).toMatchObject({ profile: 'lean', current: 0, seed: '9007199254740993' });
    expect(c.read('Scarb.toml')).toContain('inherits = "release"\ncairo.inlining-strategy = 100\n');
  });

  test('CASM is measured whatever the targets say', async () => {
    const c = openCase('overflow');
    const { row } = await c.sweep('--thresholds default');
    c.edit(
      'Scarb.toml',
      '[[target.starknet-contract]]',
      '[lib]\ncasm = true\n\n[[target.starknet-contract]]\ncasm = false\nsierra = false',
    );
    expect(row('default').contracts[0].casmFelts).toBeGreaterThan(0);
    expect((await c.sweep('--thresholds default')).row('default')).toEqual(row('default'));
  });

  test("a dependency's contract is tuned by path; with no tests --size works, and gas says why not", async () => {
    const c = openCase('workspace', { at: 'vendor' });
    c.append('big/Scarb.toml', '\n[lib]\n');
    const target = '[[target.starknet-contract]]\nbuild-external-contracts = ["big::Big"]\n';
    const dependencies =
      '[dependencies]\nstarknet = ">=2.13.1"\nbig = { path = "../vendor/big" }\n';
    writeFiles(c.base, {
      'game/Scarb.toml': packageOf(
        'game',
        `${dependencies}${target}[cairo]\ninlining-strategy = 1000\n`,
      ),
      'game/src/lib.cairo': '',
    });
    const cwd = join(c.base, 'game');
    c.intercept('snforge', 'exit 9');

    const refused = await c.tune('--thresholds 100 --gas', { cwd });
    expect(refused).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('no snforge tests'),
    });
    const { report, stderr } = await c.sweep('--thresholds 100 --contracts big::Big --size', {
      cwd,
    });
    expect(report).toMatchObject({
      best: { gas: null, size: 100 },
      applied: { after: { strategy: 100, gas: null } },
    });
    expect(stderr).toContain('Only sizes are measured, because the project has no snforge tests');
  });

  test('a temporary folder inside the project is not copied into itself', async () => {
    const c = openCase('overflow');
    mkdirSync(join(c.project, 'tmp'));
    const env = { TMPDIR: join(c.project, 'tmp') };
    expect((await c.sweep('--thresholds default', { env })).exitCode).toBe(0);
  });
});
