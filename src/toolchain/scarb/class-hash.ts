import { z } from 'zod';
import { readSierraClass } from './artifacts.ts';
import { abiText } from './classes.ts';
import { entryPointsSchema } from './entry-points.ts';

const classSchema = z.object({
  sierra_program: z.array(z.string()),
  contract_class_version: z.string(),
  entry_points_by_type: entryPointsSchema.shape.entry_points_by_type,
  abi: z.unknown(),
});

/** The hash under which sncast and snforge declare a Sierra class. */
export async function classHashOf(file: string): Promise<bigint> {
  // Loading the library takes time, and only a split project needs it.
  const { keccak, poseidonHashMany } = await import('@scure/starknet');
  const sierra = await readSierraClass(file, classSchema);
  const { EXTERNAL, L1_HANDLER, CONSTRUCTOR } = sierra.entry_points_by_type;
  const version = Buffer.from(`CONTRACT_CLASS_V${sierra.contract_class_version}`);
  return poseidonHashMany([
    BigInt(`0x${version.toString('hex')}`),
    ...[EXTERNAL, L1_HANDLER, CONSTRUCTOR].map((list) =>
      poseidonHashMany(list.flatMap((one) => [BigInt(one.selector), BigInt(one.function_idx)])),
    ),
    keccak(Buffer.from(abiText(sierra.abi))),
    poseidonHashMany(sierra.sierra_program.map(BigInt)),
  ]);
}
