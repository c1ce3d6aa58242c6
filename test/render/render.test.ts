import { createCanvas, loadImage } from 'canvas';
import { describe, expect, test } from 'vitest';
import { drawChart } from '../../src/render/chart/chart.ts';
import { frameOf } from '../../src/render/chart/frame.ts';
import { INK } from '../../src/render/chart/style.ts';
import { items } from '../../src/render/layout/document.ts';
import { renderReport } from '../../src/render/sweep/formats.ts';
import { annotations, summaryWithin } from '../../src/render/gate/github.ts';
import { toTerminal } from '../../src/render/layout/terminal.ts';
import { failed, limitsOf, measured, reportOf, size } from '../support/rows.ts';

const render = (report, format, width = 80) =>
  String(renderReport(report, format, { width, colour: false, wraps: true }));
const named = (name, gas) => ({ tests: [{ name, gas }] });

describe('a table of named rows', () => {
  const names = ['exchange::pool::Pool', 'exchange_integrationtest::flows::test_swap_both_ways'];
  const table = {
    kind: 'table',
    columns: [
      { title: 'Entry', kind: 'name' },
      ...['Before', 'After', 'Change'].map((title) => ({ title, kind: 'figure' })),
    ],
    rows: names.map((name) => [{ text: name }, ...Array(3).fill({ text: '1,234,567,890' })]),
  };
  const firstWords = (screen) =>
    toTerminal([[table]], { colour: false, wraps: false, ...screen })
      .trimEnd()
      .split('\n')
      .map((line) => line.split(' ')[0]);

  test('gives each row one line, and shortens paths only where it has to', () => {
    expect(firstWords({ width: 120 })).toEqual(['Entry', ...names]);
    expect(firstWords({ width: 80 })).toEqual(['Entry', 'Pool', 'test_swap_both_ways']);
  });

  test('keeps whole paths in a log', () => {
    expect(firstWords({ width: 80, overflows: true })).toEqual(['Entry', ...names]);
  });
});

describe('the table', () => {
  const big = [
    measured(0, 920_267_997, 94_455),
    measured(125, 919_619_397, 70_977),
    failed(200),
    measured('default', 919_719_397, 60_977),
  ];

  test.each([40, 60, 80, 140])('fits %i columns', (width) => {
    const lines = render(reportOf(big, { calls: 1000 }), 'table', width).split('\n');
    expect(lines.filter((line) => line.length > width)).toEqual([]);
  });

  test('has every column at 80, and whole words when wide', () => {
    expect(render(reportOf(big), 'table')).toMatch(
      /Strategy +Test gas +Change +CASM +Sierra +Bytes +Limit +Bytecode +Status/,
    );
    expect(render(reportOf(big), 'table', 140)).toMatch(/^default .* ok +current, size, front$/m);
  });

  test('folds equal thresholds only where they are consecutive', () => {
    const report = reportOf(
      [1, 2, 3, 5, 6].map((threshold) => measured(threshold, threshold === 6 ? 9 : 7, 5)),
    );
    expect(render(report, 'table').match(/^\d\S*/gm)).toEqual(['1..3', '5', '6']);
  });

  test('stays short for 2,500 thresholds, and keeps the winners', () => {
    const report = reportOf(
      Array.from({ length: 2500 }, (_, at) => measured(at, at === 1234 ? 1 : 5000 + at, 3000 - at)),
    );
    const table = render(report, 'table');
    expect(table.split('\n').length).toBeLessThan(130);
    expect(table).toMatch(/^1234 .*G\*$/m);
  });
});

describe('the advice under the table', () => {
  const pair = (strategy, gas, first, second) =>
    measured(strategy, gas, 0, {
      contracts: [size(first, { path: 'pkg::Big' }), size(second, { path: 'pkg::Small' })],
    });

  test('names a contract that is over 1% smaller at another strategy, with a profile for it', () => {
    const advice = (felts) =>
      render(
        reportOf([pair(10, 9, 5000, felts), pair(20, 9, 4000, 990), pair('default', 9, 4500, 990)]),
        'markdown',
      );
    expect(advice(979)).toMatch(
      /`pkg::Small` at 10: 989 felts, -1.10% against 20[^]*\[profile.small\]\n.*"release"\n.*strategy = 10\n[^]*scarb --profile small build/,
    );
    expect(advice(980)).not.toContain('[profile');
  });

  test('offers a wider search where a winner lies at the top, without the flags that bound this one', () => {
    const rows = [measured(0, 9, 5), measured(50, 7, 6), measured('default', 8, 6)];
    const report = reportOf(rows, { arguments: ['--thresholds', '0,50', '--step=5', '--release'] });
    expect(render(report, 'table')).toMatch(
      /tried, 50[^]*?\n {2}scarb-tune --search refine --max-threshold 100 --release\n/,
    );
  });

  test('keeps the profile of a report from when dev needed no flag', () => {
    const rows = [measured(0, 7, 5), measured('default', 8, 6)];
    const commandOf = (more) =>
      /scarb-tune --gas.*/.exec(render(reportOf(rows, { profile: 'dev', ...more }), 'table'))[0];
    expect([commandOf({}), commandOf({ profileReason: 'it is Dojo' })]).toEqual([
      'scarb-tune --gas --dev',
      'scarb-tune --gas',
    ]);
  });

  test('lists tests without the modules that they share', () => {
    const tests = (gas) => ({
      tests: ['app::tests::pool::a', 'app::tests::b'].map((name) => ({ name, gas })),
    });
    const table = render(
      reportOf([measured(0, 0, 5, tests(4)), measured('default', 0, 5, tests(5))]),
      'table',
    );
    expect(table).toMatch(/^b +5 .*\npool::a +5 .*\nAll in app::tests\.$/m);
  });

  test('does so before and after an apply too, which keeps each on one line', () => {
    const tests = (gas) => ({
      tests: ['a', 'b'].map((name) => ({ name: `app::${'long_'.repeat(12)}tests::${name}`, gas })),
    });
    const rows = [measured(0, 0, 5, tests(4)), measured('default', 0, 5, tests(5))];
    const [after, before] = reportOf(rows).results;
    const table = render(reportOf(rows, { applied: { before, after } }), 'table');
    expect(table).toMatch(/^a +gas +5 +4 .*\nb +gas +5 +4 .*\nThe tests are in\sapp::long_/m);
  });
});

