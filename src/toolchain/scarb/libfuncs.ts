import { stripVTControlCharacters } from 'node:util';
import { z } from 'zod';
import { range } from '../../core/lists.ts';
import type { ContractClass } from '../../core/measurement.ts';
import { lastSegment } from '../../core/names.ts';
import { readSierraClass } from './artifacts.ts';
import { decodeSierra } from './sierra-program.ts';

const WARNING = /libfunc `(\w+)` is not allowed in the libfuncs list .*\n +--> contract: (\w+)/g;

/** Scarb starts each target with such a line. It names the target only if the package has several. */
const TARGET = /^ +Compiling (?:starknet-contract\((\S+)\) )?(\S+) v\d.*$/m;

export interface LibfuncWarning {
  readonly member: string;
  readonly target: string | undefined;
  /** The contract's name, without its path. */
  readonly contract: string;
  readonly libfunc: string;
}

/** Reads what a build says of libfuncs that a target's list does not allow. */
export function libfuncWarnings(output: string): LibfuncWarning[] {
  const [, ...pieces] = stripVTControlCharacters(output).split(TARGET) as (string | undefined)[];
  return range(0, pieces.length - 1, 3).flatMap((at) => {
    const [target, member = '', text = ''] = pieces.slice(at, at + 3);
    return [...text.matchAll(WARNING)].map(([, libfunc = '', contract = '']) => ({
      member,
      target,
      contract,
      libfunc,
    }));
  });
}

const programSchema = z.object({ sierra_program: z.array(z.string()) });

/** A class stores a longer name as a hash. */
const LONGEST_STORED_NAME = 31;

/** The libfunc that Scarb warned of for this class. It names no path, so a namesake is told apart by its code. */
export async function unlistedLibfuncOf(
  warnings: readonly LibfuncWarning[],
  { member, target, path }: Pick<ContractClass, 'member' | 'target' | 'path'>,
  sierraFile: string,
): Promise<string | undefined> {
  const suspects = warnings.filter(
    (warning) =>
      warning.member === member &&
      (warning.target ?? target) === target &&
      warning.contract === lastSegment(path),
  );
  if (suspects.length === 0) return undefined;
  const { sierra_program: felts } = await readSierraClass(sierraFile, programSchema);
  const used = decodeSierra(felts, new Map()).libfunc_declarations.map(
    ({ long_id }) => long_id.generic_id,
  );
  const usesHashedName = used.some((name) => !/^\w+$/.test(name));
  return suspects.find(({ libfunc }) =>
    libfunc.length > LONGEST_STORED_NAME ? usesHashedName : used.includes(libfunc),
  )?.libfunc;
}
