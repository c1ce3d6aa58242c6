import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import type { z } from 'zod';
import { messageOf } from '../core/errors.ts';
import { once } from '../core/lists.ts';
import { hashOf } from '../files/hash.ts';
import { MIB } from '../files/read.ts';
import { replaceFile } from '../files/replace.ts';

const SIZE_BOUND = 256 * MIB;
const BLOCK = 4096;

/**
 * A hash of our own built code. It is in every key, since people install from main, and what we
 * store can change without a new version number.
 */
const ownCode = once(() => {
  const dist = dirname(createRequire(import.meta.url).resolve('#bin'));
  const scripts = readdirSync(dist).filter((name) => name.endsWith('.js'));
  const hash = createHash('sha256');
  for (const name of scripts.sort()) hash.update(readFileSync(join(dist, name)));
  return hash.digest('hex');
});

/** Drops the entries used longest ago, until the rest fit. */
function prune(folder: string, bound: number): void {
  const entries = readdirSync(folder).flatMap((name) => {
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    return stats ? { name, used: stats.mtimeMs, size: Math.ceil(stats.size / BLOCK) * BLOCK } : [];
  });
  let size = 0;
  for (const entry of entries.sort((a, b) => b.used - a.used)) {
    size += entry.size;
    if (size > bound) rmSync(join(folder, entry.name), { force: true, recursive: true });
  }
}

/**
 * Each entry is one file, which is written by rename and has its own checksum. So runs can share the
 * folder with no lock, and damage reads as a miss. A cache that cannot be written to costs only time.
 */
export function openCache(folder: string, warn: (text: string) => void, bound = SIZE_BOUND) {
  const pathOf = (key: unknown): string => join(folder, `${hashOf([ownCode(), key])}.json`);
  let [grown, broken] = [false, false];
  const tolerating = (action: () => void): void => {
    try {
      action();
    } catch (error) {
      if (!broken)
        warn(
          `Results are not cached: ${messageOf(error)}. Point SCARB_TUNE_CACHE at a folder that you can write to.`,
        );
      broken = true;
    }
  };

  return {
    get<T>(key: unknown, schema: z.ZodType<T>): T | undefined {
      try {
        const [checksum, value] = JSON.parse(readFileSync(pathOf(key), 'utf8')) as unknown[];
        if (checksum !== hashOf([key, value])) return undefined;
        tolerating(() => utimesSync(pathOf(key), new Date(), new Date()));
        return schema.parse(value);
      } catch {
        return undefined;
      }
    },
    set(key: unknown, value: unknown): void {
      tolerating(() => {
        mkdirSync(folder, { recursive: true, mode: 0o700 });
        replaceFile(pathOf(key), JSON.stringify([hashOf([key, value]), value]));
        grown = true;
      });
    },
    hasGrown: (): boolean => grown,
    close(): void {
      if (grown) tolerating(() => prune(folder, bound));
    },
  };
}
