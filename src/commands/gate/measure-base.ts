import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { machineError, TuneError } from '../../core/errors.ts';
import { acceptedBy, acceptsAll } from '../../core/gate/accept.ts';
import { withTests } from '../../core/gate/baseline.ts';
import type { Side } from '../../core/gate/compare.ts';
import { type Base, type BaseCommit, shortCommit } from '../../core/gate/revision.ts';
import type { Growth } from '../../core/gate/verdict.ts';
import type { Breach } from '../../core/limits.ts';
import { among } from '../../core/lists.ts';
import { type Invocation, type Options, repeatWith } from '../../core/options.ts';
import { listed, shellLine } from '../../core/text.ts';
import { growthOf, measureWithFunctions } from '../../measure/gate/growth.ts';
import { haveSameInputs } from '../../measure/gate/same-inputs.ts';
import { breachesOf, type MeasuredSide, sideOf } from '../../measure/gate/side.ts';
import { suiteOf } from '../../measure/measurer/current.ts';
import type { Run } from '../../measure/run.ts';
import { MANIFEST } from '../../toolchain/manifest/read.ts';
import { isPartition } from '../../toolchain/snforge/commands.ts';
import { currentError, requireCurrent } from '../current-failure.ts';
import type { Session } from '../session.ts';
import type { BaseFiles } from './base-files.ts';
import { inBaseRun, toolsOfBase } from './base-run.ts';
import { needsTests } from './measure-head.ts';

/** What the head is compared with: a commit, or a baseline file. */
export interface BaseSide extends Side {
  /** Null for a baseline file. */
  readonly commit: Base | null;
  /** The limits that it breaks, by the head's settings. */
  readonly breaches: readonly Breach[];
  readonly grown: Growth[];
  /** The base has the inputs of the head, and was not measured. */
  readonly sameInputs: boolean;
  readonly warnings: readonly string[];
}

/** The head, while it is being measured. */
export interface RunningHead {
  readonly run: Run;
  /** Starts to measure the head, unless that has begun. */
  readonly side: () => Promise<MeasuredSide>;
  /** The same, without its tests. */
  readonly classes: () => Promise<MeasuredSide>;
}

/** The base's tests may fail, since a pull request can repair them. But only a fault of the project counts. */
export async function measureBaseSide(
  run: Run,
  head: Omit<RunningHead, 'classes'>,
): Promise<MeasuredSide> {
  const ofHead = head.side();
  // With the same inputs, the base finds the head's results in the cache.
  if (run.cache.inputs === head.run.cache.inputs) await ofHead;
  // A new test moves the others to other partitions, so the head's partition is named test by test.
  const except = run.options.snforgeFlags.some(isPartition)
    ? (await ofHead).suite.unselected
    : undefined;

  const tests = { skipFailing: true, except };
  const current = requireCurrent(run, await measureWithFunctions(run, tests));
  const outcome = await current.tests;
  if (!outcome.ok) {
    const { blame } = outcome.failure;
    if (blame === 'machine' || (blame === 'unknown' && (await ofHead).suite.tests.length > 0))
      throw currentError(run, outcome.failure);
  }
  return sideOf(run, current, await suiteOf(current));
}

/** Those of the other side's tests whose node did not answer for `side`, unless they are accepted. */
export function withoutNode(
  { suite }: MeasuredSide,
  tests: readonly { name: string }[],
  options: Options,
): string[] {
  const [isUnreachable, isAccepted] = [among(suite.unreachableForks), acceptedBy(options)];
  return tests.map(({ name }) => name).filter((name) => isUnreachable(name) && !isAccepted(name));
}

/** A node that answered for the head, and not for the base, would let those tests pass uncompared. */
function requireForks({ options }: Run, base: MeasuredSide, head: MeasuredSide): void {
  const lost = withoutNode(base, head.suite.tests, options);
  if (lost.length === 0) return;
  throw machineError(
    `The base has no gas for ${listed(lost)}, because the node of its fork did not answer.`,
    `Run again. If this change replaces that node: \`${repeatWith(options, '--accept', lost.join())}\``,
  );
}

function sinceCommand(
  { commandLine }: Invocation,
  { flag, missingCommits }: BaseCommit,
): string | null {
  if (flag === 'since' || missingCommits === 0) return null;
  return shellLine(commandLine.map((word) => word.replace(/^--against(?==|$)/, '--since')));
}

function describeBase(
  { project, options }: Session,
  files: BaseFiles,
  missingTools: string[],
): Base {
  const ignored = listed(files.ignoredSources.map((path) => relative(project.root, path)));
  return {
    ...files.commit,
    since: sinceCommand(options, files.commit),
    missingTools,
    notes: ignored ? [`Git ignores ${ignored}, so the base was built with today's version.`] : [],
    workspace: relative(files.repository, project.root) || '.',
  };
}

/** Says that an error is the base's, in the paths of the user's checkout. */
function baseError(
  { options }: Session,
  files: BaseFiles,
  base: Base,
  error: TuneError,
): TuneError {
  const own = (text: string): string => text.replaceAll(files.prefix, '');
  const cause = [
    `The base, ${shortCommit(base)}, cannot be measured.`,
    own(error.message),
    ...base.missingTools,
  ].join(' ');
  if (error.code === 'machine')
    return new TuneError(error.code, cause, error.fix, own(error.quote));
  const fix = `If this change repairs the base, check the limits alone with \`${repeatWith(options, '--accept', 'all')}\`.`;
  return new TuneError(error.code, cause, fix, own(error.quote));
}

/** Measures the project as it stood at the base commit, beside the head. */
export async function measureBase(
  session: Session,
  head: RunningHead,
  files: BaseFiles,
): Promise<BaseSide> {
  const { project, options, emit } = session;
  const { tools, missing } = await toolsOfBase(head.run, files);
  const commit = describeBase(session, files, missing);
  const { warnings } = files;
  async function emptyBase(note: string): Promise<BaseSide> {
    const ofHead = await head.side();
    return {
      ...ofHead,
      baseline: { ...withTests(ofHead.baseline, []), contracts: [] },
      whyNotMeasured: () => undefined,
      commit: { ...commit, notes: [note] },
      breaches: [],
      grown: [],
      sameInputs: false,
      warnings,
    };
  }
  if (!existsSync(join(files.folder, MANIFEST)))
    return emptyBase(`The base has no ${MANIFEST} in ${project.folder}, so every entry is new.`);

  emit({ kind: 'progress', text: `Measuring the base, ${shortCommit(commit)}` });
  let base: MeasuredSide | undefined;
  try {
    base = await inBaseRun(session, head.run, { files, tools }, async (run) =>
      !needsTests(options) && haveSameInputs(run, head.run)
        ? undefined
        : measureBaseSide(run, head),
    );
  } catch (error) {
    if (!(error instanceof TuneError)) throw error;
    const described = baseError(session, files, commit, error);
    if (error.code === 'machine' || !acceptsAll(options)) throw described;
    return emptyBase(described.message);
  }
  if (!base) {
    const same = await head.classes();
    return {
      ...same,
      commit,
      breaches: breachesOf(same, options),
      grown: [],
      sameInputs: true,
      warnings,
    };
  }
  const ofHead = await head.side();
  requireForks(head.run, base, ofHead);
  const grown = await growthOf(base, ofHead, head.run);
  return {
    ...base,
    commit,
    breaches: breachesOf(base, options),
    grown,
    sameInputs: false,
    warnings,
  };
}
