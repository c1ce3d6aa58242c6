import type { CallData } from '../../core/explain/class-code.ts';
import { sum, unique } from '../../core/lists.ts';
import type { SerdeOf } from '../cairo/serde-types.ts';
import { type SierraProgram, typeArgumentsOf } from './sierra-program.ts';

const BUILTIN =
  /^(RangeCheck(96)?|GasBuiltin|System|Pedersen|Poseidon|Bitwise|SegmentArena|EcOp|BuiltinCosts|AddMod|MulMod)$/;
/** The types that are built into Sierra, and for which the core library has a `Serde`. */
const NUMBER =
  /^(felt252|[ui]\d+|bytes31|BoundedInt|ContractAddress|ClassHash|StorageAddress|Secp256[kr]1Point)$/;
/** The structs and enums for which the core library has a `Serde`. */
const CORE_WITH_SERDE =
  /::(bool|never|Option|Result|Span|ByteArray|u256|u384|u512|EthAddress|Call|\w+Dispatcher|BlockInfo|TxInfo|ResourceBounds|Signature)$/;
/** A library call runs with its caller's storage, so the state is never passed. */
const STATE = /::(ContractState|ComponentState)$/;

const BYTE_ARRAY = 'core::byte_array::ByteArray';

const NOTHING: CallData = {
  felts: 0,
  values: 0,
  arrays: 0,
  variants: 0,
  hasByteArray: false,
  isUnserializable: false,
  needsSerde: [],
};
const ONE_NUMBER: CallData = { ...NOTHING, felts: 1, values: 1 };

const structOf = (members: readonly CallData[]): CallData => ({
  felts: sum(members.map(({ felts }) => felts)),
  values: sum(members.map(({ values }) => values)),
  arrays: sum(members.map(({ arrays }) => arrays)),
  variants: sum(members.map(({ variants }) => variants)),
  hasByteArray: members.some(({ hasByteArray }) => hasByteArray),
  isUnserializable: members.some(({ isUnserializable }) => isUnserializable),
  needsSerde: unique(members.flatMap(({ needsSerde }) => needsSerde)),
});

function enumOf(variants: readonly CallData[]): CallData {
  const all = structOf(variants);
  const largest = Math.max(0, ...variants.map(({ felts }) => felts));
  return {
    ...all,
    felts: 1 + largest,
    values: all.values + 1,
    variants: all.variants + variants.length,
  };
}

const arrayOf = (item: CallData): CallData => ({ ...item, felts: 2, arrays: item.arrays + 1 });

/** Describes each type once. A type can contain itself, through an array or a box. */
function cached<T>(describe: (type: T) => CallData): (type: T) => CallData {
  const described = new Map<T, CallData>();
  return (type) => {
    if (!described.has(type)) {
      described.set(type, NOTHING);
      described.set(type, describe(type));
    }
    return described.get(type) ?? NOTHING;
  };
}

/** Gives the function that describes the values of some Sierra types, as a caller would have to pass them. */
export function callDataReader(
  { type_declarations }: SierraProgram,
  typeNames: ReadonlyMap<number, string>,
  serdeOf: SerdeOf,
): (types: readonly { id: number }[]) => CallData {
  function serdeOfPath(path: string): ReturnType<SerdeOf> {
    if (/^(Tuple|Unit)\b/.test(path)) return 'present';
    if (path.startsWith('{closure')) return 'missing';
    if (path.startsWith('core::')) return CORE_WITH_SERDE.test(path) ? 'present' : 'missing';
    return serdeOf(path);
  }

  const dataOf: (type: number) => CallData = cached((type) => {
    const kind = type_declarations[type]?.long_id.generic_id ?? '';
    const path = (typeNames.get(type) ?? '').replace(/::<.*/, '');
    const isUserType = kind === 'Struct' || kind === 'Enum';
    if (BUILTIN.test(kind) || (isUserType && STATE.test(path))) return NOTHING;
    if (NUMBER.test(kind)) return ONE_NUMBER;
    const parts = typeArgumentsOf(type_declarations[type]).map(dataOf);
    if (kind === 'Array') return arrayOf(structOf(parts));
    if (kind === 'Snapshot' || kind === 'NonZero') return structOf(parts);
    if (!isUserType) return { ...ONE_NUMBER, isUnserializable: true };
    if (path === 'core::panics::PanicResult') return parts[0] ?? NOTHING;
    const serde = serdeOfPath(path);
    return structOf([
      kind === 'Enum' ? enumOf(parts) : structOf(parts),
      {
        ...NOTHING,
        hasByteArray: path === BYTE_ARRAY,
        isUnserializable: serde === 'missing',
        needsSerde: serde === 'derivable' ? [path] : [],
      },
    ]);
  });

  return (types) => structOf(types.map(({ id }) => dataOf(id)));
}

type AbiTypes = readonly { readonly type: string }[];

/** `a, (b, c)` has the two items `a` and `(b, c)`. */
function itemsOf(list: string): string[] {
  const items: string[] = [];
  let [depth, item] = [0, ''];
  for (const character of `${list},`) {
    depth += Number('(<['.includes(character)) - Number(')>]'.includes(character));
    if (character !== ',' || depth > 0) item += character;
    else {
      items.push(item.trim());
      item = '';
    }
  }
  return items.filter(Boolean);
}

/** Does the same for the types of an ABI, which can all be serialized. */
export function abiDataReader(
  abi: readonly { type: string; name: string; members: AbiTypes; variants: AbiTypes }[],
): (types: AbiTypes) => CallData {
  const dataOf: (type: string) => CallData = cached((type) => {
    const [, item] = /^@?core::array::Array::<(.*)>$/.exec(type) ?? [];
    if (item !== undefined) return arrayOf(dataOf(item));
    if (type.startsWith('(')) return structOf(itemsOf(type.slice(1, -1)).map(dataOf));
    const [, repeated, length] = /^\[(.*); (\d+)\]$/.exec(type) ?? [];
    if (repeated !== undefined)
      return structOf(Array<CallData>(Number(length)).fill(dataOf(repeated)));
    const declared = abi.find((entry) => entry.name === type && entry.type !== 'event');
    if (!declared) return ONE_NUMBER;
    if (type === BYTE_ARRAY) return { ...structOf(eachOf(declared.members)), hasByteArray: true };
    return declared.type === 'enum'
      ? enumOf(eachOf(declared.variants))
      : structOf(eachOf(declared.members));
  });
  const eachOf = (types: AbiTypes): CallData[] => types.map(({ type }) => dataOf(type));
  return (types) => structOf(eachOf(types));
}
