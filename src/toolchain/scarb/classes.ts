import { basename } from 'node:path';
import { z } from 'zod';
import type { ContractSize } from '../../core/measurement.ts';
import { hashOf } from '../../files/hash.ts';
import { parseArtifact, readArtifactText } from './artifacts.ts';
import { hasMutualRecursion } from './recursion.ts';

const namesSchema = z.array(z.tuple([z.unknown(), z.string()]).transform(([, name]) => name));

const sierraSchema = z.object({
  sierra_program: z.array(z.string()),
  sierra_program_debug_info: z
    .object({ type_names: namesSchema, user_func_names: namesSchema })
    .nullish(),
  contract_class_version: z.string(),
  entry_points_by_type: z.unknown(),
  abi: z.unknown(),
});

const casmSchema = z.object({
  bytecode: z.array(z.string()),
  // A class with no code has a plain 0 here.
  bytecode_segment_lengths: z.array(z.int().nonnegative()).catch([]),
});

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

interface SierraClass {
  /** Equal for two classes that differ only in debug info or in the folder they were built in. */
  readonly hash: string;
  readonly functions: readonly string[];
  readonly felts: number;
  readonly bytes: number;
  readonly abiCharacters: number;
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
    sierra_program: await withoutPaths(sierra.sierra_program, debug?.type_names ?? []),
    abi: JSON.stringify(sierra.abi),
  };
  return {
    hash: hashOf(declared),
    functions: debug?.user_func_names ?? [],
    felts: declared.sierra_program.length,
    bytes: Buffer.byteLength(JSON.stringify(declared)),
    abiCharacters: declared.abi.length,
  };
}

export async function readClass(
  path: string,
  sierraFile: string,
  casmFile: string,
): Promise<{ hash: string; mutualRecursion: boolean; size: ContractSize }> {
  const sierra = await readSierra(sierraFile);
  const casm = await readArtifactText(casmFile);
  const { bytecode, bytecode_segment_lengths: lengths } = parseArtifact(
    casm,
    casmSchema,
    `of ${path}`,
  );
  return {
    hash: sierra.hash,
    mutualRecursion: hasMutualRecursion({ bytecode, lengths, names: sierra.functions }),
    size: {
      path,
      sierraFelts: sierra.felts,
      casmFelts: bytecode.length,
      sierraBytes: sierra.bytes,
      // Both compilers write compact JSON, so it is weighed as it is.
      casmBytes: Buffer.byteLength(casm.trimEnd()),
      abiCharacters: sierra.abiCharacters,
    },
  };
}
