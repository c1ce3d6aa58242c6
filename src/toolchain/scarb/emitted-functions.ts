import { apportion } from '../../core/explain/apportion.ts';
import {
  bodiesOf,
  type ClassCode,
  type EmittedFunction,
  type Origin,
  type PanicText,
} from '../../core/explain/class-code.ts';
import { least, range, sum, unique } from '../../core/lists.ts';
import type { SerdeOf } from '../cairo/serde-types.ts';
import { callDataReader } from './call-data.ts';
import { CLOSURE as CLOSURE_START } from './closures.ts';
import type { DebugInfo } from './debug-info.ts';
import { type DraftBody, groupDeclarations } from './declarations.ts';
import { instanceCounter } from './instances.ts';
import { withoutMacroFrames } from './macro-frames.ts';
import { CONSTANTS, type Frame, UNLOCATED } from './origins.ts';
import { panicBranchReader } from './panic-branches.ts';
import { sierraFeltsOf } from './sierra-felts.ts';
import type { SierraProgram } from './sierra-program.ts';
import { guessCasmFelts, guessSierraFelts, typeSizes } from './statement-sizes.ts';

interface Statement {
  readonly frames: readonly Frame[];
  readonly libfunc: string;
  /** -1 for a return. */
  readonly libfuncId: number;
  readonly casmFelts: number;
  readonly sierraFelts: number;
  readonly calls: readonly string[];
  /** The ids of the variables that it takes, and of those that it gives. */
  readonly reads: readonly number[];
  readonly writes: readonly number[];
}

