import { relative } from 'node:path';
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
import { growthOf } from '../../measure/gate/growth.ts';
import { breachesOf, type MeasuredSide } from '../../measure/gate/side.ts';
import type { Run } from '../../measure/run.ts';
import { MANIFEST } from '../../toolchain/manifest/read.ts';
import type { BaseFiles } from './base-files.ts';
import type { Sides } from './measure-sides.ts';

/** What the head is compared with: a commit, or a baseline file. */
export interface BaseSide extends Side {
  /** Null for a baseline file. */
  readonly commit: Base | null;
  /** The limits that the base breaks, by the head's settings. */
  readonly breaches: readonly Breach[];
  readonly grown: Growth[];
  /** The base has the inputs of the head, and was not measured. */
  readonly sameInputs: boolean;
  readonly warnings: readonly string[];
}

/** The names of the other side's tests whose node did not answer for this side, unless they are accepted. */
export function withoutNode(
  { suite }: MeasuredSide,
  tests: readonly { name: string }[],
  options: Options,
): string[] {
  const [isUnreachable, isAccepted] = [among(suite.unreachableForks), acceptedBy(options)];
  return tests.map(({ name }) => name).filter((name) => isUnreachable(name) && !isAccepted(name));
}

/** A node that answered for the head, and not for the base, would let those tests pass uncompared. */
function requireForks(options: Options, base: MeasuredSide, head: MeasuredSide): void {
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

function describeBase({ project, options }: Run, files: BaseFiles, missingTools: string[]): Base {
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
function baseError(options: Options, files: BaseFiles, base: Base, error: TuneError): TuneError {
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

/** Makes what came of the base into the side that the head is compared with. Throws if there is none. */
export async function baseSideOf(
  headRun: Run,
  { head, base }: Sides,
  files: BaseFiles,
  missingTools: string[],
): Promise<BaseSide> {
  const { project, options } = headRun;
  const commit = describeBase(headRun, files, missingTools);
  const common = { commit, breaches: [], grown: [], sameInputs: false, warnings: files.warnings };
  const emptyBase = (note: string): BaseSide => ({
    ...head,
    ...common,
    baseline: { ...withTests(head.baseline, []), contracts: [] },
    whyNotMeasured: () => undefined,
    commit: { ...commit, notes: [note] },
  });
  function failedBase(error: TuneError): BaseSide {
    const described = baseError(options, files, commit, error);
    if (error.code === 'machine' || !acceptsAll(options)) throw described;
    return emptyBase(described.message);
  }

  switch (base.kind) {
    case 'no project':
      return emptyBase(`The base has no ${MANIFEST} in ${project.folder}, so every entry is new.`);
    case 'failed':
      return failedBase(base.error);
    case 'same inputs':
      return { ...head, ...common, breaches: breachesOf(head, options), sameInputs: true };
    case 'measured': {
      const { side, unexplained } = base;
      if (unexplained && head.suite.tests.length > 0) return failedBase(unexplained);
      requireForks(options, side, head);
      const grown = await growthOf(side, head, headRun);
      return { ...side, ...common, breaches: breachesOf(side, options), grown };
    }
  }
}
