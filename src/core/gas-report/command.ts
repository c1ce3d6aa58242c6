import { entryPointPath } from '../calls/calls.ts';
import type { Gate } from '../gate/verdict.ts';
import { withoutFlags } from '../options.ts';
import { shellLine } from '../text.ts';

/** The flags that can be among a sweep's arguments, and that `gas-report` does not take. */
export const SWEEP_FLAGS = [
  ...['scope', 'keep', 'min-threshold', 'max-threshold', 'step', 'thresholds', 'search', 'budget'],
  ...['max-contract-size', 'max-contract-program-len', 'max-declare-gas', 'max-validate-gas'],
  ...['max-l1-handler-gas', 'max-execute-gas', 'exempt', 'headroom', 'weight', 'calls'],
];

/** The gas report of the same tests as a sweep with these arguments, and of its calls or of one entry point. */
export function gasReportCommand(sweep: readonly string[], entryPoint?: string): string {
  const replaced = entryPoint ? ['entry-points', 'contracts'] : [];
  return shellLine([
    'scarb-tune',
    'gas-report',
    ...(entryPoint ? ['--entry-points', entryPoint] : []),
    ...withoutFlags(sweep, [...SWEEP_FLAGS, ...replaced]),
  ]);
}

/** If calls fail the gate, adds the command for the lines of the first. `sweep` repeats the gate's selection. */
export function withGasReport(gate: Gate, sweep: readonly string[]): Gate {
  const [path] = [
    ...gate.breaches.flatMap(({ contract, entryPoint, fails }) =>
      entryPoint !== undefined && fails ? entryPointPath({ contract, entryPoint }) : [],
    ),
    ...gate.changes.flatMap(({ kind, fails, name }) =>
      kind === 'entryPoint' && fails ? name : [],
    ),
  ];
  if (path === undefined) return gate;
  const mustSkip =
    gate.leftOut.some(({ kind }) => kind === 'failing') && !sweep.includes('--skip-failing');
  const args = mustSkip ? ['--skip-failing', ...sweep] : sweep;
  return { ...gate, gasReport: gasReportCommand(args, path.split('::').slice(-2).join('::')) };
}
