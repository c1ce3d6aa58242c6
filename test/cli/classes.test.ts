import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { fourFigures, plainRun } from '../support/plain.ts';

const { contracts } = await plainRun('featured', { runner: 'none' });
const [small, large] = contracts.toSorted((a, b) => a.casmFelts - b.casmFelts);
const LIMIT = `--release --max-contract-felts ${small.casmFelts + small.sierraFelts}`;

describe('every class that can be deployed (REPLAY)', () => {
  test('a contract that two members build with other features is measured twice', async () => {
    const c = openCase('featured');
    const { row } = await c.sweep('--release --thresholds 0');
    expect(fourFigures(row('default').contracts)).toEqual([
      small,
      { ...large, path: 'vault::Vault@audited' },
    ]);
    const own = await c.sweep('--release --thresholds 0 -p vault');
    expect(own.row('default').otherContracts).toMatchObject([{ path: 'vault::Vault@audited' }]);
  });

  test('one over the limit is offered --exempt, which frees it alone', async () => {
    const c = openCase('featured');
    const { exitCode, stdout } = await c.tune(`${LIMIT} --thresholds 0 --no-chart`);
    expect(exitCode).toBe(1);
    const { row, report } = await c.sweep(/^ {2}scarb-tune (--exempt .*)$/m.exec(stdout)[1]);
    expect([row('default').status, report.exempt]).toEqual(['ok', ['vault::Vault@audited']]);

    const refused = await c.tune(`check --update ${LIMIT}`);
    expect(refused.exitCode).toBe(1);
    expect(
      (await c.tune(/`scarb-tune (check .*--exempt .*)`/.exec(refused.stderr)[1])).exitCode,
    ).toBe(0);
    expect(await c.tune(`check ${LIMIT}`)).toMatchObject({
      exitCode: 1,
      stdout: expect.stringContaining('--exempt vault::Vault@audited'),
    });
  });

  test('a misspelt --exempt is refused, but [tool.tune] may name a contract of another feature', async () => {
    const c = openCase('featured');
    expect((await c.tune('check --update --release --exempt Vaul')).stderr).toMatch(
      /No contract is named "Vaul"[^]*vault::Vault/,
    );
    c.append('Scarb.toml', '\n[workspace.tool.tune]\nexempt = ["Mock"]\n');
    expect((await c.tune('check --update --release')).exitCode).toBe(0);
  });

  test("a test that declares a class from target/ gets the variant's", async () => {
    const env = { FIXTURE_TURNS: '5' };
    const c = openCase('readers');
    const { row } = await c.sweep('--release --thresholds 0', { env });
    expect(row('default').tests).toEqual((await plainRun('readers', { env })).tests);
    expect(row(0).tests[1].gas).toBeGreaterThan(row('default').tests[1].gas);
    expect((await c.tune('check --update --release', { env })).exitCode).toBe(0);
  });

  test('an ABI is counted as sncast sends it', async () => {
    const { row } = await openCase('example').sweep('--thresholds default');
    expect(row('default').contracts[0]).toMatchObject({
      path: 'exchange::pool::Pool',
      abiCharacters: 1672,
    });
  });
});
