import { sum } from '../../core/lists.ts';
import type { Declaration, SierraProgram, SierraStatement } from './sierra-program.ts';

// A class stores each distinct value of its program once, in a dictionary, and packs the indexes
// of all values into felts. So a part of the program takes its share of the packed felts, and
// shares each dictionary entry with the other parts that have the same value.

/** Equal where the numbers in the class are equal. */
type Value = number | string;

const ofDigits = (digits: readonly number[]): Value =>
  digits.length > 1 ? digits.join() : (digits[0] ?? 0);

const ofList = (ids: readonly { id: number }[]): Value[] => [
  ids.length,
  ...ids.map(({ id }) => id),
];

const ofDeclaration = ({ long_id: { generic_id, generic_args } }: Declaration): Value[] => [
  generic_id,
  generic_args.length,
  ...generic_args.flatMap((arg): Value[] => {
    if ('UserType' in arg) return [0, ofDigits(arg.UserType.id)];
    if ('Type' in arg) return [1, arg.Type.id];
    if ('Value' in arg) return [2, ofDigits(arg.Value[1])];
    return 'UserFunc' in arg ? [3, arg.UserFunc.id] : [4, arg.Libfunc.id];
  }),
];

function ofStatement(statement: SierraStatement): Value[] {
  if ('Return' in statement) return [1, ...ofList(statement.Return)];
  const { libfunc_id, args, branches } = statement.Invocation;
  const values = [0, libfunc_id.id, ...ofList(args), branches.length];
  for (const { target, results } of branches)
    values.push(target === 'Fallthrough' ? target : target.Statement, ...ofList(results));
  return values;
}

const ofSignature = ({
  signature,
  params,
  entry_point,
}: SierraProgram['funcs'][number]): Value[] => [
  ...ofList(signature.param_types),
  ...ofList(signature.ret_types),
  ...params.map(({ id }) => id.id),
  entry_point,
];

/** The Sierra felts of each part of a program, by its id. Together they are those of the class. */
export type SierraFelts = Record<'types' | 'libfuncs' | 'statements' | 'signatures', number[]>;

export function sierraFeltsOf(program: SierraProgram, classFelts: number): SierraFelts {
  const mapParts = <T>(visit: (values: Value[]) => T) => ({
    types: program.type_declarations.map((part) => visit(ofDeclaration(part))),
    libfuncs: program.libfunc_declarations.map((part) => visit(ofDeclaration(part))),
    statements: program.statements.map((part) => visit(ofStatement(part))),
    signatures: program.funcs.map((part) => visit(ofSignature(part))),
  });
  const uses = new Map<Value, number>();
  mapParts((values) => {
    for (const value of values) uses.set(value, (uses.get(value) ?? 0) + 1);
  });
  const packed = (classFelts - uses.size) / Math.max(sum([...uses.values()]), 1);
  return mapParts((values) => sum(values.map((value) => packed + 1 / (uses.get(value) ?? 1))));
}
