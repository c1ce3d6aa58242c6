import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { TuneError } from '../core/errors.ts';
import { grownFunctions } from '../core/explain/differences.ts';
import { classRowsOf } from '../core/explain/rows.ts';
import { acceptsAll, type Side } from '../core/gate/compare.ts';
import type { Growth } from '../core/gate/gate.ts';
import { type Base, type BaseCommit, type Revision, shortCommit } from '../core/gate/revision.ts';
import { type Invocation, type Options, repeatWith } from '../core/options.ts';
import { OUTPUT_FILES } from '../core/report.ts';
import { listed, shellLine } from '../core/text.ts';
import { atStrategy } from '../core/variant.ts';
import { createTemp, remove } from '../files/temp.ts';
import { allMembers, measureCurrent } from '../measure/current.ts';
import { measureFunctions } from '../measure/explain.ts';
import { type MeasuredSide, sideOf } from '../measure/gate-side.ts';
import { classesNamed } from '../measure/measure.ts';
import type { Run } from '../measure/run.ts';
import { fetchBase, findBaseCommit } from '../sandbox/git/base-commit.ts';
import { type Checkout, checkOut } from '../sandbox/git/check-out.ts';
import { openRepository } from '../sandbox/git/repository.ts';
import { tryTool } from '../toolchain/install/needs.ts';
import { MANIFEST } from '../toolchain/manifest/read.ts';
import { findToolPin, type Tools } from '../toolchain/open-tool.ts';
import { openProject, type Project } from '../toolchain/scarb/project.ts';
import { isPartition } from '../toolchain/snforge/commands.ts';
import { PROGRAMS } from '../toolchain/tools.ts';
import { type Context, inRun, type Session } from './session.ts';

/** What the project is compared with. */
export interface Before extends Side {
  readonly base: Base | null;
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

/** The tools that the base pins. Where it pins none, or one that is not here, today's is used. */
async function toolsOfBase({ project, options, runner, env, signal }: Run, files: Checkout) {
  const controls = { signal, timeoutSeconds: options.timeoutSeconds };
  const today = {
    scarb: project.scarb,
    snforge: runner?.snforge,
    sierraCompiler: runner?.sierraCompiler,
  };
  const tools: Tools = {};
  const missing: string[] = [];
  for (const program of ['scarb', 'snforge', 'sierraCompiler'] as const) {
    if (!today[program]) continue;
    const { version, note, missesPin } = today[program];
    const pin = await findToolPin(program, files.folder, env);
    const pinned = pin && (await tryTool(program, files.folder, env, controls));
    const isFound = pinned !== undefined && !pinned.missesPin;
    tools[program] = { ...(isFound ? pinned : today[program]), note: undefined };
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

/** Today's settings, as far as the base has what they name. */
function optionsOfBase(
  old: Project,
  { project, options }: Pick<Run, 'project' | 'options'>,
  seed: string,
): Options {
  const isUnselected = (member: string): boolean =>
    allMembers(project).includes(member) && !options.packages.includes(member);
  return {
    ...options,
    seed,
    packages: allMembers(old).filter((name) => !isUnselected(name)),
    // A new test moves the others to other partitions, so today's partition is named test by test.
    snforgeFlags: options.snforgeFlags.filter((flag) => !isPartition(flag)),
    skipFailing: true,
    lenientExempt: true,
    scriptFlags: [],
    out: join(options.out, OUTPUT_FILES.logs, 'against'),
  };
}

/** In each class that has grown, the functions that have. */
async function growthOf(
  runs: { then: Run; now: Run },
  before: MeasuredSide,
  today: MeasuredSide,
): Promise<Growth[]> {
  const larger = today.baseline.contracts
    .filter((size) =>
      before.baseline.contracts.some(
        ({ path, casmFelts }) => path === size.path && casmFelts < size.casmFelts,
      ),
    )
    .map(({ path }) => path);
  if (larger.length === 0) return [];
  const explained = async (run: Run, { classes }: MeasuredSide) => {
    const variant = atStrategy(run.conditions.current);
    const { code = [] } = await measureFunctions(run, variant, classesNamed(classes, larger));
    return code.map(classRowsOf);
  };
  const [old, current] = await Promise.all([
    explained(runs.then, before),
    explained(runs.now, today),
  ]);
  return current.flatMap((explanation) => {
    const earlier = old.find(({ path }) => path === explanation.path);
    return earlier
      ? { contract: explanation.path, functions: grownFunctions(earlier, explanation) }
      : [];
  });
}

async function measureFiles(
  session: Session,
  now: Run,
  today: MeasuredSide,
  files: Checkout,
  tools: Tools,
) {
  const controls = { signal: session.signal, timeoutSeconds: now.options.timeoutSeconds };
  const project = await openProject(files.folder, undefined, session.env, controls, tools.scarb);
  const options = optionsOfBase(project, now, now.seed);
  return inRun({ ...session, project, options, chosenTools: tools }, 0, async (then) => {
    const needs = { entryPoints: false, except: today.suite.unselected, testsMayFail: true };
    const side = await sideOf(then, await measureCurrent(then, needs));
    return { ...side, grown: await growthOf({ then, now }, side, today) };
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
  now: Run,
  today: MeasuredSide,
  commit: BaseCommit,
  files: Checkout,
): Promise<Before> {
  const { project, options, emit } = session;
  const { tools, missing } = await toolsOfBase(now, files);
  const ignored = listed(files.ignoredSources.map((path) => relative(project.root, path)));
  const notes = ignored
    ? [`Git ignores ${ignored}, so the base was built with today's version.`]
    : [];
  const base = { ...commit, since: sinceCommand(options, commit), missingTools: missing, notes };
  const withoutBase = (note: string): Before => ({
    baseline: { ...today.baseline, contracts: [], tests: [] },
    whyNotMeasured: () => undefined,
    grown: [],
    base: { ...base, notes: [note] },
  });
  if (!existsSync(join(files.folder, MANIFEST)))
    return withoutBase(`The base has no ${MANIFEST} in ${project.folder}, so every entry is new.`);

  emit({ kind: 'progress', text: `Measuring the base, ${shortCommit(commit)}` });
  try {
    return { ...(await measureFiles(session, now, today, files, tools)), base };
  } catch (error) {
    if (!(error instanceof TuneError)) throw error;
    const own = (text: string): string => text.replaceAll(files.prefix, '');
    const cause = [
      `The base, ${shortCommit(commit)}, cannot be measured.`,
      own(error.message),
      ...missing,
    ].join(' ');
    if (acceptsAll(options)) return withoutBase(cause);
    const fix = `If this change repairs the base, check the limits alone with \`${repeatWith(options, '--accept', 'all')}\`.`;
    throw new TuneError(error.exitCode, cause, fix, own(error.quote));
  }
}
