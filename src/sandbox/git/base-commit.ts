import { TuneError } from '../../core/errors.ts';
import type { BaseCommit, Revision } from '../../core/gate/revision.ts';
import { shellLine } from '../../core/text.ts';
import { findCommit, fullNameOf, headsOf, mergeBase, parentsOf } from './history.ts';
import type { Repository } from './repository.ts';

const fetchCommand = ({ flag, ref }: Revision): string =>
  shellLine(['scarb-tune', 'setup', `--${flag}`, ref]);

/** How many commits of `commit` the working tree lacks. Null where a shallow clone hides that. */
async function commitsMissing(
  repository: Repository,
  commit: string,
  heads: readonly string[],
): Promise<number | null> {
  if (heads.length === 0) return 0;
  if (!(await mergeBase(repository, commit, heads)).isCertain)
    return (await parentsOf(repository, 'HEAD')).includes(commit) ? 0 : null;
  return Number(await repository.run(['rev-list', '--count', commit, '--not', ...heads, '--']));
}

async function requireMergeBase(
  repository: Repository,
  revision: Revision,
  tip: string,
  heads: readonly string[],
): Promise<string> {
  const found = heads.length > 0 ? await mergeBase(repository, tip, heads) : undefined;
  if (found && !found.isCertain) {
    throw new TuneError(
      'no-base',
      `This clone is shallow, and has too little history to tell where HEAD branched from ${revision.ref}.`,
      `Fetch enough history with \`${fetchCommand(revision)}\`, or all of it with \`git fetch --unshallow\`.`,
    );
  }
  if (found?.commit) return found.commit;
  throw new TuneError(
    'no-base',
    `HEAD and ${revision.ref} have no commit in common.`,
    'Name the branch that this one started from, or use --against.',
  );
}

/** The commit that the gate compares with. */
export async function findBaseCommit(
  repository: Repository,
  revision: Revision,
): Promise<BaseCommit> {
  const named = await findCommit(repository, revision.ref);
  if (!named) {
    throw new TuneError(
      'no-base',
      `There is no git revision "${revision.ref}".`,
      `Check its name. If this clone lacks it, fetch it with \`${fetchCommand(revision)}\`.`,
    );
  }
  const heads = await headsOf(repository);
  const isMergeBase = revision.flag === 'since';
  const commit = isMergeBase ? await requireMergeBase(repository, revision, named, heads) : named;
  const subject = await repository.run([
    'log',
    '-1',
    '--no-show-signature',
    '--format=%s',
    commit,
    '--',
  ]);
  return {
    ...revision,
    commit,
    subject: subject.trimEnd(),
    missingCommits: isMergeBase ? 0 : await commitsMissing(repository, commit, heads),
  };
}

/** Whether no tracked file is edited, and no Cairo file is new. */
async function isClean(repository: Repository): Promise<boolean> {
  const edited = await repository.run(['--no-optional-locks', 'status', '--porcelain', '-uno']);
  return !edited && !(await repository.run(['ls-files', '-o', '--exclude-standard', '*.cairo']));
}

/** The upstream of a local branch, if HEAD left that upstream later than it left the branch. */
async function newerUpstream(repository: Repository, base: BaseCommit, heads: readonly string[]) {
  const branch = await fullNameOf(repository, base.ref);
  if (base.flag !== 'since' || !branch?.startsWith('refs/heads/')) return undefined;
  const upstream = await repository.ask('for-each-ref', '--format=%(upstream:short)', branch);
  const tip = upstream && (await findCommit(repository, upstream));
  const later = tip && (await mergeBase(repository, tip, heads)).commit;
  if (!later || later === base.commit) return undefined;
  const isLater = await repository.ask('merge-base', '--is-ancestor', base.commit, later);
  return isLater === undefined ? undefined : upstream;
}

/** Warnings for a base that is probably not the one that the user meant. */
export async function baseWarnings(repository: Repository, base: BaseCommit): Promise<string[]> {
  const heads = await headsOf(repository);
  if (heads.join() === base.commit && (await isClean(repository))) {
    return [
      'The base is HEAD itself and no file is edited, so the gate compared a commit with itself. To check the last commit, use --since HEAD^.',
    ];
  }
  const upstream = await newerUpstream(repository, base, heads);
  if (!upstream) return [];
  return [
    `Your ${base.ref} is behind ${upstream}, so other people's changes count as yours. Use --since ${upstream}.`,
  ];
}
