import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { measureError, TuneError } from '../../core/errors.ts';
import { acceptsAll, isAccepted, type Side } from '../../core/gate/compare.ts';
import type { Growth } from '../../core/gate/gate.ts';
import {
  type Base,
  type BaseCommit,
  type Revision,
  shortCommit,
} from '../../core/gate/revision.ts';
import { type Invocation, repeatWith } from '../../core/options.ts';
import { OUTPUT_FILES } from '../../core/report.ts';
import { listed, shellLine } from '../../core/text.ts';
import { createTemp, remove } from '../../files/temp.ts';
import { growthOf } from '../../measure/gate/growth.ts';
import { type MeasuredSide, sideOf } from '../../measure/gate/side.ts';
import { measureCurrent, suiteOf } from '../../measure/measurer/current.ts';
import type { Run, RunPlan } from '../../measure/run.ts';
import { fetchBase, findBaseCommit } from '../../sandbox/git/base-commit.ts';
import { type Checkout, checkOut } from '../../sandbox/git/check-out.ts';
import { openRepository } from '../../sandbox/git/repository.ts';
import { tryTool } from '../../toolchain/install/needs.ts';
import { MANIFEST } from '../../toolchain/manifest/read.ts';
import { findToolPin, type Tools } from '../../toolchain/open-tool.ts';
import { openProject, type Project } from '../../toolchain/scarb/project.ts';
import { PROGRAMS } from '../../toolchain/tools.ts';
import { currentError, requireCurrent } from '../current-failure.ts';
import { type Context, inRunOf, type Session } from '../session.ts';

/** What the project is compared with. */
export interface BaseSide extends Side {
  /** Null for a baseline file. */
  readonly commit: Base | null;
  readonly grown: Growth[];
}

/** Finds the commit and writes out its files, which last as long as `use`. */
export async function withBaseFiles<T>(
  { env, signal }: Pick<Context, 'env' | 'signal'>,
  {
    revision,
    folder,
    timeoutSeconds,
    mayFetch,
  }: { revision: Revision; folder: string; timeoutSeconds: number; mayFetch: boolean },
  use: (commit: BaseCommit, files: Checkout) => Promise<T>,
): Promise<T> {
  const repository = await openRepository(folder, env, { signal, timeoutSeconds });
  if (mayFetch) await fetchBase(repository, revision);
  const base = await findBaseCommit(repository, revision);
  const into = await createTemp(env.TMPDIR || tmpdir(), false);
  try {
    return await use(
      base,
      await checkOut(repository, { commit: base.commit, folder, into, mayFetch }),
    );
  } finally {
    remove(into);
  }
}

/** The tools that the base pins. Where it pins none, or one that is not here, the head's is used. */
async function toolsOfBase({ project, options, runner, env, signal }: Run, files: Checkout) {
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
    seed: head.seed,
    logRoot: join(head.logRoot, OUTPUT_FILES.logs, 'against'),
    chosenTools,
  };
}

/** The base's tests may fail, since a pull request can repair them. But only a fault of the project counts. */
export async function measureBaseSide(run: Run, head: MeasuredSide): Promise<MeasuredSide> {
  // A new test moves the others to other partitions, so the head's partition is named test by test.
  const tests = { skipFailing: true, except: head.suite.unselected };
  const current = requireCurrent(run, await measureCurrent(run, { tests }));
  const outcome = await current.tests;
  if (!outcome.ok) {
    const { blame } = outcome.failure;
    if (blame === 'machine' || (blame === 'unknown' && head.suite.tests.length > 0))
      throw currentError(run, outcome.failure);
  }
  return sideOf(run, current.classes, await suiteOf(current));
}

/** A node that answered for the head, and not for the base, would let those tests pass uncompared. */
function requireForks({ options }: Run, base: MeasuredSide, head: MeasuredSide): void {
  const lost = head.suite.tests
    .map(({ name }) => name)
    .filter((name) => base.suite.unreachableForks.includes(name))
    .filter((name) => !isAccepted(options, { kind: 'test', name }));
  if (lost.length === 0) return;
  throw measureError(
    `The base has no gas for ${listed(lost)}, because the node of its fork did not answer.`,
    `Run again. If this change replaces that node: \`${repeatWith(options, '--accept', lost.join())}\``,
  );
}

async function measureFiles(
  session: Session,
  headRun: Run,
  head: MeasuredSide,
  files: Checkout,
  tools: Tools,
) {
  const controls = { signal: session.signal, timeoutSeconds: session.options.timeoutSeconds };
  const project = await openProject(files.folder, undefined, session.env, controls, tools.scarb);
  return inRunOf(project, session, planOfBase(project, headRun, tools), async (run) => {
    const base = await measureBaseSide(run, head);
    return { ...base, grown: await growthOf({ base: run, head: headRun }, base, head) };
  });
}

function sinceCommand(
  { commandLine }: Invocation,
  { flag, missingCommits }: BaseCommit,
): string | null {
  if (flag === 'since' || missingCommits === 0) return null;
  return shellLine(commandLine.map((word) => word.replace(/^--against(?==|$)/, '--since')));
}

/** Measures the project as it stood at the base commit. */
export async function measureBase(
  session: Session,
  headRun: Run,
  head: MeasuredSide,
  commit: BaseCommit,
  files: Checkout,
): Promise<BaseSide> {
  const { project, options, emit } = session;
  const { tools, missing } = await toolsOfBase(headRun, files);
  const ignored = listed(files.ignoredSources.map((path) => relative(project.root, path)));
  const notes = ignored
    ? [`Git ignores ${ignored}, so the base was built with today's version.`]
    : [];
  const base = { ...commit, since: sinceCommand(options, commit), missingTools: missing, notes };
  const withoutBase = (note: string): BaseSide => ({
    baseline: { ...head.baseline, contracts: [], tests: [] },
    whyNotMeasured: () => undefined,
    grown: [],
    commit: { ...base, notes: [note] },
  });
  if (!existsSync(join(files.folder, MANIFEST)))
    return withoutBase(`The base has no ${MANIFEST} in ${project.folder}, so every entry is new.`);

  emit({ kind: 'progress', text: `Measuring the base, ${shortCommit(commit)}` });
  let side: Awaited<ReturnType<typeof measureFiles>>;
  try {
    side = await measureFiles(session, headRun, head, files, tools);
  } catch (error) {
    if (!(error instanceof TuneError)) throw error;
    const own = (text: string): string => text.replaceAll(files.prefix, '');
    const cause = [
      `The base, ${shortCommit(commit)}, cannot be measured.`,
      own(error.message),
      ...missing,
    ].join(' ');
    if (error instanceof TuneError && error.code === 'machine')
      throw new TuneError(error.code, cause, error.fix, own(error.quote));
    if (acceptsAll(options)) return withoutBase(cause);
    const fix = `If this change repairs the base, check the limits alone with \`${repeatWith(options, '--accept', 'all')}\`.`;
    throw new TuneError(error.code, cause, fix, own(error.quote));
  }
  requireForks(headRun, side, head);
  return { ...side, commit: base };
}
