import { describe, expect, test } from 'vitest';
import { sum } from '../../src/core/lists.ts';
import { openCase } from '../support/case.ts';
import { plainRun } from '../support/plain.ts';

const LINE = '--release --thresholds 0';
const plainCalls = async (strategy) =>
  (await plainRun('till', { strategy, args: ['--gas-report'] })).calls;

/** The mean of plain snforge, over the tests that `pattern` matches. The one call that reverts is in `overdraws`. */
function meanOf(rows, entryPoint, pattern = /(?<!overdraws)$/) {
  const own = rows.filter((row) => row.entryPoint === entryPoint && pattern.test(row.test));
  const gas = sum(own.map(({ mean, calls }) => mean * calls));
  return Math.round(gas / sum(own.map(({ calls }) => calls)));
}

const shippedMeans = ({ shipped }) =>
  Object.fromEntries(
    shipped.entryPoints.map(({ contract, entryPoint, mean }) => [
      `${contract}::${entryPoint}`,
      mean,
    ]),
  );

describe('gas per call (REPLAY)', () => {
  test('is that of plain snforge, without constructors and reverts, and with namesakes apart', async () => {
    const { report, row } = await openCase('till').sweep(LINE);
    const plain = await plainCalls('default');
    const counted = {
      'Till::deposit': meanOf(plain, 'deposit'),
      'Till::withdraw': meanOf(plain, 'withdraw'),
      'brief::Log::note': meanOf(plain, 'note', /pays/),
      'thorough_and_named_at_length::Log::note': meanOf(plain, 'note', /thoroughly/),
    };
    expect(meanOf(plain, 'withdraw', /./)).not.toBe(counted['Till::withdraw']);
    expect(shippedMeans(row('default'))).toEqual({
      ...counted,
      'Till::balance': meanOf(plain, 'balance'),
      'Guard::__validate__': meanOf(plain, '__validate__'),
    });
    // The notes are nested in a deposit, so their gas is in it.
    const outermost = ['deposit', 'withdraw', '__validate__'].map((name) => meanOf(plain, name));
    expect([report.basis, row('default').callGas]).toEqual(['entryPoints', sum(outermost)]);
  });

  test('is the weighted sum under --entry-points, from a flag or from [tool.tune]', async () => {
    const c = openCase('till');
    const { report, row } = await c.sweep(`${LINE} --entry-points deposit=20,Till::withdraw`);
    for (const strategy of ['default', 0]) {
      const plain = await plainCalls(strategy);
      expect(row(strategy).callGas).toBe(20 * meanOf(plain, 'deposit') + meanOf(plain, 'withdraw'));
    }
    expect(report.basis).toBe('entryPoints');
    for (const value of ['{ deposit = 20, "Till::withdraw" = 1 }', '["deposit=20", "withdraw"]']) {
      c.write({
        'Scarb.toml': `${c.read('Scarb.toml').split('\n[tool.tune]')[0]}\n[tool.tune]\nentry-points = ${value}\n`,
      });
      expect((await c.sweep(LINE)).report.results).toEqual(report.results);
    }
  });

  test("is shown for a winner with every class at its strategy, and in a row with the tuned one's", async () => {
    const c = openCase('till');
    c.append('Scarb.toml', '\n[profile.release.cairo]\ninlining-strategy = 0\n');
    const line = '--release --thresholds default --contracts Till --entry-points deposit';
    const { row } = await c.sweep(line);
    const deposit = meanOf(await plainCalls('default'), 'deposit');
    expect(row('default').shipped.callGas).toBe(deposit);
    expect(row('default').callGas).toBeGreaterThan(deposit);
    expect(c.work().contracts).toHaveLength(2);

    const { stdout } = await c.tune(`${line} --no-chart`);
    expect(stdout).toMatch(/^Gas per call +At 0 +At default\nTill::deposit +[\d,]+ +-\d/m);
    const { report } = await c.sweep(`${line} --gas`);
    expect(report.applied.after.callGas).toBe(deposit);
  });

  test.each([
    ['deposits', /No test calls the entry point "deposits"[^]*Till::deposit, /],
    ['constructor', /No test calls the entry point "constructor"/],
    ['note', /"note" is ambiguous[^]*brief::Log::note/],
    ['withdraw overdraws', /complete no call/],
    ['deposit,Till::deposit', /twice/],
  ])('--entry-points %s is refused before a strategy is built', async (words, message) => {
    const c = openCase('till');
    const { exitCode, stderr } = await c.tune(`${LINE} --entry-points ${words}`);
    expect(stderr).toMatch(message);
    expect([exitCode, c.work().contracts.length]).toEqual([2, 1]);
  });

  test('--entry-points is refused at once by tools that cannot give it', async () => {
    const [old, estimated] = [openCase('till'), openCase('estimated')];
    old.intercept('snforge', '[ "$1" = --version ] && exec echo snforge 0.52.0');
    for (const c of [old, estimated]) {
      const { exitCode, stderr } = await c.tune(`${LINE} --entry-points all`);
      expect([exitCode, c.work().contracts]).toEqual([2, []]);
      expect(stderr).toMatch(/snforge/);
    }
  });

  test('is the same if a view returns an Option, on which snforge panics as it traces', async () => {
    const c = openCase('till');
    c.edit('src/lib.cairo', 'fn balance(self: @T) -> u64', 'fn balance(self: @T) -> Option<u64>');
    c.edit(
      'src/lib.cairo',
      /(fn balance\(self: @ContractState\) -> )u64 \{\s*(.*)/,
      '$1Option<u64> { Some($2)',
    );
    c.edit('src/tests.cairo', '== 3', '== Some(3)');
    const { report, row } = await c.sweep(`${LINE} --entry-points withdraw`);
    for (const strategy of ['default', 0])
      expect(row(strategy).callGas).toBe(meanOf(await plainCalls(strategy), 'withdraw'));
    expect([report.untraced, report.warnings]).toEqual([[], []]);
    expect(c.read('target/tune/logs/tests-at-default.log')).toContain('panicked');
  });

  test('leaves out the tests whose reverts cannot be told, and names them', async () => {
    const c = openCase('till');
    c.intercept(
      'snforge',
      `case $ARGS in *call-result*) echo "thread 'main' panicked at collect.rs"; exit 101 ;; esac`,
    );
    const { report, row } = await c.sweep('--release --thresholds default');
    expect([report.basis, row('default').tests.length, report.untraced.length]).toEqual([
      'tests',
      4,
      4,
    ]);
    expect(report.warnings).toEqual([expect.stringContaining('cannot trace them')]);
  });

  test('a strategy that takes __validate__ over the cap breaks a limit', async () => {
    const [cap, value] = [
      meanOf(await plainCalls('default'), '__validate__'),
      meanOf(await plainCalls(0), '__validate__'),
    ];
    const { row } = await openCase('till').sweep(`${LINE} --max-validate-gas ${cap}`);
    expect(row('default').status).toBe('ok');
    expect(row(0)).toMatchObject({
      status: 'over-limit',
      breaches: [{ contract: 'till::Guard', figure: 'validateGas', value, limit: cap }],
    });
  });

  test('--functions bounds the call gas, and prints the break-even', async () => {
    const c = openCase('rounds');
    const line = '--functions --thresholds default --budget 5 --entry-points digest';
    const bounded = await c.sweep(`${line} --max-gas-growth 0`);
    expect(bounded.report.functions.callGas).toBeLessThanOrEqual(bounded.row('default').callGas);

    const { report, row } = await c.sweep(line);
    const saved = row('default').bytecodeL2Gas - report.functions.bytecodeL2Gas;
    const calls = Math.ceil(saved / (report.functions.callGas - row('default').callGas)) - 1;
    expect((await c.tune(`${line} --no-chart`)).stdout).toContain(
      `is cheaper up to ${calls.toLocaleString('en-US')} `,
    );
  });

  test('if every test is left out, that comes first, with the line of the cause', async () => {
    const c = openCase('till');
    const draw = '    let _: u8 = snforge_std::fuzzable::generate_arg(0, 9);\n';
    c.edit('src/tests.cairo', /^fn deploy.*\n/m, `$&${draw}`);
    const { stdout } = await c.tune('--release --thresholds default --no-chart');
    expect(stdout.split('\n')[0]).toMatch(/^Every selected test is left out.*src\/tests.cairo:6/);
  });
});
