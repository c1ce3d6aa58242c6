import type { CallData } from '../../core/explain/class-code.ts';
import { sum } from '../../core/lists.ts';
import type { SierraProgram } from './sierra-program.ts';

const BUILTIN =
  /^(RangeCheck(96)?|GasBuiltin|System|Pedersen|Poseidon|Bitwise|SegmentArena|EcOp|BuiltinCosts|AddMod|MulMod)$/;
const NOTHING: CallData = { felts: 0, values: 0, arrays: 0, hasDictionary: false };

const together = (parts: readonly CallData[]): CallData => ({
  felts: sum(parts.map(({ felts }) => felts)),
  values: sum(parts.map(({ values }) => values)),
  arrays: sum(parts.map(({ arrays }) => arrays)),
  hasDictionary: parts.some(({ hasDictionary }) => hasDictionary),
});

/** Gives the function that describes the values of some types, as a caller would have to pass them. */
export function callDataReader(
  { type_declarations }: SierraProgram,
  typeNames: ReadonlyMap<number, string>,
): (types: readonly { id: number }[]) => CallData {
  const known = new Map<number, CallData>();

  function describe(type: number): CallData {
    const { generic_id: name = '', generic_args = [] } = type_declarations[type]?.long_id ?? {};
    if (BUILTIN.test(name)) return NOTHING;
    if (name.includes('Felt252Dict')) return { ...NOTHING, felts: 1, hasDictionary: true };
    const parts = generic_args.flatMap((arg) => ('Type' in arg ? dataOf(arg.Type.id) : []));
    const inner = together(parts);
    if (name === 'Array') return { ...inner, felts: 2, arrays: inner.arrays + 1 };
    if (name !== 'Enum')
      return parts.length > 0 || name === 'Struct' ? inner : { ...NOTHING, felts: 1, values: 1 };
    if (typeNames.get(type)?.startsWith('core::panics::PanicResult')) return parts[0] ?? NOTHING;
    return {
      ...inner,
      felts: 1 + Math.max(0, ...parts.map(({ felts }) => felts)),
      values: inner.values + 1,
    };
  }

  function dataOf(type: number): CallData {
    if (!known.has(type)) {
      // A type can contain itself, through an array or a box.
      known.set(type, NOTHING);
      known.set(type, describe(type));
    }
    return known.get(type) ?? NOTHING;
  }

  return (types) => together(types.map(({ id }) => dataOf(id)));
}
