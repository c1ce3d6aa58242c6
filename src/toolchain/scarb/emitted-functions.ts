import { apportion } from '../../core/explain/apportion.ts';
import {
  bodiesOf,
  type Body,
  type EmittedFunction,
  type Origin,
} from '../../core/explain/class-code.ts';
import { least, range, sum, unique } from '../../core/lists.ts';
import { callDataReader } from './call-data.ts';
import type { DebugInfo } from './debug-info.ts';
import { instanceCounter } from './instances.ts';
import { CONSTANTS, type Frame, UNLOCATED } from './origins.ts';
import type { Declaration, SierraProgram, SierraStatement } from './sierra-program.ts';
import { guessCasmFelts, guessSierraFelts, typeSizes } from './statement-sizes.ts';

interface Statement {
  readonly frames: readonly Frame[];
  readonly libfunc: string;
  readonly casmFelts: number;
  readonly sierraFelts: number;
  readonly calls: readonly string[];
}

/** A loop's function is named `outer[120-345]`, and a closure's `Generated ...`. */
const LOOP = /^[^{]*\[(expr\d+|\d+-\d+)\](\{|$)/;
const CLOSURE = /^Generated |^`/;

type InstanceOf = ReturnType<typeof instanceCounter>;

/** `statements` all have `origin` at `depth`. Each place that inlines a function holds a copy. */
function bodyOf(
  origin: Origin,
  statements: readonly Statement[],
  depth: number,
  instanceOf: InstanceOf,
): Body {
  const own: Statement[] = [];
  const copies = new Map<string, { origin: Origin; statements: Statement[] }>();
  for (const statement of statements) {
    const [here, inner] = [statement.frames[depth], statement.frames[depth + 1]];
    if (!inner) own.push(statement);
    else {
      const key = `${here?.place ?? ''} ${inner.origin.name}`;
      const copy = copies.get(key) ?? { origin: inner.origin, statements: [] };
      copies.set(key, copy);
      copy.statements.push(statement);
    }
  }
  return {
    origin,
    instance: instanceOf(origin, statements, depth),
    casmFelts: sum(own.map(({ casmFelts }) => casmFelts)),
    sierraFelts: sum(own.map(({ sierraFelts }) => sierraFelts)),
    calls: own.flatMap(({ calls }) => calls),
    inlined: [...copies.values()].map((copy) =>
      bodyOf(copy.origin, copy.statements, depth + 1, instanceOf),
    ),
  };
}

/** An emitted function is the source function that most of its statements start from. */
function wholeBodyOf(statements: readonly Statement[], instanceOf: InstanceOf): Body {
  const votes = new Map<string, { origin: Origin; count: number }>();
  for (const { origin } of statements.flatMap(({ frames }) => frames.slice(0, 1)))
    votes.set(origin.name, { origin, count: (votes.get(origin.name)?.count ?? 0) + 1 });
  const origin = least([...votes.values()], (a, b) => b.count - a.count)?.origin ?? UNLOCATED;
  const rooted = ({ frames }: Statement): readonly Frame[] => {
    const [outermost = { origin: UNLOCATED, place: '' }, ...inner] = frames;
    return [
      ...(outermost.origin.name === origin.name ? [] : [{ origin, place: '' }]),
      outermost,
      ...inner,
    ];
  };
  return bodyOf(
    origin,
    statements.map((statement) => ({ ...statement, frames: rooted(statement) })),
    0,
    instanceOf,
  );
}

/** Those that these statements read from the end of the class, each by the id of its type. */
function constantsOf(
  program: SierraProgram,
  statements: readonly SierraStatement[],
  sizeOf: (type: number) => number,
) {
  const typeIn = (declaration: Declaration | undefined): number[] =>
    declaration?.long_id.generic_args
      .slice(0, 1)
      .flatMap((arg) => ('Type' in arg ? arg.Type.id : [])) ?? [];
  const libfuncs = statements
    .flatMap((statement) =>
      'Invocation' in statement
        ? (program.libfunc_declarations[statement.Invocation.libfunc_id.id] ?? [])
        : [],
    )
    .filter(({ long_id }) => long_id.generic_id === 'const_as_box');
  return unique(libfuncs.flatMap(typeIn)).map((id) => ({
    id,
    casmFelts: sum(typeIn(program.type_declarations[id]).map(sizeOf)),
  }));
}

export interface CompiledClass {
  readonly program: SierraProgram;
  readonly debug: DebugInfo;
  /** The class's own: the felts of each function in the order of the code, and then of constants. */
  readonly segments: readonly number[];
  /** Each statement's CASM felts when the program is compiled outside a class, if that was done. */
  readonly measured: readonly number[] | undefined;
}

/** Their felts add up to the segments. The constants come last, as if they were a function. */
export function emittedFunctions(
  { program, debug, segments, measured }: CompiledClass,
  framesOf: (stack: ReturnType<DebugInfo['stackOf']>) => Frame[],
): EmittedFunction[] {
  const lengths = measured ?? guessCasmFelts(program);
  const [sizeOf, instanceOf] = [typeSizes(program), instanceCounter()];
  const dataOf = callDataReader(program, debug.typeNames);
  const nameOf = (id: number): string => debug.functionNames.get(id) ?? String(id);
  const statementAt = (at: number, casmFelts: number): Statement => {
    const statement = program.statements[at] ?? { Return: [] };
    const libfunc = 'Invocation' in statement ? statement.Invocation.libfunc_id.id : -1;
    const args = program.libfunc_declarations[libfunc]?.long_id.generic_args ?? [];
    return {
      frames: framesOf(debug.stackOf(at)),
      libfunc: debug.libfuncNames.get(libfunc) ?? '',
      casmFelts,
      sierraFelts: guessSierraFelts(statement),
      calls: args.flatMap((arg) => ('UserFunc' in arg ? nameOf(arg.UserFunc.id) : [])),
    };
  };

  const ordered = program.funcs.toSorted((a, b) => a.entry_point - b.entry_point);
  const functions = ordered.map(({ id, entry_point: first, signature }, index): EmittedFunction => {
    const end = ordered[index + 1]?.entry_point ?? program.statements.length;
    const [length, own] = [segments[index] ?? 0, lengths.slice(first, end)];
    const felts = apportion(length, own);
    const statements = range(first, end - 1).map((at) => statementAt(at, felts[at - first] ?? 0));
    const body = wholeBodyOf(statements, instanceOf);
    const panicText = statements.filter(({ frames }) =>
      frames.some(({ isPanicText }) => isPanicText),
    );
    const [name, types] = [nameOf(id.id), [...signature.param_types, ...signature.ret_types]];
    return {
      name,
      isPart: LOOP.test(name) || CLOSURE.test(name),
      isLoop: LOOP.test(name),
      apportioned: (!measured || sum(own) !== length) && bodiesOf(body).length > 1,
      signatureFelts: sum(types.map((type) => sizeOf(type.id))),
      data: dataOf(types),
      constants: constantsOf(program, program.statements.slice(first, end), sizeOf),
      panicText: {
        casmFelts: sum(panicText.map(({ casmFelts }) => casmFelts)),
        calls: panicText.flatMap(({ calls }) => calls),
      },
      body,
    };
  });
  const casmFelts = sum(segments.slice(ordered.length));
  const constants: EmittedFunction = {
    name: CONSTANTS.name,
    isPart: false,
    isLoop: false,
    apportioned: false,
    signatureFelts: 0,
    data: dataOf([]),
    constants: [],
    panicText: { casmFelts: 0, calls: [] },
    body: { origin: CONSTANTS, instance: 0, casmFelts, sierraFelts: 0, calls: [], inlined: [] },
  };
  return [...functions, constants];
}
