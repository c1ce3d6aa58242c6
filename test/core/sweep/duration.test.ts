import { describe, expect, test } from 'vitest';
import { durationNote } from '../../../src/core/sweep/duration.ts';

const OPTIONS = {
  search: 'grid',
  strategies: [0, 25, 50, 75, 100, 125, 150, 175, 200, 225],
  highThresholds: false,
  shard: null,
  entryPoints: [],
};
const FIRST = {
  seconds: { contracts: 10, testBuild: 36, tests: 2 },
  slots: 2,
  testCount: 3,
  tuned: ['game::actions', 'engine::world'],
  rebuildsTests: false,
  differing: [],
};

describe('the estimate before a sweep', () => {
  test('is left out for a short sweep', () => {
    expect(durationNote(OPTIONS, FIRST)).toBeUndefined();
  });

  test('counts a test build for each strategy, and names the contract that causes it', () => {
    const note = durationNote(OPTIONS, {
      ...FIRST,
      rebuildsTests: true,
      differing: ['engine::world'],
    });
    // Ten rows of 48 seconds and two confirming builds of 10, two at a time.
    expect(note).toMatch(/about 4 minutes.*its own test build.*--contracts .* other than world/);
  });

  test('names only flags that can be added to the run', () => {
    const options = { ...OPTIONS, entryPoints: [{ name: 'walk', weight: 1 }] };
    const first = { ...FIRST, slots: 1, testCount: 1, tuned: ['game::actions'] };
    expect(durationNote(options, first).match(/--[a-z-]+/g)).toEqual(['--thresholds']);
  });
});
