import { describe, expect, test } from 'vitest';
import { acceptedBy, narrowestAccept } from '../../../src/core/gate/accept.ts';
import { causesOf } from '../../../src/core/gate/causes.ts';
import { compare } from '../../../src/core/gate/compare.ts';
import { describeCauses } from '../../../src/render/gate/gate-causes.ts';
import { fc } from '../../support/rows.ts';

const baselineOf = (gas) => ({
  toolchain: {},
  features: [],
  contracts: [],
  tests: gas.map((value, index) => ({ name: `t${index}`, gas: value })),
});
const changes = (before, after, gas = 0) =>
  compare(
    { baseline: baselineOf(before) },
    { baseline: baselineOf(after) },
    { tolerance: { gas, size: 0 }, strict: false, accepted: [] },
  ).changes;

test('growth of exactly the tolerance passes, and one more fails', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 1e8 }),
      fc.integer({ min: 1, max: 9999 }),
      (units, hundredths) => {
        const [before, edge] = [units * 10_000, units * (10_000 + hundredths)];
        expect(
          changes([before, before], [edge + 1, edge], hundredths / 100).map(({ fails }) => fails),
        ).toEqual([true, false]);
      },
    ),
  );
});

test('changes come largest first, with growth from zero at the top', () => {
  expect(
    changes([100, 100, 0, 0, 100], [101, 50, 3, 0, 120]).map(({ name, percent }) => [
      name,
      percent,
    ]),
  ).toEqual([
    ['t2', null],
    ['t1', -50],
    ['t4', 20],
    ['t0', 1],
  ]);
});

describe('the causes of a change', () => {
  test('add up to it, whatever is known of each side', () => {
    const figure = fc.nat(1e7);
    const spent = fc.record(
      { executionGas: figure, eventGas: figure, storageSlotGas: figure, events: figure },
      { requiredKeys: [] },
    );
    fc.assert(
      fc.property(fc.integer(), spent, spent, (change, before, after) => {
        expect(causesOf(change, before, after).reduce((total, { gas }) => total + gas, 0)).toBe(
          change,
        );
      }),
    );
  });

  test('are named with their counts, and what has no price is other', () => {
    const before = { executionGas: 1000, events: 1, syscalls: { StorageWrite: 1, Keccak: 1 } };
    const after = { executionGas: 1500, events: 1, syscalls: { StorageWrite: 3, Keccak: 1 } };
    const slots = (count) => ({ storageSlots: count, storageSlotGas: count * 402_000 });
    expect(
      describeCauses(causesOf(804_500, { ...before, ...slots(1) }, { ...after, ...slots(3) })),
    ).toBe('2 new storage slots, 804,000; execution, 500, with 2 more StorageWrite');
    expect(describeCauses(causesOf(9500, before, { ...after, events: 2 }))).toBe(
      'execution, 500, with 2 more StorageWrite; other, 9,000, with 1 more event',
    );
    expect(describeCauses(causesOf(9500))).toBe('');
  });
});

describe('the value for --accept', () => {
  test('is short, accepts the failing entries, and no others if they are few', () => {
    const segment = fc.constantFrom('a', 'b', 'c', 'd', 'all');
    const name = fc
      .tuple(fc.constantFrom('x', 'y'), segment, segment)
      .map((parts) => parts.join('::'));
    const entries = fc.uniqueArray(fc.tuple(name, fc.nat(5)), {
      selector: ([one]) => one,
      size: 'medium',
      maxLength: 50,
    });
    fc.assert(
      fc.property(entries, (all) => {
        const names = all.map(([one]) => one);
        const failing = all.filter(([, roll]) => roll > 0).map(([one]) => one);
        const accepted = narrowestAccept(failing, names).split(',');
        const covered = names.filter(acceptedBy({ accepted }));
        expect(accepted.join().length).toBeLessThanOrEqual(80);
        expect(covered).toEqual(failing.length <= 5 ? failing : expect.arrayContaining(failing));
      }),
    );
  });

  test('names a whole module only in a long list', () => {
    const inModule = (count) =>
      Array.from({ length: count }, (_, index) => `app::swaps::t${index}`);
    const valueFor = (failing) => narrowestAccept(failing, [...failing, 'app::other::t0']);
    expect([valueFor(inModule(2)), valueFor(inModule(30))]).toEqual(['swaps::t0,t1', 'swaps::*']);
  });
});
