import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { parseCommandLine } from '../src/cli/parse.ts';
import { FLAGS } from '../src/config/flags.ts';
import { reportSchema } from '../src/core/report.ts';

// `npx vitest run test/docs.test.ts --update` rewrites the generated pages.

const ROOT = join(import.meta.dirname, '..');
const read = (path) => readFileSync(join(ROOT, path), 'utf8');

test('the published schema is the one that reports are read with', async () => {
  const schema = z.toJSONSchema(reportSchema, { io: 'input' });
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    '../docs/report.schema.json',
  );
});

test('the reference holds every --help as it is printed', async () => {
  const page = read('docs/reference.md').replace(
    /(```text\n)Usage: scarb-tune (\w*)[^]*?(```)/g,
    (_, open, command, close) =>
      open + parseCommandLine([command || 'sweep', '--help'], 100) + close,
  );
  expect(page.match(/^Usage: /gm)).toHaveLength(4);
  await expect(page).toMatchFileSnapshot('../docs/reference.md');
});

test('the reference names the flags that --help leaves out', () => {
  const page = read('docs/reference.md');
  expect(FLAGS.filter(({ hidden, name }) => hidden && !page.includes(`\`--${name}\``))).toEqual([]);
});

const pages = [
  'README.md',
  'reports/README.md',
  ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`),
];

test.each(pages.filter((page) => page.endsWith('.md')))(
  'the links and commands of %s hold',
  (page) => {
    const links = [...read(page).matchAll(/\]\((?!http|#)([^)#]+)/g)].map(([, link]) => link);
    expect(links.filter((link) => !existsSync(join(ROOT, dirname(page), link)))).toEqual([]);
    for (const [, line] of read(page).matchAll(/^scarb-tune ([^#|>\n]*)/gm)) {
      expect(() => parseCommandLine(line.trim().split(/\s+/), 80)).not.toThrow();
    }
  },
);
