import { keccak } from 'hash-wasm';
import { z } from 'zod';
import type { AbiImpl, EntryPoint } from '../../core/explain/class-code.ts';
import { abiDataReader } from './call-data.ts';

const listSchema = z.array(z.object({ selector: z.string(), function_idx: z.int() }));
const typesSchema = z.array(z.object({ type: z.string() })).default([]);
const functionSchema = z.object({
  name: z.string(),
  inputs: typesSchema,
  outputs: typesSchema,
  state_mutability: z.string().optional(),
});
const itemSchema = functionSchema.extend({
  type: z.string(),
  interface_name: z.string().optional(),
  items: z.array(functionSchema).default([]),
  members: typesSchema,
  variants: typesSchema,
});

/** The fields of a Sierra class that name its entry points. */
export const entryPointsSchema = z.object({
  entry_points_by_type: z.object({
    EXTERNAL: listSchema,
    L1_HANDLER: listSchema,
    CONSTRUCTOR: listSchema,
  }),
  abi: z.array(itemSchema),
});
export type ClassInterface = z.infer<typeof entryPointsSchema>;

/** A selector, like a type's id, is the low 250 bits of a name's hash. */
export const LARGEST_HASH = 2n ** 250n - 1n;

export const starknetKeccak = async (name: string): Promise<string> =>
  `0x${(BigInt(`0x${await keccak(name, 256)}`) & LARGEST_HASH).toString(16)}`;

interface Declared {
  readonly signature: z.infer<typeof functionSchema>;
  readonly impl: AbiImpl | null;
}

/** `locate` finds an impl of the ABI in the contract's source. */
export async function entryPointsOf(
  { entry_points_by_type: lists, abi }: ClassInterface,
  functionNames: ReadonlyMap<number, string>,
  locate: (impl: string) => Omit<AbiImpl, 'name' | 'interface'>,
): Promise<EntryPoint[]> {
  const declared = abi.flatMap((item): Declared[] => {
    if (item.type !== 'impl') return [{ signature: item, impl: null }];
    const impl = { name: item.name, interface: item.interface_name ?? '', ...locate(item.name) };
    const { items = [] } = abi.find(({ name }) => name === impl.interface) ?? {};
    return items.map((signature) => ({ signature, impl }));
  });
  const selectors = await Promise.all(
    declared.map(({ signature }) => starknetKeccak(signature.name)),
  );
  const dataOf = abiDataReader(abi);
  const kinds = [
    ['external', lists.EXTERNAL],
    ['l1Handler', lists.L1_HANDLER],
    ['constructor', lists.CONSTRUCTOR],
  ] as const;
  return kinds.flatMap(([kind, list]) =>
    list.map(({ selector, function_idx: id }) => {
      const { signature, impl = null } = declared[selectors.indexOf(selector)] ?? {};
      return {
        name: signature?.name ?? selector,
        wrapper: functionNames.get(id) ?? String(id),
        kind,
        isView: signature?.state_mutability === 'view',
        impl,
        signature: {
          arguments: dataOf(signature?.inputs ?? []),
          results: dataOf(signature?.outputs ?? []),
        },
      };
    }),
  );
}
