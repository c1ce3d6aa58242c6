import { nameOf } from '../core/classes.ts';
import { usageError } from '../core/errors.ts';
import type { ClassCode } from '../core/explain/class-code.ts';
import { differencesOf } from '../core/explain/differences.ts';
import type { Explained } from '../core/explain/explained.ts';
import { type ClassExplanation, explainClass } from '../core/explain/explanation.ts';
import { unmatchedNames } from '../core/explain/move-rules.ts';
import { classRowsOf } from '../core/explain/rows.ts';
import { findBreaches } from '../core/limits.ts';
import type { ContractClass } from '../core/measurement.ts';
import { REPORT_FORMAT } from '../core/report.ts';
import { atStrategy } from '../core/variant.ts';
import { findSierraCompiler } from '../measure/read-functions.ts';
import type { Run } from '../measure/run.ts';
import { openSplittable } from '../measure/split/sources.ts';
import { isRefusal } from '../toolchain/split/contract.ts';
import { codeAt } from './class-code.ts';
import { requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';

export interface ExplainResult {
  readonly explained: Explained;
  /** The functions of each explained class, in the same order. */
  readonly code: readonly ClassCode[];
}

/** Tells which entry points `--split` can move out of a class that is too large. */
async function writableIn(run: Run, classes: readonly ContractClass[], code: ClassCode) {
  const { limits, headroom } = run.options;
  const built = classes.find((one) => nameOf(one) === code.size.path);
  if (!built || findBreaches([code.size], limits, headroom).length === 0) return undefined;
  const source = await openSplittable(
    run,
    { built, code },
    atStrategy(run.profileSettings.current),
  );
  return (name: string): boolean => !isRefusal(source) && source.whyItStays(name) === undefined;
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
  const [before, { classes, code }] = await Promise.all([
    second === undefined ? undefined : codeAt(run, first),
    codeAt(run, strategy),
  ]);
  for (const text of unmatchedNames(code, options)) run.emit({ kind: 'warning', text });
  const contracts: ClassExplanation[] = [];
  for (const one of code) {
    const writable =
      strategy === profileSettings.current ? await writableIn(run, classes, one) : undefined;
    contracts.push(await explainClass(one, options, { signal: run.signal, writable }));
  }
  const explained: Explained = {
    format: REPORT_FORMAT,
    project: project.name,
    toolchain: run.versions,
    profile: options.profile,
    arguments: [...options.arguments.sweep],
    strategy,
    contracts,
    hasTests: run.sandbox.snapshot.facts.hasTests && project.members.some(({ runner }) => runner),
    breaches: findBreaches(
      code.map(({ size }) => size),
      options.limits,
      options.headroom,
    ),
    ...(before && {
      difference: {
        from: first,
        contracts: differencesOf(before.code.map(classRowsOf), contracts),
      },
    }),
  };
  return { explained, code };
}

/** `scarb-tune --explain`: finds which functions the felts of each class come from. */
export async function explain(session: Session): Promise<ExplainResult> {
  const chosenTools = { sierraCompiler: await findSierraCompiler(session) };
  return inRun(session, { runsTests: false, chosenTools }, explainProject);
}
