import type { EmittedFunction } from '../../core/explain/class-code.ts';
import type { SierraProgram } from './sierra-program.ts';

/** The second variant of a `PanicResult` is the panic. */
const MAKES_PANIC = /^enum_init<core::panics::PanicResult::<.*, 1>$/;

interface PanicBranches {
  readonly totals: EmittedFunction['panicBranches'];
  /** The statements after which the function can only panic. */
  readonly mustPanic: ReadonlySet<number>;
}

/**
 * Gives the function that measures the panic branches among a function's statements. Each such
 * branch drops every live value by a statement of its own, which takes Sierra felts and no CASM.
 */
export function panicBranchReader(
  { statements }: SierraProgram,
  libfuncNames: ReadonlyMap<number, string>,
  sierraFelts: readonly number[],
): (first: number, end: number) => PanicBranches {
  const panics = new Set(
    [...libfuncNames].flatMap(([id, name]) => (MAKES_PANIC.test(name) ? id : [])),
  );
  return (first, end) => {
    const mustPanic = new Set<number>();
    const found = { count: 0, sierraFelts: 0 };
    // A function has no loop inside it, so each statement comes before those that follow it.
    for (let at = end - 1; at >= first; at--) {
      const statement = statements[at];
      if (!statement || 'Return' in statement) continue;
      const { libfunc_id, branches } = statement.Invocation;
      const panicking = branches.filter(({ target }) =>
        mustPanic.has(target === 'Fallthrough' ? at + 1 : target.Statement),
      ).length;
      if (panics.has(libfunc_id.id) || (panicking > 0 && panicking === branches.length)) {
        mustPanic.add(at);
        found.sierraFelts += sierraFelts[at] ?? 0;
      } else found.count += panicking;
    }
    return { totals: found, mustPanic };
  };
}
