import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { expect } from 'vitest';
import { openCase } from './case.ts';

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
