// What a split must leave as it was, and what the other commands do with a project that is split.
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { openRepository } from '../support/git.ts';
import { fourFigures, plainRun } from '../support/plain.ts';

const DEPOT = 'src/depot.cairo';
const HASH = /0x[\da-f]{64}/g;
const SPLIT = '--release --split --max-contract-felts 2100';

const json = async (c, line) => {
  const result = await c.tune(`${line} --format json`);
  return { ...result, ...JSON.parse(result.stdout) };
};
const apply = (c, name = 'split.patch') =>
  execa('git', ['apply', join(c.project, 'target/tune', name)], { cwd: c.project });

/** The depot after its split. `plain` runs the plain tools on the files as they are then. */
async function splitDepot(c = openCase('depot')) {
  const report = await json(c, SPLIT);
  await apply(c);
  const edited = () => Object.fromEntries(report.patch.files.map((file) => [file, c.read(file)]));
  const plain = ({ files, ...how } = {}) =>
    plainRun('depot', { ...how, files: { ...edited(), ...files } });
  return { c, report, plain };
}

const UPGRADE_TEST = `
#[test]
fn upgrades_to_the_split_class_and_back() {
    let unsplit = declare("Unsplit").unwrap().contract_class();
    let (contract_address, _) = unsplit.deploy(@array![]).unwrap();
    let depot = IDepotDispatcher { contract_address };
    assert(depot.store(7) == 8, 'before');
    deploy();
    depot.upgrade(*declare("Depot").unwrap().contract_class().class_hash);
    assert(depot.store(7) == 16, 'split');
    depot.upgrade(*unsplit.class_hash);
    assert(depot.store(7) == 24, 'back');
}
`;

describe('a split (REPLAY)', () => {
  test('keeps selectors, panic data and results, in every package', async () => {
    const { report, plain } = await splitDepot();
    const moved = report.contracts[0].libraries.flatMap(({ moves }) =>
      moves.map(({ name }) => name),
    );
    expect(moved.sort()).toEqual(['arrive', 'checksum', 'store']);
    expect(report.provedBy).toBe(6);
    expect((await plain({ args: ['--workspace'] })).tests).toHaveLength(6);
  });

  test('can be upgraded to, and back from', async () => {
    const unsplit = openCase('depot').read(DEPOT).replace('mod Depot', 'mod Unsplit');
    const { c, plain } = await splitDepot();
    const files = {
      [DEPOT]: c.read(DEPOT) + unsplit,
      'src/tests.cairo': c.read('src/tests.cairo') + UPGRADE_TEST,
    };
    expect((await plain({ files })).tests.map(({ name }) => name)).toContain(
      'depot::tests::upgrades_to_the_split_class_and_back',
    );
  });

  test('never moves an upgrade, a closure, or values with a hand-written Serde', async () => {
    const c = openCase('depot');
    c.edit(DEPOT, '*items[0] * factor', 'items.into_iter().map(|item| item * factor).sum()');
    const { exitCode, contracts } = await json(c, '--release --split --max-contract-felts 1500');
    expect(exitCode).toBe(1);
    expect(
      Object.fromEntries(contracts[0].obstacle.staying.map(({ name, reason }) => [name, reason])),
    ).toEqual({
      doubled: expect.stringMatching(/closure/),
      price: expect.stringMatching(/hand-written depot::OrderSerde/),
      upgrade: expect.stringMatching(/replace the class/),
    });
  });

  test('--explain prints the command only if --split has a plan', async () => {
    const explained = async (limit) =>
      (await openCase('depot').tune(`--release --explain --no-chart --max-contract-felts ${limit}`))
        .stdout;
    expect(await explained(2400)).toMatch(/Made by[^]*--split\n[^]*scarb-tune --split/);
    expect(await explained(1500)).not.toContain('scarb-tune --split');
  });
});

describe('a split project (REPLAY)', () => {
  test('a sweep varies the contract with its library, and a write leaves the right hash', async () => {
    const { c, plain } = await splitDepot();
    const hashes = c.read(DEPOT).match(HASH);
    // This also makes the hashes stale.
    c.append('Scarb.toml', '\n[profile.release.cairo]\ninlining-strategy = 0\n');
    const { exitCode, report, row, stderr } = await c.sweep(
      '--release --contracts Depot --thresholds 25 --size',
    );
    expect([exitCode, report.best.size]).toEqual([0, 25]);
    expect(report.warnings).toContainEqual(expect.stringMatching(/stale class hash/));
    expect(c.read(DEPOT).match(HASH)).not.toEqual(hashes);
    expect(stderr).toMatch(/another class hash under dev[^]*snforge test --release/);

    const after = await plain({ strategy: 25, args: ['--gas-report'] });
    expect(fourFigures(row(25).contracts)).toEqual(fourFigures(after.contracts));
    const stores = after.calls.filter(
      ({ contract, entryPoint }) => contract === 'Depot' && entryPoint === 'store',
    );
    expect(row(25).entryPoints).toContainEqual(
      expect.objectContaining({
        contract: 'Depot',
        entryPoint: 'store',
        max: Math.max(...stores.map(({ max }) => max)),
      }),
    );
    expect(report.entryPoints.map(({ contract }) => contract)).toEqual(['depot::depot::Depot']);
  });

  test('check fails on a stale hash, and its command refreshes that', async () => {
    const { c, plain } = await splitDepot();
    c.edit(DEPOT, "'Not the harbour'", "'A stranger'");
    const stale = await json(c, 'check --limits --release');
    expect([stale.exitCode, stale.breaches]).toMatchObject([
      1,
      [{ contract: 'depot::depot::Depot', figure: 'classHash' }],
    ]);

    const before = c.read(DEPOT);
    expect((await c.tune(stale.refresh.split(' ').slice(1))).exitCode).toBe(0);
    await apply(c);
    expect(c.read(DEPOT).replace(HASH, '')).toBe(before.replace(HASH, ''));
    expect((await c.tune('check --limits --release')).exitCode).toBe(0);
    expect((await plain()).tests).toHaveLength(5);
  });

  test('the gate pairs the calls across the split, and never accepts a new stale hash', async () => {
    const c = openCase('depot');
    c.write({ '.gitignore': 'target\n' });
    openRepository(c.project).commit('Whole');
    const { report } = await splitDepot(c);
    const gate = await json(c, 'check --release --since HEAD');
    const { before, after } = report.contracts[0].calls.find(
      ({ entryPoint }) => entryPoint === 'store',
    );
    expect(gate.changes).toContainEqual(
      expect.objectContaining({ name: 'depot::depot::Depot::store', figure: 'gas', before, after }),
    );
    expect(JSON.stringify([gate.changes, gate.added])).not.toMatch(/Library\d*::store/);
    expect((await c.tune('check --release --since HEAD --accept all')).exitCode).toBe(0);

    c.edit(DEPOT, HASH, '0x1');
    const { exitCode, stdout } = await c.tune('check --release --since HEAD --accept all');
    expect(exitCode).toBe(1);
    expect(stdout).toMatch(/^Failed: Depot has a stale class hash[^]*scarb-tune --split/);
  });
});
