import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { unique } from '../../core/lists.ts';
import { exitedWith } from '../../process/run.ts';
import { linesOf, type Repository } from './repository.ts';

/** Runs `git rev-parse --verify`. Returns undefined if the clone has no such revision. */
async function verify(repository: Repository, revision: string, ...flags: string[]) {
  const args = ['rev-parse', '--verify', '--quiet', ...flags, '--end-of-options', revision];
  // A revision such as `@{upstream}` is missing with an error, which `ask` would throw.
  if (!revision.includes('@{')) return repository.ask(...args);
  const finished = await repository.attempt(args);
  return exitedWith(finished, 0) ? finished.data.trimEnd() : undefined;
}

export const commitOf = (repository: Repository, revision: string): Promise<string | undefined> =>
  verify(repository, `${revision}^{commit}`);

/** Such as `refs/remotes/origin/main` for `origin/main`. Empty for a commit id. */
export const fullNameOf = (repository: Repository, name: string): Promise<string | undefined> =>
  verify(repository, name, '--symbolic-full-name');

/** The names of the remotes, with `origin` first. */
export async function remotesOf(repository: Repository): Promise<string[]> {
  const remotes = linesOf(await repository.run(['remote']));
  return remotes.includes('origin') ? unique(['origin', ...remotes]) : remotes;
}

/** The commit that a user's ref names. A CI checkout has no local branches, so a remote's are tried too. */
export async function findCommit(repository: Repository, ref: string): Promise<string | undefined> {
  let commit = await commitOf(repository, ref);
  for (const remote of commit ? [] : await remotesOf(repository))
    commit ??= await commitOf(
      repository,
      `refs/remotes/${remote}/${ref.replace(/^refs\/heads\//, '')}`,
    );
  return commit;
}

/** The commit ids in a file of the `.git` folder. */
async function commitsIn(repository: Repository, name: string): Promise<string[]> {
  const listed = await repository.run(['rev-parse', '--git-path', name]);
  const path = resolve(repository.root, listed.trimEnd());
  return existsSync(path) ? linesOf(readFileSync(path, 'utf8')) : [];
}

/** The commits whose parents a shallow clone hides. A full clone has none. */
export const shallowCommits = (repository: Repository): Promise<string[]> =>
  commitsIn(repository, 'shallow');

/** The commits that the working tree is based on: HEAD, and during a merge the merged ones too. */
export async function headsOf(repository: Repository): Promise<string[]> {
  const head = await commitOf(repository, 'HEAD');
  // A pre-merge-commit hook runs before MERGE_HEAD is written, and gets these variables instead.
  const announced = Object.keys(repository.env).flatMap(
    (name) => /^GITHEAD_([\da-f]{40,64})$/.exec(name)?.[1] ?? [],
  );
  const merged = await commitsIn(repository, 'MERGE_HEAD');
  for (const id of announced) if (await commitOf(repository, id)) merged.push(id);
  return head ? unique([head, ...merged]) : [];
}

/** The real parents of a commit, even if a shallow clone hides them. */
export async function parentsOf(repository: Repository, commit: string): Promise<string[]> {
  const [header = ''] = (await repository.run(['cat-file', 'commit', commit])).split('\n\n');
  return header.match(/(?<=^parent )\w+/gm) ?? [];
}

/** The commits in a range, as `git rev-list` takes it, at which a shallow clone's history stops. */
export async function historyEnds(repository: Repository, range: readonly string[]) {
  const shallow = new Set(await shallowCommits(repository));
  if (shallow.size === 0) return [];
  const ends: string[] = [];
  for (const commit of linesOf(
    await repository.run(['rev-list', '--max-parents=0', ...range, '--']),
  ))
    if (shallow.has(commit) && (await parentsOf(repository, commit)).length > 0) ends.push(commit);
  return ends;
}

export interface MergeBase {
  /** Undefined if the clone shows no common commit. */
  readonly commit: string | undefined;
  /** False if the history that a shallow clone hides could give another answer. */
  readonly isCertain: boolean;
}

/** Where the working tree, which is based on `heads`, branched from `tip`. */
export async function mergeBase(
  repository: Repository,
  tip: string,
  heads: readonly string[],
): Promise<MergeBase> {
  const bases = linesOf(await repository.ask('merge-base', '--all', tip, ...heads));
  const [commit] = bases;
  if (commit === tip || heads.every((head) => head === commit)) return { commit, isCertain: true };
  // A newer common commit can hide behind any line of history that ends before it reaches a base.
  const ends = await historyEnds(repository, [tip, ...heads, ...bases.map((base) => `^${base}`)]);
  return { commit, isCertain: ends.length === 0 };
}