/** A loop's function is named `outer[120-345]`, and a closure's `Generated ...`. */
const LOOP = /^[^{]*\[(expr\d+|\d+-\d+)\](\{|$)/;
const CLOSURE = /^Generated |^`/;
const CLOSURE_TYPE = /\{closure@[^}]*\}/g;

/** The class that a library call runs can replace the caller's class too. */
const UPGRADES = ['replace_class_syscall', 'library_call_syscall'];

type InstanceOf = ReturnType<typeof instanceCounter>;

/** `statements` all have `origin` at `depth`. Each place that inlines a function holds a copy. */
function bodyOf(
  origin: Origin,
  statements: readonly Statement[],
  depth: number,
  instanceOf: InstanceOf,
): DraftBody {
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
    callLines: own.flatMap(({ calls, frames }) => calls.map(() => frames[depth]?.line ?? 0)),
    declarations: [],
    libfuncs: unique(own.map(({ libfuncId }) => libfuncId)).filter((id) => id >= 0),
    inlined: [...copies.values()].map((copy) => ({
      ...bodyOf(copy.origin, copy.statements, depth + 1, instanceOf),
      inlinedAt: copy.statements[0]?.frames[depth]?.line ?? 0,
    })),
  };
}

/** An emitted function is the source function that most of its statements start from. */
function wholeBodyOf(statements: readonly Statement[], instanceOf: InstanceOf): DraftBody {
  const votes = new Map<string, { origin: Origin; count: number }>();
  for (const { origin } of statements.flatMap(({ frames }) => frames.slice(0, 1)))
    votes.set(origin.name, { origin, count: (votes.get(origin.name)?.count ?? 0) + 1 });
  const origin = least([...votes.values()], (a, b) => b.count - a.count)?.origin ?? UNLOCATED;
  const rooted = ({ frames }: Statement): readonly Frame[] => {
    const [outermost = { origin: UNLOCATED, place: '', line: 0 }, ...inner] = frames;
    return [
      ...(outermost.origin.name === origin.name
        ? []
        : [{ origin, place: '', line: origin.line ?? 0 }]),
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

/**
 * A constant has no location of its own. The compiler gives it none, or that of a call which was inlined.
 * So it gets the place of the first statement that reads it, or else of the next that has a place.
 */
const withConstantsLocated = (statements: readonly Statement[]): Statement[] =>
  statements.map((statement, at) => {
    if (!statement.libfunc.startsWith('const_as_box')) return statement;
    const later = statements.slice(at + 1);
    const reader = later.find(({ reads }) => reads.some((id) => statement.writes.includes(id)));
    if (reader && reader.frames.length > statement.frames.length)
      return { ...statement, frames: reader.frames };
    if (statement.frames.length > 0) return statement;
    return { ...statement, frames: later.find(({ frames }) => frames.length > 0)?.frames ?? [] };
  });

/** The code of each `assert!` and `panic!` among these statements. Leave out those of a condition, which stay. */
function panicTextsOf(statements: readonly Statement[]): PanicText[] {
  const texts = new Map<string, PanicText>();
  for (const { frames, casmFelts, sierraFelts, calls } of statements) {
    const frame = frames.findLast(({ panicMacroLine }) => panicMacroLine !== undefined);
    if (frame?.panicMacroLine === undefined) continue;
    const key = `${frame.origin.name} ${frame.panicMacroLine}`;
    const earlier = texts.get(key);
    texts.set(key, {
      origin: frame.origin,
      line: frame.panicMacroLine,
      casmFelts: casmFelts + (earlier?.casmFelts ?? 0),
      sierraFelts: sierraFelts + (earlier?.sierraFelts ?? 0),
      calls: [...(earlier?.calls ?? []), ...calls],
    });
  }
  return [...texts.values()];
}

export interface CompiledClass {
  readonly program: SierraProgram;
  readonly debug: DebugInfo;
  /** From the compiled class: the felts of each function in the order of the code, and then of constants. */
  readonly segments: readonly number[];
  /** Each statement's CASM felts when the program is compiled outside a class, if that was done. */
  readonly measured: readonly number[] | undefined;
}

/** The functions' felts add up to the segments. The constants come last, as if they were a function. */
export function emittedFunctions(
  { program, debug, segments, measured }: CompiledClass,
  framesOf: (stack: ReturnType<DebugInfo['stackOf']>) => Frame[],
  serdeOf: SerdeOf,
): Pick<ClassCode, 'functions' | 'declarations'> {
  const lengths = measured ?? guessCasmFelts(program);
  const [sizeOf, instanceOf] = [typeSizes(program), instanceCounter()];
  const dataOf = callDataReader(program, debug.typeNames, serdeOf);
  const sierra = sierraFeltsOf(program, debug.felts.length);
  const panicBranchesIn = panicBranchReader(program, debug.libfuncNames, sierra.statements);
  const nameOf = (id: number): string => debug.functionNames.get(id) ?? String(id);
  const statementAt = (at: number, casmFelts: number, frames: readonly Frame[]): Statement => {
    const statement = program.statements[at] ?? { Return: [] };
    const invocation = 'Invocation' in statement ? statement.Invocation : undefined;
    const libfunc = invocation?.libfunc_id.id ?? -1;
    const args = program.libfunc_declarations[libfunc]?.long_id.generic_args ?? [];
    return {
      frames,
      libfunc: debug.libfuncNames.get(libfunc) ?? '',
      libfuncId: libfunc,
      casmFelts,
      sierraFelts: guessSierraFelts(statement),
      calls: args.flatMap((arg) => ('UserFunc' in arg ? nameOf(arg.UserFunc.id) : [])),
      reads: invocation?.args.map(({ id }) => id) ?? [],
      writes: invocation?.branches.flatMap(({ results }) => results.map(({ id }) => id)) ?? [],
    };
  };

  const ordered = program.funcs.toSorted((a, b) => a.entry_point - b.entry_point);
  const drafts = ordered.map(({ id, entry_point: first, signature }, index) => {
    const end = ordered[index + 1]?.entry_point ?? program.statements.length;
    const [length, own] = [segments[index] ?? 0, lengths.slice(first, end)];
    const felts = apportion(length, own);
    const [name, types] = [nameOf(id.id), [...signature.param_types, ...signature.ret_types]];
    const stacks = range(first, end - 1).map((at) => framesOf(debug.stackOf(at)));
    const statements = withoutMacroFrames(name, stacks).map((frames, at) =>
      statementAt(first + at, felts[at] ?? 0, frames),
    );
    const body = wholeBodyOf(withConstantsLocated(statements), instanceOf);
    const isLoop = LOOP.test(name.replace(CLOSURE_TYPE, ''));
    const { totals, mustPanic } = panicBranchesIn(first, end);
    const emitted = {
      name,
      isPart: isLoop || CLOSURE.test(name),
      isLoop,
      apportioned: (!measured || sum(own) !== length) && bodiesOf(body).length > 1,
      signatureFelts: sum(types.map((type) => sizeOf(type.id))),
      signature: { arguments: dataOf(signature.param_types), results: dataOf(signature.ret_types) },
      sierraFelts: sum(sierra.statements.slice(first, end)) + (sierra.signatures[id.id] ?? 0),
      canUpgrade: statements.some(({ libfunc }) => UPGRADES.includes(libfunc)),
      hasClosure: statements.some(({ libfunc }) => libfunc.includes(CLOSURE_START)),
      panicBranches: totals,
      panicTexts: panicTextsOf(statements.filter((_, at) => mustPanic.has(first + at))),
    };
    return { emitted, body, types: types.map((type) => type.id) };
  });
  const { declarations, finish } = groupDeclarations(program, sierra, drafts);
  const constants: EmittedFunction = {
    name: CONSTANTS.name,
    isPart: false,
    isLoop: false,
    apportioned: false,
    signatureFelts: 0,
    signature: { arguments: dataOf([]), results: dataOf([]) },
    sierraFelts: 0,
    panicBranches: { count: 0, sierraFelts: 0 },
    panicTexts: [],
    body: {
      ...finish(bodyOf(CONSTANTS, [], 0, instanceOf)),
      casmFelts: sum(segments.slice(ordered.length)),
    },
  };
  const functions = drafts.map(({ emitted, body }) => ({ ...emitted, body: finish(body) }));
  return { functions: [...functions, constants], declarations };
}
