import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';

const REPORTS = join(import.meta.dirname, '../reports');
const read = (name) => readFileSync(join(REPORTS, name), 'utf8');
const readme = read('../README.md');

test("the README's sample output is that of the runs in reports/", () => {
  const outputs = ['comet-client', 'gas-report', 'gate'].map((name) => read(`example/${name}.txt`));
  const samples = [...readme.matchAll(/```text\n([^]*?)\n```/g)].map(([, text]) => text);
  expect(samples).toHaveLength(outputs.length);
  for (const [index, sample] of samples.entries()) {
    const lines = sample.split('\n').filter((line) => line !== '...');
    expect(outputs[index].split('\n')).toEqual(expect.arrayContaining(lines));
  }
});

test("the README's speed is the range of the benchmarks", () => {
  const ratios = Object.values(JSON.parse(read('benchmark.json')).peer).map(
    ({ figures }) => figures['Times faster'].median,
  );
  const [least, most] = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(1));
  expect(readme).toContain(`${least} to ${most} times`);
});

test("each size in the README's text is in reports/README.md", () => {
  const sizes = readme.replace(/```[^]*?```/g, '').match(/\d+(,\d{3})+/g);
  expect(sizes.length).toBeGreaterThan(1);
  expect(sizes.filter((size) => !read('README.md').includes(size))).toEqual([]);
});
