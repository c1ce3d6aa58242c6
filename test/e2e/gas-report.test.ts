import { describe, expect, test } from 'vitest';
import { plainFigures } from '../../bench/plain.ts';
import { sum } from '../../src/core/lists.ts';
import { has } from '../../src/toolchain/versions.ts';
import { openCase } from '../support/case.ts';
import { needsToolchain, realVersionOf } from '../support/real.ts';

describe('on the real toolchain', () => {
  needsToolchain();

  test("a gas report has known prices, snforge's figures, and 97% of each call on lines", async ({
    skip,
  }) => {
    skip(!has('snforge', realVersionOf('snforge'), 'gasReport'), 'needs a later snforge');
    const c = openCase('example', { real: true });
    const { stdout } = await c.tune('gas-report --release --format json');
    const { entryPoints } = JSON.parse(stdout);
    const { calls } = await plainFigures(c.project, { args: ['--gas-report'] });

    expect(entryPoints.map(({ entryPoint }) => entryPoint)).toContain('swap');
    for (const { contract, entryPoint, max, sample } of entryPoints) {
      const plain = calls.filter(
        (call) => call.entryPoint === entryPoint && contract.endsWith(`::${call.contract}`),
      );
      expect([entryPoint, max, sample.pricesKnown, sum(Object.values(sample.parts))]).toEqual([
        entryPoint,
        Math.max(...plain.map((call) => call.max)),
        true,
        sample.gas,
      ]);
      const onLines = sum(sample.lines.map(({ gas }) => gas));
      expect(onLines / sample.gas, entryPoint).toBeGreaterThanOrEqual(0.97);
    }
  });
});
