import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { FIXTURES } from '../support/fixtures.ts';
import { plainRun } from '../support/plain.ts';

const LIMIT = 3500;
const MOVED = 'notary::documents::fingerprint';
const SPLIT_SOURCE = readFileSync(join(FIXTURES, 'split/documents.cairo'), 'utf8');

async function explained(limit = LIMIT) {
  const { stdout } = await openCase('notary').tune(
    `--release --explain --no-chart --format json --max-contract-felts ${limit}`,
  );
  return JSON.parse(stdout).contracts[0];
}

async function plainWith(documents) {
  const files = { 'src/documents.cairo': documents };
  const { contracts } = await plainRun('notary', { runner: 'none', files });
  return Object.fromEntries(
    contracts.map((size) => [size.path.split('::').at(-1), size.casmFelts]),
  );
}

describe('what to move out of a class (REPLAY)', () => {
  test('with the moved function stubbed, Scarb gives the predicted size within 1%', async () => {
    const { split } = await explained();
    expect(split.moves).toMatchObject([
      { kind: 'function', name: MOVED, file: 'src/documents.cairo', line: 3 },
    ]);
    const { Notary } = await plainWith(
      "#[inline(never)]\npub fn fingerprint(document: ByteArray) -> felt252 {\n    core::panic_with_felt252('moved')\n}\n",
    );
    expect(Math.abs(Notary / split.remainingFelts - 1)).toBeLessThan(0.01);
  });

  test('with a real library call, the margin covers the call, and both classes fit', async () => {
    const { split } = await explained();
    const { Notary, Hasher } = await plainWith(SPLIT_SOURCE);
    expect(Notary).toBeGreaterThan(split.remainingFelts);
    expect(Notary).toBeLessThanOrEqual(split.remainingFelts + split.marginFelts);
    expect(Hasher).toBeLessThanOrEqual(LIMIT);
  });

  test('the output goes from the limit and the plan to the core library', async () => {
    const { stdout } = await openCase('notary').tune(
      `--release --explain --no-chart --max-contract-felts ${LIMIT}`,
    );
    expect(stdout).toMatch(
      /over the limit of 3,500[^]*What to move[^]*scarb-tune --split [^]*Entry point[^]*Your functions[^]*core library/,
    );
  });

  test('a function that is too large by itself is named', async () => {
    expect(await explained(1000)).toMatchObject({
      split: null,
      largestPart: { name: MOVED, tooLarge: true },
    });
  });

  test.each(['', '--functions --budget 4'])(
    'a run in which nothing fits ends in the plan: scarb-tune %s',
    async (mode) => {
      const line = `--release --size-only --thresholds default --max-contract-felts ${LIMIT} ${mode}`;
      const { exitCode, stdout } = await openCase('notary').tune(`${line}`.trim());
      expect(exitCode).toBe(1);
      expect(stdout).toMatch(/What to move[^]*fingerprint[^]*CASM felts stay/);
    },
  );

  test('every field of a released explain.json is still written', async () => {
    const fieldsOf = (value, path = '') =>
      value && typeof value === 'object'
        ? Object.entries(value).flatMap(([key, inner]) =>
            fieldsOf(inner, Array.isArray(value) ? path : `${path}.${key}`),
          )
        : [path];
    const released = JSON.parse(readFileSync(join(FIXTURES, 'formats/explain-1.json'), 'utf8'));
    const { stdout } = await openCase('functions').tune(
      '--release --manifest-path shop --explain --format=json --no-chart --thresholds 0,default --max-contract-felts 100',
    );
    const now = JSON.parse(stdout);
    expect(now.format).toBe(released.format);
    const kept = fieldsOf(released).filter((field) => !field.endsWith('.serializable'));
    expect(fieldsOf(now)).toEqual(expect.arrayContaining([...new Set(kept)]));
  });
});
