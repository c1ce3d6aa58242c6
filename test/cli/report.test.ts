import { existsSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { FIXTURES } from '../support/fixtures.ts';

const SAMPLE = readFileSync(join(FIXTURES, 'formats/report-1.json'), 'utf8');
const render = (c, content, flags = '--format json') => {
  c.write({ 'saved.json': content });
  return c.tune(`report saved.json ${flags}`);
};

describe('scarb-tune report', () => {
  test('opens a report of format 1, and drops only the fields that the changelog names', async () => {
    const c = openCase();
    const { stdout } = await render(c, SAMPLE, '--format json --out again');
    expect(JSON.parse(stdout)).toMatchObject(
      JSON.parse(SAMPLE, (key, value) => (key === 'path' && value === 'fast' ? undefined : value)),
    );
    expect(existsSync(join(c.project, 'again/chart.png'))).toBe(true);
  });

  test.each([
    ['a byte-order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ["PowerShell's UTF-16", (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['big-endian UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['tabs', (text) => JSON.stringify(JSON.parse(text), null, '\t')],
  ])('reads the same with %s', async (_, save) => {
    const c = openCase();
    const clean = await render(c, SAMPLE);
    expect((await render(c, save(SAMPLE))).stdout).toBe(clean.stdout);
  });

  test.each([
    ['empty', '', /is empty/],
    ['cut short', SAMPLE.slice(0, 900), /not valid JSON/],
    ['of another tool', '{"results": 5}', /not a valid report: format/],
    [
      'from a newer release',
      SAMPLE.replace('"format": 1', '"format": 2'),
      /format 2, from a newer scarb-tune/,
    ],
    [
      'with a figure in quotes',
      SAMPLE.replace(/"gas": (\d+)/, '"gas": "$1"'),
      /results\.0\.gas: .*expected number/,
    ],
  ])('refuses a file that is %s', async (_, content, message) => {
    const { exitCode, stderr } = await render(openCase(), content);
    expect(stderr).toMatch(message);
    expect(exitCode).toBe(2);
  });

  test('refuses a missing file, no file, and one past the size limit', async () => {
    const c = openCase();
    expect((await c.tune('report gone.json')).stderr).toContain('there is no such file');
    expect((await c.tune('report')).stderr).toContain('No report was named');
    c.write({ 'huge.json': '' });
    truncateSync(join(c.project, 'huge.json'), 600 << 20);
    expect((await c.tune('report huge.json')).stderr).toContain('larger than the limit of 500 MiB');
  });

  test.each(['table', 'markdown', 'csv', 'json'])(
    'prints as %s what the sweep printed (REPLAY)',
    async (format) => {
      const c = openCase('example');
      const { stdout } = await c.tune(`--thresholds 0,50 --no-chart --format ${format}`);
      expect((await c.tune(`report target/tune/report.json --format ${format}`)).stdout).toBe(
        stdout,
      );
    },
  );

  test('merges shards into the report of one run, and refuses a wrong set (REPLAY)', async () => {
    const c = openCase('example');
    const line = '--thresholds 0,50,200,avoid --calls 100';
    for (const index of [1, 2, 3]) {
      const { report } = await c.sweep(`${line} --shard ${index}/3 --out s${index}`);
      expect(report.best).toEqual({ gas: null, size: null });
    }
    await c.sweep(`${line} --shard 3/3 --out odd --headroom 5`);
    const merge = (...folders) =>
      c.tune(['report', '--format=json', ...folders.map((folder) => `${folder}/report.json`)]);
    expect(JSON.parse((await merge('s3', 's1', 's2')).stdout)).toEqual(
      (await c.sweep(line)).report,
    );

    const refusal = (exitCode, message) => ({
      exitCode,
      stdout: expect.stringMatching(/^\{\s+"error":/),
      stderr: expect.stringMatching(message),
    });
    expect(await merge('s1', 's3')).toMatchObject(refusal(3, /missing: 2\/3/));
    expect(await merge('s1')).toMatchObject(refusal(3, /missing: 2\/3, 3\/3/));
    expect(await merge('s1', 's2', 's2', 's3')).toMatchObject(refusal(2, /2\/3 is given twice/));
    expect(await merge('s1', 's2', 'odd')).toMatchObject(refusal(2, /differ in headroom/));
    expect(await merge('target/tune', 's1')).toMatchObject(refusal(2, /whole report, not a shard/));
  });
});
