import { exitedWith } from '../../process/run.ts';
import { fetchError } from './fetch.ts';
import { linesOf, type Repository } from './repository.ts';

/** A ref of a remote, and the ref of this clone that it is fetched into. */
export interface RemoteRef {
  readonly remote: string;
  readonly source: string;
  readonly target: string;
}

const branchOf = (remote: string, branch: string): RemoteRef => ({
  remote,
  source: branch === 'HEAD' ? branch : `refs/heads/${branch}`,
  target: `refs/remotes/${remote}/${branch}`,
});

/** The branch that a name such as `upstream/main` stands for. A remote's name can hold slashes too. */
export function remoteBranchOf(name: string, remotes: readonly string[]): RemoteRef | undefined {
  const short = name.replace(/^(refs\/)?remotes\//, '');
  const [remote] = remotes
    .filter((one) => `${short}/`.startsWith(`${one}/`))
    .sort((a, b) => b.length - a.length);
  return remote === undefined
    ? undefined
    : branchOf(remote, short.slice(remote.length + 1) || 'HEAD');
}

/** What a name without a remote, such as `main` or `v1.2.0`, can stand for on one remote. */
export function meaningsOn(remote: string, name: string): RemoteRef[] {
  const same = (ref: string): RemoteRef => ({ remote, source: ref, target: ref });
  if (name.startsWith('refs/heads/')) return [branchOf(remote, name.slice('refs/heads/'.length))];
  if (name.startsWith('refs/')) return [same(name)];
  return [branchOf(remote, name), same(`refs/tags/${name.replace(/^tags\//, '')}`)];
}

/** Asks the remotes for the first of `candidates` that exists, and for the commit that it is at. */
export async function findRemoteRef(
  repository: Repository,
  name: string,
  candidates: readonly RemoteRef[],
): Promise<(RemoteRef & { commit: string }) | undefined> {
  for (const candidate of candidates) {
    const { remote, source } = candidate;
    const peeled = `${source}^{}`;
    const listed = await repository.attempt(['ls-remote', '--', remote, source, peeled]);
    if (!exitedWith(listed, 0)) throw fetchError(name, remote, listed);
    const refs = linesOf(listed.data).map((line) => line.split('\t'));
    const idOf = (ref: string): string | undefined => refs.find(([, other]) => other === ref)?.[0];
    const commit = idOf(peeled) ?? idOf(source);
    if (commit) return { ...candidate, commit };
  }
  return undefined;
}
