import { z } from 'zod';
import { CASM_WRAPPER_BYTES } from '../../core/limits.ts';
import type { ContractSize } from '../../core/measurement.ts';
import { hashOf } from '../../files/hash.ts';
import { parseArtifact, readArtifactText, readSierraClass } from './artifacts.ts';

const sierraSchema = z.object({
  sierra_program: z.array(z.string()),
  contract_class_version: z.string(),
  entry_points_by_type: z.unknown(),
  abi: z.unknown(),
});

const casmSchema = z.object({ bytecode: z.array(z.string()) });

/** As sncast sends it: with a space after each comma and colon that is in no string. */
const spaced = (json: string): string =>
  json.replace(/"(?:[^"\\]|\\.)*"|([,:])/g, (text, mark?: string) => (mark ? `${mark} ` : text));

/** As the network takes it: compact JSON, without debug info, its ABI as a string. */
export async function readSierra(file: string) {
  const sierra = await readSierraClass(file, sierraSchema);
  const compactAbi = JSON.stringify(sierra.abi);
  const declared = { ...sierra, abi: spaced(compactAbi) };
  return {
    /** Equal for two classes that differ only in debug info. */
    hash: hashOf(declared),
    felts: declared.sierra_program.length,
    bytes: Buffer.byteLength(JSON.stringify(declared)),
    abiCharacters: declared.abi.length,
    abiSpaces: declared.abi.length - compactAbi.length,
    isAccount: compactAbi.includes('"name":"__validate__"'),
  };
}

export async function readClass(
  path: string,
  sierraFile: string,
  casmFile: string,
): Promise<{ hash: string; abiSpaces: number; isAccount: boolean; size: ContractSize }> {
  const { hash, abiSpaces, isAccount, ...sierra } = await readSierra(sierraFile);
  const casm = await readArtifactText(casmFile);
  return {
    hash,
    abiSpaces,
    isAccount,
    size: {
      path,
      sierraFelts: sierra.felts,
      casmFelts: parseArtifact(casm, casmSchema, `of ${path}`).bytecode.length,
      sierraBytes: sierra.bytes,
      // Both compilers write compact JSON, so its length is that of the file.
      casmBytes: Buffer.byteLength(casm.trimEnd()) + CASM_WRAPPER_BYTES,
      abiCharacters: sierra.abiCharacters,
    },
  };
}
