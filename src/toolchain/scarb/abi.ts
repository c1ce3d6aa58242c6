import { z } from 'zod';
import type { Call } from '../../core/calls/calls.ts';
import { readSierraClass } from './artifacts.ts';

const functionSchema = z.object({
  type: z.string(),
  name: z.string(),
  state_mutability: z.string().optional(),
});
const classSchema = z.object({
  abi: z.array(functionSchema.extend({ items: z.array(functionSchema).default([]) })),
});

function kindOf({
  type,
  state_mutability,
}: z.infer<typeof functionSchema>): Call['kind'] | undefined {
  if (type === 'constructor') return 'constructor';
  if (type === 'l1_handler') return 'l1Handler';
  if (type !== 'function') return undefined;
  return state_mutability === 'view' ? 'view' : 'external';
}

/** The kind of each entry point of a Sierra class, by its name. */
export async function readEntryPointKinds(file: string): Promise<Map<string, Call['kind']>> {
  const { abi } = await readSierraClass(file, classSchema);
  return new Map(
    abi
      .flatMap((item) => [item, ...item.items])
      .flatMap((item) => {
        const kind = kindOf(item);
        return kind ? [[item.name, kind]] : [];
      }),
  );
}

const selectorsSchema = z.object({
  entry_points_by_type: z.record(z.string(), z.array(z.object({ selector: z.string() }))),
});

export async function readSelectors(file: string): Promise<bigint[]> {
  const { entry_points_by_type: byType } = await readSierraClass(file, selectorsSchema);
  return Object.values(byType).flatMap((all) => all.map(({ selector }) => BigInt(selector)));
}

/** A Sierra class whose ABI says that no entry point returns anything. Its code is the same, and its hash is not. */
export async function withoutOutputs(file: string): Promise<string> {
  const { abi, ...rest } = await readSierraClass(file, z.looseObject({ abi: z.unknown() }));
  const blank: unknown = JSON.parse(JSON.stringify(abi), (key, value: unknown) =>
    key === 'outputs' ? [] : value,
  );
  // Debug info can be large, and snforge asks only that it is there.
  const noNames = { type_names: [], libfunc_names: [], user_func_names: [] };
  return JSON.stringify({ ...rest, abi: blank, sierra_program_debug_info: noNames });
}
