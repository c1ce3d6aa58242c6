import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { openCache } from '../../src/store/cache.ts';
import { scratch } from '../support/case.ts';

test('past its bound, the cache drops what was used longest ago', () => {
  const folder = scratch();
  const cache = openCache(folder, expect.unreachable, 2 * 4096);
  for (const key of ['a', 'b']) cache.set(key, key);
  for (const name of readdirSync(folder)) utimesSync(join(folder, name), 1, 1);
  cache.get('a', z.string());
  cache.set('c', 'c');
  cache.close();
  expect(['a', 'b', 'c'].map((key) => cache.get(key, z.string()))).toEqual(['a', undefined, 'c']);
});
