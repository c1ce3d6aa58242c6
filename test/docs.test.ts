import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { parseCommandLine } from '../src/cli/parse.ts';
import { FLAGS } from '../src/config/flags.ts';
import { ERROR_CODES } from '../src/core/errors.ts';
import { explainedSchema } from '../src/core/explain/explained.ts';
import { gasReportSchema } from '../src/core/gas-report/report.ts';
import { gateSchema } from '../src/core/gate/verdict.ts';
import { limitsCheckSchema } from '../src/core/limits-check.ts';
import { reportSchema } from '../src/core/report.ts';
import { resultTypes, settingTypes } from './support/published-types.ts';

// `npx vitest run test/docs.test.ts --update` rewrites the generated pages and types.

const ROOT = join(import.meta.dirname, '..');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

test.each([
  ['report', reportSchema],
  ['gate', gateSchema],
  ['limits', limitsCheckSchema],
  ['explain', explainedSchema],
  ['gas-report', gasReportSchema],
])('the published schema of %s is the one that the source has', async (name, source) => {
  const schema = z.toJSONSchema(source, { io: 'input' });
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    `../docs/${name}.schema.json`,
  );
});

test('the published types are those of the schemas and the flags', async () => {
  await expect(await resultTypes()).toMatchFileSnapshot('../types/results.d.ts');
  await expect(await settingTypes()).toMatchFileSnapshot('../types/settings.d.ts');
});

test('the reference holds every --help as it is printed', async () => {
  const page = read('docs/reference.md').replace(
    /(```text\n)Usage: scarb-tune ([\w-]*)[^]*?(```)/g,
    (_, open, command, close) =>
      open + parseCommandLine([command || 'sweep', '--help'], 100) + close,
  );
  expect(page.match(/^Usage: /gm)).toHaveLength(5);
  await expect(page).toMatchFileSnapshot('../docs/reference.md');
});

test('the reference has every error code, with its exit code', () => {
  const rows = read('docs/reference.md').matchAll(/^\| (\d+) +\| `([a-z-]+)` /gm);
  const listed = Object.fromEntries([...rows].map(([, exit, code]) => [code, Number(exit)]));
  expect(listed).toEqual(ERROR_CODES);
});

test('the reference names the flags that --help leaves out', () => {
  const page = read('docs/reference.md');
  expect(FLAGS.filter(({ hidden, name }) => hidden && !page.includes(`\`--${name}\``))).toEqual([]);
});

test.each([[[]], [['check']], [['gas-report']]])(
  '%j -h fits a screen of 80 by 24, and its examples parse',
  (command) => {
    const lines = parseCommandLine([...command, '-h'], 80)
      .trimEnd()
      .split('\n');
    expect(lines.length).toBeLessThan(24);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    const examples = lines.flatMap((line) => /^ {2}scarb-tune (.*?) +#/.exec(line)?.[1] ?? []);
    expect(examples.length).toBeGreaterThan(2);
    for (const line of examples) expect(parseCommandLine(line.split(' '), 80)).toBeTypeOf('object');
  },
);

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  'reports/README.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
];

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(pages.filter((page) => page.endsWith('.md')))(
  'the links and commands of %s hold',
  (page) => {
    const broken = [...read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)].filter(
      ([, file, anchor]) => {
        const path = file ? join(dirname(page), file) : page;
        return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
    for (const [, line] of read(page).matchAll(/^scarb-tune ([^#|>\n]*)/gm)) {
      expect(() => parseCommandLine(line.trim().split(/\s+/), 80)).not.toThrow();
    }
  },
);
