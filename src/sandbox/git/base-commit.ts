import { usageError } from '../../core/errors.ts';
import type { BaseCommit, Revision } from '../../core/gate/revision.ts';
import { unique } from '../../core/lists.ts';
import { shellLine } from '../../core/text.ts';
import { commitOf, isShallow, type Repository } from './repository.ts';

/** A CI checkout has the remote's branches, and no local ones. */
const findCommit = async (repository: Repository, ref: string): Promise<string | undefined> =>
  (await commitOf(repository, ref)) ?? commitOf(repository, `origin/${ref}`);

const mergeBase = (repository: Repository, commit: string): Promise<string | undefined> =>
  repository.ask('merge-base', commit, 'HEAD');

const fetchCommand = ({ flag, ref }: Revision): string =>
  shellLine(['scarb-tune', 'setup', `--${flag}`, ref]);

/** How many commits of `commit` HEAD lacks. Null where a shallow clone hides that. */
async function commitsMissing(repository: Repository, commit: string): Promise<number | null> {
  if ((await isShallow(repository)) && !(await mergeBase(repository, commit))) {
    // A commit names its parents even where they were not fetched.
    const head = await repository.ask('cat-file', 'commit', 'HEAD');
    return head?.includes(`\nparent ${commit}\n`) ? 0 : null;
  }
  return Number((await repository.ask('rev-list', '--count', `HEAD..${commit}`)) ?? 0);
}

/** The commit that the gate compares with. */
export async function findBaseCommit(
  repository: Repository,
  revision: Revision,
): Promise<BaseCommit> {
  const { flag, ref } = revision;
  const named = await findCommit(repository, ref);
  if (!named) {
    throw usageError(
      `There is no git revision "${ref}".`,
      `Check its name. If this clone lacks it, fetch it with \`${fetchCommand(revision)}\`.`,
    );
  }
  const commit = flag === 'since' ? await mergeBase(repository, named) : named;
  if (!commit && (await isShallow(repository))) {
    throw usageError(
      `This clone is shallow, and lacks the commit at which HEAD branched from ${ref}.`,
      `Fetch enough history with \`${fetchCommand(revision)}\`, or all of it with \`git fetch --unshallow\`.`,
    );
  }
  if (!commit) {
    throw usageError(
      `HEAD and ${ref} have no commit in common.`,
      'Name the branch that this one started from, or use --against.',
    );
  }
  return {
    ...revision,
    commit,
    subject:
      (await repository.ask('log', '-1', '--no-show-signature', '--format=%s', commit)) ?? '',
    missingCommits: await commitsMissing(repository, commit),
  };
}

/** The ways in which a name can stand for something on the remote. */
function refspecsOf(name: string): string[] {
  if (/^[\da-f]{40}([\da-f]{24})?$/.test(name)) return [name];
  const branch = name.replace(/^(refs\/remotes\/)?origin\//, '');
  if (branch.startsWith('refs/')) return [`${branch}:${branch}`];
  return [
    `+refs/heads/${branch}:refs/remotes/origin/${branch}`,
    `refs/tags/${branch}:refs/tags/${branch}`,
  ];
}

/** The last is git's own value for all of the history. */
const DEPTHS = [50, 1000, 2 ** 31 - 1];

/** Fetches the revision if the clone lacks it, and the history that leads from it to HEAD. */
export async function fetchBase(repository: Repository, { flag, ref }: Revision): Promise<void> {
  const fetch = async (...args: string[]): Promise<boolean> =>
    (await repository.ask('fetch', '--quiet', '--no-tags', '--no-recurse-submodules', ...args)) !==
    undefined;
  const name = ref.replace(/[~^].*/, '');
  const isName = (await repository.ask('check-ref-format', '--allow-onelevel', name)) !== undefined;
  if (!isName || name.startsWith('+')) return;

  const depth = (await isShallow(repository)) ? ['--depth=1'] : [];
  for (const refspec of refspecsOf(name))
    if (!(await findCommit(repository, name))) await fetch(...depth, 'origin', refspec);

  const tips = [await commitOf(repository, 'HEAD'), await findCommit(repository, name)];
  for (const [round, commits] of DEPTHS.entries()) {
    if (tips.includes(undefined) || !(await isShallow(repository))) return;
    const commit = await findCommit(repository, ref);
    // --against uses the history only to say whether HEAD is behind.
    if (commit && ((await mergeBase(repository, commit)) || (flag === 'against' && round > 0)))
      return;
    // The remote may not have a HEAD that was committed here.
    if (!(await fetch(`--depth=${commits}`, 'origin', ...unique(tips.map(String)))))
      await fetch(`--deepen=${commits}`, 'origin');
  }
}
