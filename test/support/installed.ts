import { readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { ROOT } from './action.ts';
import { openCase, writeFiles } from './case.ts';
import { plainRun } from './plain.ts';

const WRONG_USES = `import { check, sweep, type TuneError } from 'scarb-tune';

export async function wrongUses(error: TuneError) {
  // @ts-expect-error: there is no such option
  await sweep({ sizeonly: true });
  // @ts-expect-error: a row's gas can be null
  const gas: number = (await sweep({ entryPoints: { swap: 20 } })).results[0].gas;
  // @ts-expect-error: a baseline has no verdict
  (await check({ update: true })).passed;
  // @ts-expect-error: there is no such code
  return [gas, (await check({ since: 'main' })).passed, error.code === 'unknown'];
}
`;

/** Compiles the script of docs/scripts.md with tsc against the package in `modules`, and runs it. */
export async function expectScriptWorks(modules, { real = false } = {}) {
  const c = openCase('example', { real });
  const [, script] = /```ts\n([^]*?)```/.exec(readFileSync(join(ROOT, 'docs/scripts.md'), 'utf8'));
  const folder = join(c.home, 'script');
  writeFiles(folder, { 'deploy.mts': script, 'wrong.mts': WRONG_USES });
  symlinkSync(modules, join(folder, 'node_modules'));
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  const tsc = join(ROOT, 'node_modules/.bin/tsc');
  await execa(tsc, [...flags, 'deploy.mts', 'wrong.mts'], { cwd: folder });

  const { stdout } = await execa({ cwd: c.project, env: c.env })`node ${folder}/deploy.mjs`;
  for (const { path, casmFelts } of (await plainRun('example')).contracts)
    expect(stdout).toContain(`${path}: ${casmFelts} CASM felts`);
}

/** Sweeps with the scarb-tune in `bin`, with no system fonts, and expects the chart that we draw. */
export async function expectWorking(bin, { real = false } = {}) {
  const c = openCase('workspace', { real });
  const bare = {
    ...c.env,
    PATH: [bin, c.env.PATH].join(delimiter),
    DISABLE_SYSTEM_FONTS_LOAD: '1',
  };
  const run = execa({ cwd: join(c.project, 'app/src'), env: bare });
  const { stdout } = await run`scarb-tune --thresholds 0,1000`;
  expect(stdout).toContain('Lowest runtime gas cost: 1000');
  if (real) expect((await run`scarb tune --thresholds 0,1000`).stdout).toBe(stdout);

  await c.tune(`report target/tune/report.json --out ${c.out}`);
  expect(
    readFileSync(join(c.project, 'target/tune/chart.png')).equals(
      readFileSync(join(c.out, 'chart.png')),
    ),
  ).toBe(true);
}
