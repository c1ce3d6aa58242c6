import { keccak } from 'hash-wasm';
import { z } from 'zod';
import type { EntryPoint } from '../../core/explain/class-code.ts';

const listSchema = z.array(z.object({ selector: z.string(), function_idx: z.int() }));
const itemSchema = z.object({ name: z.string() });

/** The fields of a Sierra class that name its entry points. */
export const entryPointsSchema = z.object({
  entry_points_by_type: z.object({
    EXTERNAL: listSchema,
    L1_HANDLER: listSchema,
    CONSTRUCTOR: listSchema,
  }),
  abi: z.array(itemSchema.extend({ items: z.array(itemSchema).default([]) })),
});

/** A selector, like a type's id, is the low 250 bits of a name's hash. */
export const LARGEST_HASH = 2n ** 250n - 1n;

export const starknetKeccak = async (name: string): Promise<string> =>
  `0x${(BigInt(`0x${await keccak(name, 256)}`) & LARGEST_HASH).toString(16)}`;

export async function entryPointsOf(
  { entry_points_by_type: lists, abi }: z.infer<typeof entryPointsSchema>,
  functionNames: ReadonlyMap<number, string>,
): Promise<EntryPoint[]> {
  const names = new Map<string, string>();
  for (const { name } of abi.flatMap((item) => [item, ...item.items]))
    names.set(await starknetKeccak(name), name);
  const kinds = [
    ['external', lists.EXTERNAL],
    ['l1Handler', lists.L1_HANDLER],
    ['constructor', lists.CONSTRUCTOR],
  ] as const;
  return kinds.flatMap(([kind, list]) =>
    list.map(({ selector, function_idx: id }) => ({
      name: names.get(selector) ?? selector,
      wrapper: functionNames.get(id) ?? String(id),
      kind,
    })),
  );
}
