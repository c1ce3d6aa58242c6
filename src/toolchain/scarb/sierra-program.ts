// A class holds its Sierra program as a list of numbers, packed into felts. This unpacks it into
// the JSON that the Sierra compiler takes, so the field names are the compiler's.

interface Id {
  readonly id: number;
}

/** A sign and 32-bit digits, lowest first. */
type Value = readonly [number, number[]];

type GenericArg =
  | { UserType: { id: number[] } }
  | { Type: Id }
  | { Value: Value }
  | { UserFunc: Id }
  | { Libfunc: Id };

export interface Declaration {
  readonly id: Id;
  readonly long_id: { generic_id: string; generic_args: GenericArg[] };
}

interface Branch {
  readonly target: 'Fallthrough' | { Statement: number };
  readonly results: Id[];
}

export type SierraStatement =
  { Invocation: { libfunc_id: Id; args: Id[]; branches: Branch[] } } | { Return: Id[] };

export interface SierraProgram {
  readonly type_declarations: readonly Declaration[];
  readonly libfunc_declarations: readonly Declaration[];
  readonly statements: readonly SierraStatement[];
  readonly funcs: readonly {
    id: Id;
    signature: { param_types: Id[]; ret_types: Id[] };
    params: { id: Id; ty: Id }[];
    entry_point: number;
  }[];
}

/** The types that a declaration takes as generic arguments. */
export const typeArgumentsOf = (declaration: Declaration | undefined): number[] =>
  declaration?.long_id.generic_args.flatMap((arg) => ('Type' in arg ? arg.Type.id : [])) ?? [];

const VERSION_FELTS = 6;
const BITS_PER_FELT = 251;
const FALLTHROUGH = 2n ** 64n - 1n;

/** After the versions come a dictionary of all values, and indexes into it, several to a felt. */
function* unpacked(felts: readonly bigint[]): Generator<bigint, undefined> {
  const [size = 0, padding = 0] = felts.slice(VERSION_FELTS, VERSION_FELTS + 2).map(Number);
  const dictionary = felts.slice(VERSION_FELTS + 2, VERSION_FELTS + 2 + size);
  const bits = Math.log2(size + padding);
  for (let felt of felts.slice(VERSION_FELTS + 3 + size)) {
    for (let used = bits; used <= BITS_PER_FELT; used += bits, felt >>= BigInt(bits))
      yield dictionary[Number(BigInt.asUintN(bits, felt))] ?? 0n;
  }
}

const digitsOf = (value: bigint): number[] =>
  value === 0n ? [] : [Number(BigInt.asUintN(32, value)), ...digitsOf(value >> 32n)];

const textOf = (value: bigint): string => Buffer.from(value.toString(16), 'hex').toString('latin1');

/**
 * A name that is too long for a felt is stored as a hash. `libfuncNames`, from the class's debug
 * info, has it in full. Throws if the felts are no program.
 */
export function decodeSierra(
  felts: readonly string[],
  libfuncNames: ReadonlyMap<number, string>,
): SierraProgram {
  const values = unpacked(felts.map(BigInt));
  const next = (): bigint => {
    const { value } = values.next();
    if (value === undefined) throw new Error('The Sierra program ends early.');
    return value;
  };
  const list = <T>(item: (index: number) => T, length = next()): T[] => {
    const items: T[] = [];
    while (items.length < length) items.push(item(items.length));
    return items;
  };
  const id = (): Id => ({ id: Number(next()) });

  const genericArg = (): GenericArg => {
    const kind = Number(next());
    if (kind === 0) return { UserType: { id: digitsOf(next()) } };
    if (kind === 1) return { Type: id() };
    if (kind === 3) return { UserFunc: id() };
    if (kind === 4) return { Libfunc: id() };
    const digits = digitsOf(next());
    return { Value: [kind === 5 ? -1 : Math.sign(digits.length), digits] };
  };
  const branch = (): Branch => {
    const target = next();
    return {
      target: target === FALLTHROUGH ? 'Fallthrough' : { Statement: Number(target) },
      results: list(id),
    };
  };

  return {
    type_declarations: list((index) => {
      const [name, lengthAndFlags] = [textOf(next()), next()];
      const flag = (bit: bigint): boolean => ((lengthAndFlags >> (128n + bit)) & 1n) === 1n;
      const generic_args = list(genericArg, BigInt.asUintN(128, lengthAndFlags));
      return {
        id: { id: index },
        long_id: { generic_id: name, generic_args },
        declared_type_info: flag(63n)
          ? {
              storable: flag(0n),
              droppable: flag(1n),
              duplicatable: flag(2n),
              zero_sized: flag(3n),
            }
          : null,
      };
    }),
    libfunc_declarations: list((index) => {
      const stored = textOf(next());
      const name = /^\w+/.exec(libfuncNames.get(index) ?? '')?.[0] ?? stored;
      return { id: { id: index }, long_id: { generic_id: name, generic_args: list(genericArg) } };
    }),
    statements: list(() =>
      next() === 0n
        ? { Invocation: { libfunc_id: id(), args: list(id), branches: list(branch) } }
        : { Return: list(id) },
    ),
    funcs: list((index) => {
      const signature = { param_types: list(id), ret_types: list(id) };
      const params = signature.param_types.map((ty) => ({ id: id(), ty }));
      return { id: { id: index }, signature, params, entry_point: Number(next()) };
    }),
  };
}
