import { z } from 'zod';
import type { ClassCode, Origin } from '../core/explain/class-code.ts';
import { memoized } from '../core/lists.ts';

// A class has tens of thousands of bodies and only hundreds of origins, so each is stored once.

interface StoredCode {
  readonly origins: readonly Origin[];
  /** The JSON of the classes, with the index of each body's origin in its place. */
  readonly classes: string;
}

export function storeCode(code: readonly ClassCode[]): StoredCode {
  const indexes = new Map<string, number>();
  const origins: Origin[] = [];
  const indexOf = memoized((origin: Origin) => {
    const text = JSON.stringify(origin);
    if (!indexes.has(text)) indexes.set(text, origins.push(origin) - 1);
    return indexes.get(text);
  });
  const classes = JSON.stringify(code, (key, value: unknown) =>
    key === 'origin' ? indexOf(value as Origin) : value,
  );
  return { origins, classes };
}

/** An entry of the cache carries a checksum, so its fields need no second check. */
export const storedCodeSchema = z
  .custom<StoredCode>()
  .transform(
    ({ origins, classes }) =>
      JSON.parse(classes, (key, value: unknown) =>
        key === 'origin' ? origins[value as number] : value,
      ) as ClassCode[],
  );
