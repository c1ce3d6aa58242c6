import { z } from 'zod';
import { readSierraClass } from './artifacts.ts';

const functionSchema = z.object({ name: z.string(), state_mutability: z.string().optional() });
const classSchema = z.object({
  abi: z.array(functionSchema.extend({ items: z.array(functionSchema).default([]) })),
});

/** For each entry point of a Sierra class, whether it may change state. The constructor is left out. */
export async function readMutability(file: string): Promise<Map<string, boolean>> {
  const { abi } = await readSierraClass(file, classSchema);
  return new Map(
    abi
      .flatMap((item) => [item, ...item.items])
      .filter((item) => item.state_mutability !== undefined)
      .map((item) => [item.name, item.state_mutability !== 'view']),
  );
}
