import { findClasses, nameOf, sizesOf } from '../core/classes.ts';
import { measureError, usageError } from '../core/errors.ts';
import { differencesOf } from '../core/explain/differences.ts';
import type { Explained } from '../core/explain/explained.ts';
import { findBreaches, withExemptions } from '../core/limits.ts';
import { requirePath } from '../core/names.ts';
import { REPORT_FORMAT } from '../core/report.ts';
import type { Strategy } from '../core/strategy.ts';
import { atStrategy } from '../core/variant.ts';
import { explainBuild, withDebugBuild } from '../measure/explain.ts';
import { required } from '../measure/required.ts';
import type { Run } from '../measure/run.ts';
import { chooseTuning, type Tuning } from '../measure/tuning.ts';
import { requireOptimizations } from './sweep.ts';

/** Only a deployable class has the CASM that is shared out among functions. */
export function requireClasses(
  { tunedContracts, notDeployable, classes }: Tuning,
  flag: string,
): void {
  for (const word of notDeployable) findClasses(word, classes.map(nameOf), requirePath);
  if (tunedContracts.length > 0) return;
  throw usageError(
    `${flag} works on a contract's class, and there is no deployable contract.`,
    'Add [[target.starknet-contract]] and a contract that calls the code, or select another package.',
  );
}

/** A contract that is asked for by name may be another member's, and then all are built. */
async function explainAt(
  run: Run,
  strategy: Strategy,
  packages = run.options.packages,
): Promise<Pick<Explained, 'contracts' | 'breaches'>> {
  const { project, options, conditions } = run;
  const members = project.members.filter(({ name }) => packages.includes(name));
  const order = { task: 'debug build', variant: atStrategy(strategy), members } as const;
  const outcome = await withDebugBuild(run, order, [], async (build) => {
    const tuning = chooseTuning(build.classes, members, {
      ...options,
      scope: undefined,
      lenientExempt: true,
    });
    if (tuning.notDeployable.length > 0 && members.length < project.members.length)
      return undefined;
    requireClasses(tuning, '--explain');
    const tuned = sizesOf(build.classes).filter(({ path }) => tuning.tunedContracts.includes(path));
    return {
      contracts: await explainBuild(run, build, tuning.tunedContracts),
      breaches: findBreaches(
        withExemptions(tuned, tuning.exempt),
        options.limits,
        options.headroom,
      ),
    };
  });
  if (!outcome.ok && strategy !== conditions.current) {
    const { cause, output } = outcome.failure;
    throw measureError(
      `The project does not build at ${strategy}: ${cause}`,
      'Explain another strategy.',
      output,
    );
  }
  return (
    required(options, outcome) ??
    explainAt(
      run,
      strategy,
      project.members.map(({ name }) => name),
    )
  );
}

/** Builds the current setting with debug info, or one or two others, and attributes their felts. */
export async function explain(run: Run): Promise<Explained> {
  const { project, options, conditions } = run;
  const [first = conditions.current, second, ...more] = options.listed ? options.strategies : [];
  if (more.length > 0) {
    throw usageError(
      '--explain shows one strategy, or what differs between two.',
      'Give --thresholds one value or two, as in --thresholds 50,default.',
    );
  }
  if (options.listed) requireOptimizations(run);
  const strategy = second ?? first;
  const [before, after] = await Promise.all([
    second === undefined ? undefined : explainAt(run, first),
    explainAt(run, strategy),
  ]);
  return {
    format: REPORT_FORMAT,
    project: project.name,
    toolchain: run.versions,
    profile: options.profile,
    arguments: options.arguments.sweep,
    strategy,
    ...after,
    ...(before && {
      difference: { from: first, contracts: differencesOf(before.contracts, after.contracts) },
    }),
  };
}
