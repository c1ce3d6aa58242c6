import { join } from 'node:path';
import { TuneError } from '../../core/errors.ts';
import type { Emit } from '../../core/events.ts';
import { OUTPUT_FILES } from '../../core/report.ts';
import type { Run, RunPlan } from '../../measure/run.ts';
import type { Checkout } from '../../sandbox/git/check-out.ts';
import { tryTool } from '../../toolchain/install/needs.ts';
import { findToolPin, type Tools } from '../../toolchain/open-tool.ts';
import { openProject, type Project } from '../../toolchain/scarb/project.ts';
import { PROGRAMS } from '../../toolchain/tools.ts';
import { inRunOf, type Session } from '../session.ts';

/** What an error calls the base. The sentence before it is "The base, COMMIT, cannot be measured." */
const BASE_SUBJECT = 'It';

/** The tools that the base pins. Where it pins none, or one that is not here, the head's is used. */
export async function toolsOfBase({ project, options, runner, env, signal }: Run, files: Checkout) {
  const controls = { signal, timeoutSeconds: options.timeoutSeconds };
  const ofHead = {
    scarb: project.scarb,
    snforge: runner?.snforge,
    sierraCompiler: runner?.sierraCompiler,
  };
  const tools: Tools = {};
  const missing: string[] = [];
  for (const program of ['scarb', 'snforge', 'sierraCompiler'] as const) {
    if (!ofHead[program]) continue;
    const { version, note, missesPin } = ofHead[program];
    const pin = await findToolPin(program, files.folder, env);
    const pinned = pin && (await tryTool(program, files.folder, env, controls));
    const isFound = pinned !== undefined && !pinned.missesPin;
    tools[program] = { ...(isFound ? pinned : ofHead[program]), note: undefined };
    if (missesPin && note) missing.push(note);
    if (pin && !isFound) {
      const statement = pin.statement.replace(files.prefix, '');
      missing.push(
        `In the base, ${statement}, which is not available. The base was measured with ${PROGRAMS[program].name} ${version}.`,
      );
    }
  }
  return { tools, missing };
}

/** The head's plan, as far as the base has the members that it names. */
function planOfBase(base: Project, head: Run, chosenTools: Tools): RunPlan {
  const isUnselected = (member: string): boolean =>
    head.project.members.some(({ name }) => name === member) && !head.packages.includes(member);
  return {
    variants: 0,
    packages: base.members.map(({ name }) => name).filter((name) => !isUnselected(name)),
    runsTests: head.runsTests,
    suiteInParts: head.suiteInParts,
    seed: head.seed,
    logRoot: head.logRoot && join(head.logRoot, OUTPUT_FILES.logs, 'against'),
    chosenTools,
    subject: BASE_SUBJECT,
    queue: head.sandbox.queue,
    memory: head.memory,
  };
}

/** Both sides report their jobs at the same time, so the base's get a name of their own. */
const namingBase =
  (emit: Emit): Emit =>
  (event) =>
    emit(
      'job' in event
        ? { ...event, job: { ...event.job, name: `the base's ${event.job.name}` } }
        : event,
    );

/**
 * Gives `use` a run of the base, which shares the machine with the head's run, or else the reason why the
 * base cannot be opened. Nothing else may run meanwhile, since Scarb can deadlock if it downloads beside
 * another Scarb.
 */
export async function inBaseRun<T>(
  session: Session,
  headRun: Run,
  { files, tools }: { files: Checkout; tools: Tools },
  use: (run: Run | TuneError) => Promise<T>,
): Promise<T> {
  const controls = { signal: session.signal, timeoutSeconds: session.options.timeoutSeconds };
  const progress = { isOpen: false };
  try {
    const project = await openProject(files.folder, undefined, session.env, controls, tools.scarb);
    const plan = { ...planOfBase(project, headRun, tools), checkoutPrefix: files.prefix };
    return await inRunOf(project, { ...session, emit: namingBase(session.emit) }, plan, (run) => {
      progress.isOpen = true;
      return use(run);
    });
  } catch (error) {
    if (progress.isOpen || !(error instanceof TuneError)) throw error;
    return use(error);
  }
}
