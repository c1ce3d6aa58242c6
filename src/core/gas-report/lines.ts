import { apportion } from '../explain/apportion.ts';
import { groupBy, sum } from '../lists.ts';
import { compareText } from '../text.ts';
import { CALLING, type Costs } from './costs.ts';
import type { LineGas, SourceLine } from './report.ts';
import type { TracedCall } from './traced-call.ts';
import type { Walk } from './walk.ts';

const calleeName = ({ contract, entryPoint }: TracedCall): string =>
  contract === undefined ? entryPoint : `${contract}::${entryPoint}`;

function countIn(counts: Record<string, number>, name: string): void {
  counts[name] = (Object.hasOwn(counts, name) ? (counts[name] ?? 0) : 0) + 1;
}

/**
 * A line pays for its builtins in full. The rest of the code's gas is steps and range checks, and
 * is shared out by steps.
 */
function withCodeGas({ work }: Walk, codeGas: number): Map<SourceLine | undefined, LineGas> {
  const tallies = [...work.values()];
  const ofBuiltins = Math.min(codeGas, sum(tallies.map(({ builtinGas }) => builtinGas)));
  const [builtins, steps] = [
    apportion(
      ofBuiltins,
      tallies.map((tally) => tally.builtinGas),
    ),
    apportion(
      codeGas - ofBuiltins,
      tallies.map((tally) => tally.steps),
    ),
  ];
  const lines = new Map<SourceLine | undefined, LineGas>();
  for (const [at, [line, tally]] of [...work].entries()) {
    const gas = (builtins[at] ?? 0) + (steps[at] ?? 0);
    if (line) lines.set(line, { ...line, gas, steps: tally.steps, syscalls: {}, callees: {} });
  }
  return lines;
}

const syscallsOf = ({ syscalls }: LineGas): number => sum(Object.values(syscalls));

/** Gives each line the gas of its code, its syscalls, its events and its callees. The dearest comes first. */
export function linesOf(call: TracedCall, costs: Costs, walked: Walk): LineGas[] {
  const lines = withCodeGas(walked, costs.code);
  const charge = (source: SourceLine | undefined, gas = 0): LineGas | undefined => {
    const line = lines.get(source);
    if (line) line.gas += gas;
    return line;
  };
  for (const [name, made] of groupBy(walked.syscalls, (syscall) => syscall.name)) {
    const shares = apportion(
      costs.syscalls.get(name)?.gas ?? 0,
      made.map(() => 1),
    );
    for (const [at, { line }] of made.entries()) {
      const charged = charge(line, shares[at]);
      if (charged) countIn(charged.syscalls, name);
      if (name === 'EmitEvent') charge(line, costs.events[at]);
    }
  }
  const calling = walked.syscalls.filter(({ name }) => CALLING.includes(name));
  for (const [at, callee] of call.callees.entries()) {
    const charged = charge(calling[at]?.line, costs.callees[at]);
    if (charged) countIn(charged.callees, calleeName(callee));
  }
  return [...lines.values()].sort(
    (a, b) =>
      // Without prices, a syscall still costs far more than most lines of code.
      (costs.pricesKnown ? 0 : syscallsOf(b) - syscallsOf(a)) ||
      b.gas - a.gas ||
      b.steps - a.steps ||
      compareText(a.file, b.file) ||
      a.line - b.line,
  );
}
