import { memoized } from '../lists.ts';
import type { SourceLine } from './report.ts';
import type { TracedCall } from './traced-call.ts';

/** What the debug info says of one Sierra statement. Equal lines are the same object. */
export interface StatementSource {
  /** The innermost hand-written line that it was inlined through, outside the core library. */
  readonly line: SourceLine | undefined;
  /** Tells apart the expressions of that line, and the copies of each that were inlined. */
  readonly expression: string;
  /** The line from which its code was generated, as for the wrapper of an entry point. */
  readonly generatedFrom: SourceLine | undefined;
  /** The struct whose derived `Store` the statement is part of. */
  readonly struct: string | undefined;
  readonly builtinGas: number;
  /** Some statements have no place at all. */
  readonly hasPlace: boolean;
}

/** Where each offset of a class's code comes from. */
export interface CodeMap {
  readonly sourceAt: (offset: number) => StatementSource;
  /** The name of the syscall that is made at each offset. */
  readonly syscalls: ReadonlyMap<number, string>;
}

export interface MadeSyscall {
  readonly name: string;
  readonly line: SourceLine | undefined;
  readonly struct: string | undefined;
  /** The same for all syscalls that one expression makes in one run of its function. */
  readonly evaluation: string;
}

export interface Walk {
  /** The steps with no line are under `undefined`. */
  readonly work: ReadonlyMap<SourceLine | undefined, { steps: number; builtinGas: number }>;
  /** In the order in which they were made. */
  readonly syscalls: readonly MadeSyscall[];
}

/** The line that pays for a step. */
interface Payer extends Pick<StatementSource, 'line' | 'expression' | 'struct'> {
  /** Numbers the run of the function that has the line. */
  readonly run: number;
}

interface Frame {
  readonly pointer: number;
  readonly run: number;
  /** The payer of the step that called this function. */
  readonly caller: Payer | undefined;
  latest: Payer | undefined;
}

/** Core-library and generated code is paid for by the hand-written line that called it. */
function payerOf(source: StatementSource, { caller, run, latest }: Frame): Payer | undefined {
  if (source.line) return { ...source, run };
  if (!source.hasPlace) return latest ?? caller;
  if (caller?.line) return { ...caller, struct: caller.struct ?? source.struct };
  return { ...source, line: source.generatedFrom ?? latest?.line, run };
}

/** Follows a call step by step, and finds the line of each step and each syscall. */
export function walk(call: TracedCall, code: CodeMap): Walk {
  const work = new Map<SourceLine | undefined, { steps: number; builtinGas: number }>();
  const workOf = memoized((line: SourceLine | undefined) => {
    const tally = { steps: 0, builtinGas: 0 };
    work.set(line, tally);
    return tally;
  });
  const syscalls: MadeSyscall[] = [];
  const stack: Frame[] = [];
  let runs = 0;
  let previous: StatementSource | undefined;

  call.eachStep((offset, pointer) => {
    while ((stack.at(-1)?.pointer ?? 0) > pointer) stack.pop();
    let frame = stack.at(-1);
    if (frame?.pointer !== pointer) {
      frame = { pointer, run: (runs += 1), caller: frame?.latest, latest: undefined };
      stack.push(frame);
    }
    const source = code.sourceAt(offset);
    const isNew = source !== previous || frame.latest === undefined;
    if (isNew) frame.latest = payerOf(source, frame);
    previous = source;

    const { line, struct, run = 0, expression = '' } = frame.latest ?? {};
    const tally = workOf(line);
    tally.steps += 1;
    if (isNew) tally.builtinGas += source.builtinGas;
    const name = code.syscalls.get(offset);
    if (name) syscalls.push({ name, line, struct, evaluation: `${run} ${expression}` });
  });
  return { work, syscalls };
}
