import type { Gate } from '../gate/verdict.ts';
import { unique } from '../lists.ts';
import { withoutFlags } from '../options.ts';
import { shellLine } from '../text.ts';

/** The flags that can be among a sweep's arguments, and that `gas-report` does not take. */
export const SWEEP_FLAGS = [
  ...['scope', 'keep', 'min-threshold', 'max-threshold', 'step', 'thresholds', 'search', 'budget'],
  ...['max-contract-size', 'max-contract-program-len', 'max-declare-gas', 'max-validate-gas'],
  ...['max-l1-handler-gas', 'max-execute-gas', 'exempt', 'headroom', 'weight', 'calls'],
];

/** The gas report of the same tests as a sweep with these arguments, and of its calls or of `entryPoints`. */
export function gasReportCommand(
  sweep: readonly string[],
  entryPoints: readonly string[] = [],
): string {
  const replaced = entryPoints.length > 0 ? ['entry-points', 'contracts'] : [];
  return shellLine([
    'scarb-tune',
    'gas-report',
    ...(entryPoints.length > 0 ? ['--entry-points', entryPoints.join()] : []),
    ...withoutFlags(sweep, [...SWEEP_FLAGS, ...replaced]),
  ]);
}

/** More would not leave the command on one line. */
const MOST_NAMED = 2;

/** If calls fail the gate, adds the command for the lines of the first ones. `sweep` repeats the gate's selection. */
export function withGasReport(gate: Gate, sweep: readonly string[]): Gate {
  const failing = [
    ...gate.changes.flatMap(({ kind, fails, name }) =>
      kind === 'entryPoint' && fails ? name : [],
    ),
    ...gate.breaches.flatMap(({ contract, entryPoint, fails }) =>
      entryPoint !== undefined && fails ? `${contract}::${entryPoint}` : [],
    ),
  ];
  if (failing.length === 0) return gate;
  const names = unique(failing.map((path) => path.split('::').slice(-2).join('::')));
  const mustSkip =
    gate.leftOut.some(({ kind }) => kind === 'failing') && !sweep.includes('--skip-failing');
  const args = mustSkip ? ['--skip-failing', ...sweep] : sweep;
  return { ...gate, gasReport: gasReportCommand(args, names.slice(0, MOST_NAMED)) };
}