describe("users' text stays text", () => {
  const hostile = '=cmd|"a",`b` <i>[x](y)\x1b[2J\n::error::z';
  const report = reportOf(
    [
      measured(1, 0, 5, named(hostile, 4)),
      failed(2, hostile),
      measured('default', 0, 5, named(hostile, 5)),
    ],
    {
      arguments: ["it's $(here)"],
    },
  );

  test('in the terminal, and in the commands it prints', () => {
    const table = render(report, 'table', 200);
    expect(table).not.toContain('\x1b');
    expect(table).not.toMatch(/^\s*::/m);
    expect(table).toContain(`scarb-tune --gas 'it'\\''s $(here)'`);
  });

  test('in Markdown', () => {
    // Beside another test, no part of the name is a prefix that the table drops.
    const tests = (gas) => ({ tests: [hostile, 'plain'].map((name) => ({ name, gas })) });
    const markdown = render(
      reportOf([
        measured(1, 0, 5, tests(4)),
        failed(2, hostile),
        measured('default', 0, 5, tests(5)),
      ]),
      'markdown',
    );
    expect(markdown).toContain('| `` =cmd\\|"a",`b` <i>[x](y)\\u001b[2J\\n::error::z `` |');
    expect(markdown).toContain('=cmd\\|"a",\\`b\\` `<i>[x](y)\\u001b[2J\\n::error::z`');
  });

  test('in CSV', () => {
    expect(render(report, 'csv')).toContain(`,"'=cmd|""a"",`);
  });
});

test('annotations and the job summary keep within what GitHub takes', () => {
  const names = Array.from({ length: 5000 }, (_, at) => `${at}`.padEnd(300, 'x'));
  expect(annotations(names).trimEnd().split('\n')).toHaveLength(10);
  const summary = summaryWithin(50_000, (most) => [items(names, most)]);
  expect(Buffer.byteLength(summary)).toBeLessThanOrEqual(50_000);
  expect(summary).toContain('4900 more not shown');
});

describe('the chart', () => {
  test('gives gas and size one scale, in percent of the current setting', () => {
    const report = reportOf([measured(1000, 99_710, 1790), measured('default', 100_000, 1000)]);
    const [gas, felts] = frameOf(report).strips;
    expect([gas, felts].map(({ curves }) => curves[0].of(report.results[0]).toFixed(2))).toEqual([
      '-0.29',
      '79.00',
    ]);
    expect([gas.min, gas.max]).toEqual([felts.min, felts.max]);
  });

  async function inks(report) {
    const image = await loadImage(await drawChart(report));
    const context = createCanvas(image.width, image.height).getContext('2d');
    context.drawImage(image, 0, 0);
    const pixels = new Uint32Array(
      context.getImageData(0, 0, image.width, image.height).data.buffer,
    );
    const has = (hex) => pixels.includes(Buffer.from(`${hex.slice(1)}ff`, 'hex').readUInt32LE());
    return ['gas', 'size', 'limit', 'bad'].filter((ink) => has(INK[ink]));
  }
  const curve = [measured(0, 900, 50), measured(50, 700, 90), measured('default', 800, 60)];

  test.each([
    ['a plain curve', reportOf(curve), ['gas', 'size']],
    ['a near limit', reportOf(curve, { limits: limitsOf(100) }), ['gas', 'size', 'limit', 'bad']],
    ['a failure', reportOf([...curve, failed(25)]), ['gas', 'size', 'bad']],
    ['one row with no gas', reportOf([measured('default', 0, 5, { tests: [] })]), ['size']],
  ])('draws %s', async (_, report, expected) => {
    expect(await inks(report)).toEqual(expected);
  });
});
