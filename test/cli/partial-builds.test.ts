import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { fourFigures, plainExample } from '../support/plain.ts';
import { SMALL, withSmallBesideBig } from '../support/trees.ts';

const plain = await plainExample();

const strategiesOf = (calls) => calls.map(({ strategy }) => strategy).sort();
const listingOthers = ({ results }) =>
  results.filter((row) => row.otherContracts.length > 0).map(({ strategy }) => strategy);

describe('a tuned contract beside untuned ones (REPLAY)', () => {
  const TOKEN = '--contracts Token --thresholds 0,25,50,200,225,250';
  const isToken = ({ path }) => path.endsWith('::Token');

  test('is built alone, with the sizes of plain builds, and the others where it wins', async () => {
    const c = openCase('example');
    const { report, row } = await c.sweep(TOKEN);
    for (const strategy of [0, 50, 200]) {
      expect(fourFigures(row(strategy).contracts)).toEqual(
        plain.figures[strategy].contracts.filter(isToken),
      );
    }
    const winners = [report.best.size, report.best.gas];
    expect(listingOthers(report)).toEqual([...winners, 'default']);
    expect(fourFigures(row(200).otherContracts)).toEqual(
      plain.figures[200].contracts.filter((size) => !isToken(size)),
    );

    const { partial, contracts } = c.work();
    expect(strategiesOf(partial)).toEqual(['0', '200', '225', '25', '250', '50']);
    expect(strategiesOf(contracts)).toEqual([...winners, 'default'].map(String).sort());
    expect((await c.sweep(TOKEN)).report).toEqual(report);
    expect((await c.tune(TOKEN)).stdout).toMatch(
      /^0 .* >=4% [^]*^200 .* 7% [^]*^Contracts outside --contracts/m,
    );
    expect(c.work()).toMatchObject({ partial: [], contracts: [] });
  });

  test.each([
    ['few thresholds', '--contracts Token --thresholds 0,50,200'],
    ['a sibling within reach of a limit', `${TOKEN} --max-contract-felts 12000`],
    ['a shard', `${TOKEN} --shard 1/1`],
  ])('is built with them under %s, whatever the cache holds', async (_, line) => {
    const c = openCase('example');
    await c.sweep(TOKEN);
    c.work();
    const { report } = await c.sweep(line);
    expect(listingOthers(report)).toEqual(report.results.map(({ strategy }) => strategy));
    expect(c.work().partial).toEqual([]);
  });

  test("in a member, gets that member's features, and the report of --no-fast-path", async () => {
    const c = withSmallBesideBig(openCase('workspace'));
    const { report } = await c.sweep(SMALL);
    expect(c.work().partial).toHaveLength(4);
    expect((await c.sweep(`${SMALL} --no-fast-path`)).report).toEqual(report);
    expect(c.work().partial).toEqual([]);
  });

  test('has the others measured at every strategy once one of them breaks a limit', async () => {
    const c = withSmallBesideBig(openCase('workspace'));
    const { report } = await c.sweep(
      `${SMALL.replace('0,100,', '1100,1200,')} --max-contract-felts 3000`,
    );
    expect(c.work().partial).toHaveLength(4);
    expect(report.results.map(({ status }) => status)).toEqual([
      ...Array(4).fill('over-limit'),
      'ok',
    ]);
  });

  test.each([
    ['cannot resolve the helper package', 'case $ARGS in *_probe*metadata*) exit 1 ;; esac'],
    ['cannot build it', 'case $ARGS in *_probe*build*) exit 1 ;; esac'],
    [
      'resolves it to other crates',
      'case $ARGS in *_probe*metadata*) PATH=${PATH#*:} scarb "$@" | sed s/wide/narrow/; exit ;; *_probe*) kill $PPID ;; esac',
    ],
  ])('gets the same report from ordinary builds if Scarb %s', async (_, script) => {
    const c = withSmallBesideBig(openCase('workspace'));
    const { report } = await c.sweep(`${SMALL} --no-cache`);
    c.intercept('scarb', script);
    expect((await c.sweep(`${SMALL} --no-cache`)).report).toEqual(report);
  });

  test("is measured again by ordinary builds if the whole package gives other sizes than the partial build's", async () => {
    const c = withSmallBesideBig(openCase('workspace'));
    const { report } = await c.sweep(`${SMALL} --no-cache`);
    c.intercept(
      'scarb',
      `case $ARGS in *_probe*build*) PATH=\${PATH#*:} scarb "$@"; for f in target/dev/*.compiled_*; do echo '{"bytecode":[]}' >$f; done; exit ;; esac`,
    );
    const misled = await c.sweep(SMALL);
    expect(misled.stderr).toMatch(
      /an ordinary build gives other classes than one with partial builds/,
    );
    expect(misled.report).toEqual(report);
    expect((await c.sweep(SMALL)).report).toEqual(report);
  });

  test('is checked against an ordinary build even where a partial build makes its rows lose', async () => {
    const c = withSmallBesideBig(openCase('workspace'));
    const { report } = await c.sweep(`${SMALL} --no-cache`);
    c.intercept(
      'scarb',
      `case $ARGS in *_probe*build*) PATH=\${PATH#*:} scarb "$@"; for f in target/dev/*.compiled_*; do sed -i.old 's/"bytecode":\\[/&${'"0x0",'.repeat(999)}/' $f; done; exit ;; esac`,
    );
    expect((await c.sweep(SMALL)).report).toEqual(report);
  });
});
