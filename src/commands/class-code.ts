import { nameOf, resolveExempt } from '../core/classes.ts';
import { measureError } from '../core/errors.ts';
import type { ClassCode } from '../core/explain/class-code.ts';
import type { ContractClass } from '../core/measurement.ts';
import type { Strategy } from '../core/strategy.ts';
import { findContracts } from '../core/tuning.ts';
import { atStrategy } from '../core/variant.ts';
import { readFunctions } from '../measure/read-functions.ts';
import type { Run } from '../measure/run.ts';
import { requireCurrent, unfinishedError } from './current-failure.ts';
import { requireClasses } from './requirements.ts';

interface BuiltCode {
  /** Every class that was built. */
  readonly classes: readonly ContractClass[];
  /** The functions of each selected contract. */
  readonly code: ClassCode[];
}

/** A contract that is asked for by name may be another member's, and then all are built. */
export async function codeAt(
  run: Run,
  strategy: Strategy,
  members = run.packages,
): Promise<BuiltCode> {
  const { project, options, profileSettings } = run;
  const only = { members };
  const built = await readFunctions(run, atStrategy(strategy), { only }, options.contracts);
  if (!built.ok && strategy !== profileSettings.current) {
    const { blame, cause, output } = built.failure;
    if (blame === 'machine') throw unfinishedError(run, `strategy ${strategy}`, built.failure);
    throw measureError(
      `The project does not build at ${strategy}: ${cause}`,
      'Explain another strategy.',
      output,
    );
  }
  const { classes, code } = requireCurrent(run, built);
  const contracts = findContracts(classes, options);
  const allMembers = project.members.map(({ name }) => name);
  if (contracts.notDeployable.length > 0 && members.length < allMembers.length)
    return codeAt(run, strategy, allMembers);
  requireClasses(contracts, classes, `--${options.mode}`);
  // A name may belong to a member that was not built.
  const exempt = resolveExempt(options.exempt, classes.map(nameOf), true);

  const tuned = code
    .filter(({ size }) => contracts.tuned.includes(size.path))
    .map((one) => ({
      ...one,
      size: { ...one.size, exempt: exempt.includes(one.size.path) },
    }));
  return { classes, code: tuned };
}
