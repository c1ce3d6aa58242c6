import { nameOf, resolveExempt } from '../core/classes.ts';
import { measureError, usageError } from '../core/errors.ts';
import type { ClassCode } from '../core/explain/class-code.ts';
import { differencesOf } from '../core/explain/differences.ts';
import type { Explained } from '../core/explain/explained.ts';
import { type ClassExplanation, explainClass } from '../core/explain/explanation.ts';
import { unmatchedNames } from '../core/explain/move-rules.ts';
import { classRowsOf } from '../core/explain/rows.ts';
import { findBreaches } from '../core/limits.ts';
import { REPORT_FORMAT } from '../core/report.ts';
import type { Strategy } from '../core/strategy.ts';
import { findContracts } from '../core/tuning.ts';
import { atStrategy } from '../core/variant.ts';
import { findSierraCompiler, readFunctions } from '../measure/read-functions.ts';
import type { Run } from '../measure/run.ts';
import { requireCurrent, unfinishedError } from './current-failure.ts';
import { requireClasses, requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';

/** A contract that is asked for by name may be another member's, and then all are built. */
async function codeAt(run: Run, strategy: Strategy, members = run.packages): Promise<ClassCode[]> {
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
  requireClasses(contracts, classes, '--explain');
  // A name may belong to a member that was not built.
  const exempt = resolveExempt(options.exempt, classes.map(nameOf), true);

  return code
    .filter(({ size }) => contracts.tuned.includes(size.path))
    .map((one) => ({
      ...one,
      size: { ...one.size, exempt: exempt.includes(one.size.path) },
    }));
}

export interface ExplainResult {
  readonly explained: Explained;
  /** The functions of each explained class, in the same order. */
  readonly code: readonly ClassCode[];
}

/** Builds the current setting with debug info, or one or two others, and attributes their felts. */
async function explainProject(run: Run): Promise<ExplainResult> {
  const { project, options, profileSettings } = run;
  const [first = profileSettings.current, second, ...more] = options.listed
    ? options.strategies
    : [];
  if (more.length > 0) {
    throw usageError(
      '--explain shows one strategy, or what differs between two.',
      'Give --thresholds one value or two, as in --thresholds 50,default.',
    );
  }
  if (options.listed) requireOptimizations(run);
  const strategy = second ?? first;
  const [before, code] = await Promise.all([
    second === undefined ? undefined : codeAt(run, first),
    codeAt(run, strategy),
  ]);
  for (const text of unmatchedNames(code, options)) run.emit({ kind: 'warning', text });
  const contracts: ClassExplanation[] = [];
  for (const one of code) contracts.push(await explainClass(one, options, run.signal));
  const explained: Explained = {
    format: REPORT_FORMAT,
    project: project.name,
    toolchain: run.versions,
    profile: options.profile,
    arguments: [...options.arguments.sweep],
    strategy,
    contracts,
    breaches: findBreaches(
      code.map(({ size }) => size),
      options.limits,
      options.headroom,
    ),
    ...(before && {
      difference: { from: first, contracts: differencesOf(before.map(classRowsOf), contracts) },
    }),
  };
  return { explained, code };
}

/** `scarb-tune --explain`: finds which functions the felts of each class come from. */
export async function explain(session: Session): Promise<ExplainResult> {
  const chosenTools = { sierraCompiler: await findSierraCompiler(session) };
  return inRun(session, { runsTests: false, chosenTools }, explainProject);
}
