import { describe, expect, test } from 'vitest';
import { sweepAndApply } from '../../src/commands/sweep.ts';
import { reportMarkdown } from '../../src/render/sweep/formats.ts';
import { failureOf, fakeRun } from '../support/fake-run.ts';
import { callsOf } from '../support/rows.ts';

const FELTS = { 10: 300, 20: 100, 30: 200, 40: 400, default: 250 };
const GAS = { 10: 900, 20: 800, 30: 700, 40: 500, 50: 950, default: 600 };
const LINE = '--thresholds 10,20,30,40';

async function sweep(fakes = {}, line = LINE) {
  const fake = fakeRun(line, {
    classes: (strategy) => ({ Main: FELTS[strategy] }),
    tests: (strategy) => ({ swap: GAS[strategy] }),
    ...fakes,
  });
  const { report, refusal } = await sweepAndApply(fake.run);
  const row = (strategy) => report.results.find((one) => one.strategy === strategy);
  const confirmed = fake.builds.filter(({ ordinary }) => ordinary).map(({ strategy }) => strategy);
  return { ...fake, report, refusal, row, confirmed: new Set(confirmed) };
}

describe('a sweep, against a fake build', () => {
  test('confirms the current setting and the winners, and no other row', async () => {
    const { report, confirmed } = await sweep({ shortcuts: ['warm'] });
    expect(report.best).toEqual({ gas: 40, size: 20 });
    expect(confirmed).toEqual(new Set(['default', 40, 20]));
  });

  test('says which untuned classes a winner changes, with the gas to declare them', async () => {
    const { report } = await sweep(
      {
        classes: (strategy) => ({
          Main: FELTS[strategy],
          Fixed: 50,
          World: strategy === 40 ? 900 : 700,
        }),
      },
      `${LINE} --contracts Main`,
    );
    const world = report.results.at(3).otherContracts.find(({ path }) => path === 'pkg::World');
    const gas = ((world.sierraFelts + 900) * 40_960).toLocaleString('en-US');
    const lines = reportMarkdown(report).match(/^- At .*/gm);
    expect(lines).toEqual([`- At 40: World, for ${gas} L2 gas`]);
  });

  test('drops a shortcut that gives other classes, and measures its rows again', async () => {
    const { report, row, warnings } = await sweep({
      shortcuts: ['warm'],
      classes: (strategy, { shortcuts }) => ({ Main: shortcuts.length > 0 ? 1 : FELTS[strategy] }),
    });
    expect([report.best.size, row(30).contracts[0].casmFelts]).toEqual([20, 200]);
    expect(warnings()).toEqual([expect.stringContaining('other classes than one with warm')]);
  });

  test('checks a shortcut even if none of its rows wins', async () => {
    const { row } = await sweep({
      shortcuts: ['warm'],
      classes: (strategy, { shortcuts }) => ({
        Main: shortcuts.length > 0 ? 999 : FELTS[strategy],
      }),
      tests: (strategy) => ({ swap: strategy === 'default' ? 1 : 2 }),
    });
    expect(row(20).contracts[0].casmFelts).toBe(100);
  });

  test('does not take a check that was killed for a check that passed', async () => {
    let isKilled = false;
    const { row, warnings } = await sweep({
      shortcuts: ['warm'],
      classes(strategy, { ordinary, shortcuts }) {
        if (ordinary && strategy === 10 && !isKilled) {
          isKilled = true;
          return failureOf('machine');
        }
        return { Main: shortcuts.length > 0 ? 999 : FELTS[strategy] };
      },
      tests: (strategy) => ({ swap: strategy === 'default' ? 1 : 2 }),
    });
    expect(row(20).contracts[0].casmFelts).toBe(100);
    expect(warnings()).toEqual([expect.stringContaining('could not check warm')]);
  });

  test('lets the next best win if the project fails a confirming build', async () => {
    const { report, row, confirmed } = await sweep({
      classes: (strategy, { ordinary }) =>
        ordinary && strategy === 20 ? failureOf('project') : { Main: FELTS[strategy] },
    });
    expect([row(20).status, report.best.size, confirmed.has(30)]).toEqual([
      'build-failed',
      30,
      true,
    ]);
  });

  test.each([
    [
      'a row is killed',
      { classes: (at) => (at === 40 ? failureOf('machine') : { Main: FELTS[at] }) },
    ],
    [
      'a row ends with no reason',
      { classes: (at) => (at === 10 ? failureOf('unknown') : { Main: FELTS[at] }) },
    ],
    [
      'a confirming build is killed',
      {
        classes: (at, { ordinary }) =>
          ordinary && at === 20 ? failureOf('machine') : { Main: FELTS[at] },
      },
    ],
    [
      "a row's tests are killed",
      { tests: (at) => (at === 40 ? failureOf('machine', 'tests') : { swap: GAS[at] }) },
    ],
  ])('has no winner, and ends in a fault of the machine, if %s', async (_, fakes) => {
    const { report, refusal } = await sweep(fakes);
    expect([report.best, refusal.code]).toEqual([{ gas: null, size: null }, 'machine']);
    expect(reportMarkdown(report)).toContain('There is no winner');
  });

  test('does not say that nothing fits, if the row that might was killed', async () => {
    const classes = (at) => (at === 20 ? failureOf('machine') : { Main: FELTS[at] });
    const { report, refusal } = await sweep({ classes }, `${LINE} --max-contract-felts 150`);
    expect([refusal.code, reportMarkdown(report).includes('No threshold fits')]).toEqual([
      'machine',
      false,
    ]);
  });

  test('makes a row of a variant whose test fails, and never lets it win', async () => {
    const { report, row } = await sweep({
      tests: (strategy) => ({ swap: strategy === 40 ? null : GAS[strategy] }),
    });
    expect([row(40).status, report.best.gas]).toEqual(['tests-failed', 'default']);
  });

  test('confirms every row once a contract that the rows left out breaks a limit', async () => {
    const { report, confirmed } = await sweep(
      {
        classes: (strategy) => ({ Main: 1, Other: [20, 40].includes(strategy) ? 9000 : 1000 }),
      },
      `${LINE},50 --contracts Main --max-contract-felts 5000`,
    );
    expect(confirmed.size).toBe(6);
    expect(report.results.filter(({ status }) => status === 'over-limit')).toHaveLength(2);
  });

  test.each([
    ['project', 'tests-failed'],
    ['machine', 'machine'],
  ])('ends if the %s fails the tests of the current setting', (blame, code) =>
    expect(sweep({ tests: () => failureOf(blame, 'tests') })).rejects.toMatchObject({ code }),
  );

  test('keeps its report if the plan for a class that is too large cannot be made', async () => {
    const fake = fakeRun(`${LINE} --max-contract-felts 50`, {
      classes: (strategy) => ({ Main: FELTS[strategy] }),
    });
    const { report } = await sweepAndApply({
      ...fake.run,
      chosenTools: { sierraCompiler: {} },
      async build(variant, options) {
        if (options.debugInfo) throw new Error('the debug info cannot be read');
        return fake.run.build(variant, options);
      },
    });
    expect(report.results).toHaveLength(5);
    expect(report.warnings).toEqual([expect.stringContaining('the debug info cannot be read')]);
  });
});

