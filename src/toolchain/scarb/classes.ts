import { z } from 'zod';
import { CASM_WRAPPER_BYTES } from '../../core/limits.ts';
import type { ContractClass } from '../../core/measurement.ts';
import { canonicalJson } from '../../core/text.ts';
import { hashOf } from '../../files/hash.ts';
import { parseArtifact, readArtifactText, readSierraClass } from './artifacts.ts';

const sierraSchema = z.object({
  sierra_program: z.array(z.string()),
  contract_class_version: z.string(),
  entry_points_by_type: z.unknown(),
  abi: z.unknown(),
});

const casmSchema = z.object({ bytecode: z.array(z.string()) });

/** An ABI as sncast sends it: with a space after each comma and colon that is in no string. */
export const abiText = (abi: unknown): string =>
  JSON.stringify(abi).replace(/"(?:[^"\\]|\\.)*"|([,:])/g, (text, mark?: string) =>
    mark ? `${mark} ` : text,
  );

const interfaceSchema = z.object({
  entry_points_by_type: z.record(z.string(), z.array(z.object({ selector: z.string() }))),
  abi: z.array(z.looseObject({ type: z.string(), items: z.array(z.unknown()).optional() })),
});

/** Covers a class's selectors, signatures, types and events, but not how its ABI groups the functions into impls. */
function interfaceHashOf(sierra: unknown): string {
  const { entry_points_by_type: lists, abi } = interfaceSchema.parse(sierra);
  const parts = [
    ...Object.entries(lists).flatMap(([kind, list]) => list.map((one) => [kind, one.selector])),
    ...abi.filter(({ type }) => type !== 'impl').flatMap((entry) => entry.items ?? [entry]),
  ];
  return hashOf(parts.map(canonicalJson).sort());
}

/** As the network takes it: compact JSON, without debug info, its ABI as a string. */
export async function readSierra(file: string) {
  const sierra = await readSierraClass(file, sierraSchema);
  const compactAbi = JSON.stringify(sierra.abi);
  const declared = { ...sierra, abi: abiText(sierra.abi) };
  return {
    /** Equal for two classes that differ only in debug info. */
    hash: hashOf(declared),
    interfaceHash: interfaceHashOf(sierra),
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
): Promise<Pick<ContractClass, 'hash' | 'interfaceHash' | 'abiSpaces' | 'isAccount' | 'size'>> {
  const { hash, interfaceHash, abiSpaces, isAccount, ...sierra } = await readSierra(sierraFile);
  const casm = await readArtifactText(casmFile);
  return {
    hash,
    interfaceHash,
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
