import { join } from 'node:path';
import { EXIT, measureError, usageError } from '../core/errors.ts';
import { callChainsOf } from '../core/explain/call-chains.ts';
import type { ClassCode } from '../core/explain/class-code.ts';
import { differencesOf } from '../core/explain/differences.ts';
import type { Explained } from '../core/explain/explained.ts';
import { type ClassExplanation, explainClass } from '../core/explain/explanation.ts';
import { classRowsOf } from '../core/explain/rows.ts';
import { findBreaches } from '../core/limits.ts';
import { REPORT_FORMAT } from '../core/report.ts';
import type { Strategy } from '../core/strategy.ts';
import { listed } from '../core/text.ts';
import { atStrategy } from '../core/variant.ts';
import { writeWhole } from '../files/write.ts';
import { allMembers } from '../measure/current.ts';
import { findSierraCompiler, measureFunctions } from '../measure/explain.ts';
import { requireMeasured } from '../measure/required.ts';
import type { Run } from '../measure/run.ts';
import { chooseTuning } from '../measure/tuning.ts';
import { explainMarkdown, renderExplained } from '../render/explain-formats.ts';
import { explainPage } from '../render/explain-page.ts';
import { toJson } from '../render/json.ts';
import { openOutput } from '../store/reports.ts';
import { requireClasses, requireOptimizations } from './requirements.ts';
import { inRun, type Session } from './session.ts';

/** A contract that is asked for by name may be another member's, and then all are built. */
async function codeAt(
  run: Run,
  strategy: Strategy,
  members = run.options.packages,
): Promise<ClassCode[]> {
  const { project, options, conditions } = run;
  const measured = await measureFunctions(
    run,
    atStrategy(strategy),
    { members },
    options.contracts,
  );
  if (measured.failure && strategy !== conditions.current) {
    const { cause, output } = measured.failure;
    throw measureError(
      `The project does not build at ${strategy}: ${cause}`,
      'Explain another strategy.',
      output,
    );
  }
  const { classes, code = [] } = requireMeasured(options, measured);
  const tuning = chooseTuning(classes, { ...options, scope: undefined, lenientExempt: true });
  if (tuning.notDeployable.length > 0 && members.length < project.members.length)
    return codeAt(run, strategy, allMembers(project));
  requireClasses(tuning, classes, '--explain');

  return code
    .filter(({ size }) => tuning.tuned.includes(size.path))
    .map((one) => ({
      ...one,
      size: { ...one.size, exempt: tuning.exempt.includes(one.size.path) },
    }));
}

/** Builds the current setting with debug info, or one or two others, and attributes their felts. */
async function explainProject(run: Run): Promise<{ explained: Explained; code: ClassCode[] }> {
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
  const [before, code] = await Promise.all([
    second === undefined ? undefined : codeAt(run, first),
    codeAt(run, strategy),
  ]);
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

async function treemaps({ contracts, profile, strategy }: Explained): Promise<[string, Buffer][]> {
  const { drawTreemap } = await import('../render/chart/treemap.ts');
  return contracts.map((explanation) => [
    `treemap-${explanation.path.replace(/\W+/g, '-')}.png`,
    drawTreemap(explanation, `${profile} profile, inlining-strategy ${strategy}`),
  ]);
}

/** `scarb-tune --explain`: shows which functions the felts of each class come from. */
export async function explain(session: Session): Promise<number> {
  const { options } = session;
  await openOutput(options.out);
  const chosenTools = { sierraCompiler: await findSierraCompiler(session) };
  // No test is run, so snforge need not be installed.
  const { explained, code } = await inRun(
    { ...session, chosenTools, options: { ...options, sizeOnly: true } },
    0,
    explainProject,
  );

  const files = new Map<string, string | Buffer>([
    ['explain.json', toJson(explained)],
    ['explain.md', explainMarkdown(explained)],
    ['explain.html', explainPage(explained, code.map(callChainsOf))],
    ...(options.chart ? await treemaps(explained) : []),
  ]);
  for (const [name, content] of files) await writeWhole(join(options.out, name), content);
  await session.print((screen) => renderExplained(explained, options.format, screen));
  session.emit({ kind: 'progress', text: `Saved ${listed([...files.keys()])} in ${options.out}` });
  return EXIT.done;
}