describe('the gas winner', () => {
  /** For each strategy, the gas of a cheap swap, a dear swap and a mint. The tests are cheapest at 40. */
  const CALLS = {
    10: [1002, 5000, 100],
    20: [1001, 8000, 900],
    30: [1000, 9000, 1000],
    40: [3000, 9000, 1000],
    default: [1000, 9000, 1000],
  };
  function calls(strategy) {
    const [cheap, dear, mint] = CALLS[strategy];
    return callsOf(
      'swap',
      'Main::constructor 7',
      `Main::swap ${cheap}`,
      `Main::swap ${dear}`,
      `Main::mint ${mint}`,
    );
  }

  test('has the least call gas among the strategies that make no single call over 0.1% dearer', async () => {
    const { report, row } = await sweep({ calls });
    expect([report.basis, report.best.gas, row(20).callGas]).toEqual([
      'entryPoints',
      20,
      4501 + 900,
    ]);
    expect(row(10).dearerCall).toMatchObject({ entryPoint: 'swap', before: 1000, after: 1002 });
    expect(reportMarkdown(report)).toMatch(
      /10 has less call gas, but a call of `Main::swap` costs 0.20% more/,
    );
  });

  test.each([
    ['--entry-points all', 'entryPoints', 10],
    ['--weight swap=1', 'tests', 40],
  ])('under %s is ranked by %s alone', async (flags, basis, winner) => {
    const { report } = await sweep({ calls }, `${LINE} ${flags}`);
    expect([report.basis, report.best.gas]).toEqual([basis, winner]);
  });

  test('may make a call dearer, if nothing else fits', async () => {
    const classes = (at) => ({ Main: at === 40 ? 100 : 900 });
    expect(
      (await sweep({ calls, classes }, `${LINE} --max-contract-felts 500`)).report.best.gas,
    ).toBe(40);
  });
});

describe('a threshold above 250', () => {
  const tests = (at) => ({ swap: at > 250 ? 1 : 500 });

  test('gets no tests, and cannot win, if the classes grow', async () => {
    const { report, row } = await sweep(
      { tests, classes: (at) => ({ Main: at > 250 ? at : 300 }) },
      '',
    );
    expect([report.best.gas, row(1000).status, row(1000).gas, row(2000)]).toEqual([
      0,
      'larger',
      null,
      undefined,
    ]);
  });

  test('gets a row if they do not', async () => {
    const { report, row } = await sweep(
      { tests, classes: (at) => ({ Main: at >= 1000 ? 200 : at > 250 ? 400 : 300 }) },
      '',
    );
    expect([report.best, row(500).status]).toEqual([{ gas: 1000, size: 1000 }, 'larger']);
  });

  test('is measured whole if it was asked for', async () => {
    const { report } = await sweep(
      { tests, classes: (at) => ({ Main: at > 250 ? at : 300 }) },
      '--thresholds 1000',
    );
    expect(report.best.gas).toBe(1000);
  });

  test('that we stop for being slow costs the sweep nothing', async () => {
    const slow = { ...failureOf('machine'), status: 'timed-out' };
    const { report, refusal } = await sweep(
      { tests, classes: (at) => (at > 250 ? slow : { Main: 300 }) },
      '',
    );
    expect([report.best.gas, refusal]).toEqual([0, undefined]);
  });
});
