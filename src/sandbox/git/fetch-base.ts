import { measureError, TuneError } from '../../core/errors.ts';
import type { Revision } from '../../core/gate/revision.ts';
import { unique } from '../../core/lists.ts';
import { fetchFrom, tryFetch } from './fetch.ts';
import {
  commitOf,
  findCommit,
  fullNameOf,
  headsOf,
  historyEnds,
  mergeBase,
  remotesOf,
  shallowCommits,
} from './history.ts';
import { findRemoteRef, meaningsOn, remoteBranchOf, type RemoteRef } from './remote-refs.ts';
import { linesOf, type Repository } from './repository.ts';

/** How many more commits each round fetches. The last is git's own value for all of the history. */
const DEPTHS = [50, 1000, 2 ** 31 - 1];

const COMMIT_ID = /^[\da-f]{40}([\da-f]{24})?$/;
const SHORT_COMMIT_ID = /^[\da-f]{4,}$/;

/** A clone, as it was before anything was fetched. */
interface Clone {
  readonly repository: Repository;
  readonly remotes: readonly string[];
  readonly shallow: ReadonlySet<string>;
  /** All commits of a shallow clone. Empty for a full clone. */
  readonly commits: ReadonlySet<string>;
}

async function describeClone(repository: Repository): Promise<Clone> {
  const shallow = new Set(await shallowCommits(repository));
  const commits = shallow.size > 0 ? linesOf(await repository.run(['rev-list', '--all'])) : [];
  return { repository, remotes: await remotesOf(repository), shallow, commits: new Set(commits) };
}

/** A shallow clone gets a new commit without its history. A depth would cut the history of an old one. */
const depthFor = ({ shallow, commits }: Clone, commit: string): string[] =>
  shallow.size > 0 && !commits.has(commit) ? ['--depth=1'] : [];

/** Fetches the first of `candidates` that exists, and returns its remote. */
async function fetchRef(clone: Clone, name: string, candidates: readonly RemoteRef[]) {
  const { repository } = clone;
  const found = await findRemoteRef(repository, name, candidates);
  if (!found) return undefined;
  const old = await commitOf(repository, found.target);
  if (old !== found.commit) {
    await fetchFrom(repository, [found.remote], {
      what: name,
      flags: old ? [] : depthFor(clone, found.commit),
      wanted: [`+${found.source}:${found.target}`],
    });
  }
  return found.remote;
}

/** Brings a name up to date, unless it is the user's own. Returns its remote, if it has one. */
async function fetchName(clone: Clone, name: string, warn: (text: string) => void) {
  const { repository, remotes } = clone;
  if (COMMIT_ID.test(name)) {
    const request = { what: `the commit ${name}`, flags: depthFor(clone, name), wanted: [name] };
    if (!(await commitOf(repository, name))) await fetchFrom(repository, remotes, request);
    return undefined;
  }
  const local = await fullNameOf(repository, name);
  const branch =
    local?.startsWith('refs/remotes/') === false
      ? undefined
      : remoteBranchOf(local ?? name, remotes);
  const meanings = branch ? [branch] : remotes.flatMap((one) => meaningsOn(one, local ?? name));

  if (local?.startsWith('refs/tags/') && repository.env.CI) {
    // A runner's tag is a copy, which an earlier job may have left. Tags seldom move, so it may still serve.
    return fetchRef(clone, name, meanings).catch((error: unknown) => {
      if (!(error instanceof TuneError)) throw error;
      warn(`${error.message} This clone's tag is used.`);
      return undefined;
    });
  }
  if (local !== undefined && !branch && !/^refs\/(pull|merge-requests)\//.test(local))
    return undefined;

  const remote = await fetchRef(clone, name, meanings);
  if (remote || SHORT_COMMIT_ID.test(name)) return remote;
  const where = unique(meanings.map((meaning) => meaning.remote)).join(' or ');
  if (await findCommit(repository, name)) {
    throw measureError(
      `"${name}" no longer exists on ${where}, so this clone's copy of it is out of date.`,
      'Name a branch that exists.',
    );
  }
  throw new TuneError(
    'no-base',
    `There is no git revision "${name}" in this clone${where && `, or on ${where}`}.`,
    'Check its name.',
  );
}

/** Fetches `depth` more commits behind each of `ends`. */
async function deepen(
  repository: Repository,
  remotes: readonly string[],
  ends: readonly string[],
  depth: number,
): Promise<TuneError | undefined> {
  const what = 'more history';
  const error = await tryFetch(repository, remotes, {
    what,
    flags: [`--depth=${depth}`],
    wanted: ends,
  });
  if (!error) return undefined;
  // Some servers refuse commit ids, and the commits of a fork's clone can be on two remotes.
  const request = {
    what,
    flags: [depth === DEPTHS.at(-1) ? `--depth=${depth}` : `--deepen=${depth}`],
    wanted: [],
  };
  let isDeeper = false;
  for (const remote of remotes)
    if (!(await tryFetch(repository, [remote], request))) isDeeper = true;
  return isDeeper ? undefined : error;
}

/**
 * Fetches the revision afresh, and deepens a shallow clone until the merge base is certain.
 * A failed fetch throws, unless the comparison does not depend on it.
 */
export async function fetchBase(
  repository: Repository,
  { flag, ref }: Revision,
  warn: (text: string) => void,
): Promise<void> {
  const clone = await describeClone(repository);
  const name = ref.replace(/[~^].*/, '');
  const remote = await fetchName(clone, name, warn);
  if (clone.shallow.size === 0) return;

  const remotes = unique([...(remote ? [remote] : []), ...clone.remotes]);
  const [heads, tip] = [await headsOf(repository), await findCommit(repository, name)];
  if (heads.length === 0) return;
  for (const [round, depth] of DEPTHS.entries()) {
    // Git puts the new end wherever the depth runs out, even inside history that the clone had.
    const cuts = (await shallowCommits(repository)).filter(
      (commit) => clone.commits.has(commit) && !clone.shallow.has(commit),
    );
    const commit = await findCommit(repository, ref);
    const isCertain = commit && (await mergeBase(repository, commit, heads)).isCertain;
    // --against uses the history only to say whether HEAD is behind.
    const isOptional = commit && flag === 'against' && cuts.length === 0;
    if ((isCertain && cuts.length === 0) || (isOptional && round > 0)) return;

    const ends = unique([...cuts, ...(await historyEnds(repository, [...heads, tip ?? 'HEAD']))]);
    const error = ends.length > 0 && (await deepen(repository, remotes, ends, depth));
    if (error && !isOptional) throw error;
  }
}
