import { memoized, sum } from '../../core/lists.ts';
import type { SierraProgram, SierraStatement } from './sierra-program.ts';

/** Libfuncs that only rename values for the compiler, and so emit no instruction. */
const FREE =
  /^(drop|dup|rename|snapshot_take|branch_align|upcast|alloc_local|unwrap_non_zero|unbox|(dis|en)able_ap_tracking|revoke_ap_tracking|struct_\w+|enum_init|const_as_immediate|\w+_const|\w+_to_felt252|felt252_(add|sub|mul)|bounded_int_(add|sub|mul)|\w+_wide_mul|storage_address_from_base)$/;
const TWO_FELT_TYPES = ['Array', 'EcPoint', 'SquashedFelt252Dict'];
const WRAPPING_TYPES = ['Struct', 'Snapshot', 'NonZero'];
/** How many values one felt of packed Sierra holds, with a dictionary of a few thousand values. */
const VALUES_PER_FELT = 21;

/** The felts that a value of each type takes in memory. */
export function typeSizes({ type_declarations }: SierraProgram): (type: number) => number {
  const sizeOf: (type: number) => number = memoized((type) => {
    const { generic_id: name = '', generic_args = [] } = type_declarations[type]?.long_id ?? {};
    const members = () => generic_args.flatMap((arg) => ('Type' in arg ? sizeOf(arg.Type.id) : []));
    if (name === 'Enum') return 1 + Math.max(0, ...members());
    if (WRAPPING_TYPES.includes(name)) return sum(members());
    return TWO_FELT_TYPES.includes(name) ? 2 : 1;
  });
  return sizeOf;
}

/** A guess at each statement's CASM felts, to share out the exact felts of its function by. */
export function guessCasmFelts(program: SierraProgram): number[] {
  const sizeOf = typeSizes(program);
  return program.statements.map((statement) => {
    if ('Return' in statement) return 1;
    const { libfunc_id, args, branches } = statement.Invocation;
    const { generic_id: name = '', generic_args: [first] = [] } =
      program.libfunc_declarations[libfunc_id.id]?.long_id ?? {};
    if (FREE.test(name)) return 0;
    if (name.startsWith('store_') && first && 'Type' in first) return 1.4 * sizeOf(first.Type.id);
    if (name === 'function_call' || name === 'jump') return 2;
    if (name === 'enum_match' || name.endsWith('_is_zero')) return 2;
    return args.length + 4 * branches.length - 3;
  });
}

/** A statement takes its packed values, and a new dictionary entry for most places that it jumps to. */
export function guessSierraFelts(statement: SierraStatement): number {
  if ('Return' in statement) return (2 + statement.Return.length) / VALUES_PER_FELT;
  const { args, branches } = statement.Invocation;
  const values = 4 + args.length + sum(branches.map(({ results }) => 2 + results.length));
  const jumps = branches.filter(({ target }) => target !== 'Fallthrough').length;
  return values / VALUES_PER_FELT + jumps * 0.7;
}
