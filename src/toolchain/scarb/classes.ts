import { basename } from 'node:path';
import { z } from 'zod';
import type { ContractSize } from '../../core/measurement.ts';
import { hashOf } from '../../files/hash.ts';
import { parseArtifact, readArtifactText } from './artifacts.ts';

const sierraSchema = z.object({
  sierra_program: z.array(z.string()),
  sierra_program_debug_info: z
    .object({ type_names: z.array(z.tuple([z.unknown(), z.string()])) })
    .nullish(),
  contract_class_version: z.string(),
  entry_points_by_type: z.unknown(),
  abi: z.unknown(),
});

const casmSchema = z.object({ bytecode: z.array(z.string()) });

/** A type's id is a 250-bit hash of its name, so at most 63 hex digits. */
const WIDEST_ID = `0x${'3'.padEnd(63, 'f')}`;

/**
 * A closure's type is named after its source's absolute path. So its id, and that id's length in
 * hex, differ by folder. Taking each at its widest makes a class the same wherever it is built.
 */
async function withoutPaths(felts: string[], typeNames: readonly string[]): Promise<string[]> {
  const names = typeNames.filter((name) => name.includes('{closure@'));
  if (names.length === 0) return felts;
  const { keccak } = await import('hash-wasm');
  const hashes = await Promise.all(names.map((name) => keccak(name, 256)));
  const ids = new Set(
    hashes.map((hash) => `0x${BigInt.asUintN(250, BigInt(`0x${hash}`)).toString(16)}`),
  );
  return felts.map((felt) => (ids.has(felt) ? WIDEST_ID : felt));
}

export interface SierraClass extends Pick<
  ContractSize,
  'sierraFelts' | 'sierraBytes' | 'abiCharacters'
> {
  /** Equal for two classes that differ only in debug info or in the folder they were built in. */
  readonly hash: string;
}

/** As the network takes it: compact JSON, without debug info, its ABI as a string. */
export async function readSierra(file: string): Promise<SierraClass> {
  const { sierra_program_debug_info: debug, ...sierra } = parseArtifact(
    await readArtifactText(file),
    sierraSchema,
    basename(file),
  );
  const declared = {
    ...sierra,
    sierra_program: await withoutPaths(
      sierra.sierra_program,
      debug?.type_names.map(([, name]) => name) ?? [],
    ),
    abi: JSON.stringify(sierra.abi),
  };
  return {
    hash: hashOf(declared),
    sierraFelts: declared.sierra_program.length,
    sierraBytes: Buffer.byteLength(JSON.stringify(declared)),
    abiCharacters: declared.abi.length,
  };
}

/** Both compilers write compact JSON, so `casm` is weighed as it is. */
export const sizeOf = (path: string, sierra: SierraClass, casm: string): ContractSize => ({
  path,
  sierraFelts: sierra.sierraFelts,
  casmFelts: parseArtifact(casm, casmSchema, `of ${path}`).bytecode.length,
  sierraBytes: sierra.sierraBytes,
  casmBytes: Buffer.byteLength(casm.trimEnd()),
  abiCharacters: sierra.abiCharacters,
});
