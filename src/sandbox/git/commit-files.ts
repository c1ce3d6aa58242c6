import { mkdirSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { hashOf } from '../../files/hash.ts';
import { exitedWith } from '../../process/run.ts';
import { fetchError } from './fetch.ts';
import { fieldsOf, type Repository } from './repository.ts';

const KINDS: Readonly<Record<string, TrackedFile['kind']>> = {
  120000: 'link',
  160000: 'submodule',
};

export interface TrackedFile {
  readonly kind: 'file' | 'link' | 'submodule';
  readonly mode: string;
  readonly id: string;
  /** Absolute, as in the user's checkout. */
  readonly path: string;
}

/** The files of one commit of one repository, and how the user's checkout differs from them. */
export interface CommitFiles {
  readonly repository: Repository;
  readonly tracked: readonly TrackedFile[];
  /** The tracked paths that may differ in the user's checkout. */
  readonly changed: ReadonlySet<string>;
  /** Files and whole folders of the user's checkout that git ignores. */
  readonly ignored: readonly string[];
  /** Files and whole folders of the user's checkout that are neither tracked nor ignored. */
  readonly untracked: readonly string[];
  /** Prepares files for `write`. Returns the paths of those that go through a filter, such as LFS. */
  readonly stage: (files: readonly TrackedFile[]) => Promise<Set<string>>;
  readonly write: (files: readonly TrackedFile[]) => Promise<void>;
}

/** Returns a function that fetches missing files at once. A partial clone would fetch them one by one. */
async function blobFetcher(repository: Repository, commit: string) {
  const promisors = await repository.ask(
    'config',
    '--get-regexp',
    String.raw`^remote\..*\.promisor$`,
  );
  const remote = /^remote\.(.*)\.promisor true/m.exec(promisors ?? '')?.[1];
  const objects =
    remote &&
    (await repository.run(['rev-list', '--objects', '--no-walk', '--missing=print', commit]));
  const missing = new Set(objects?.match(/(?<=^\?)\w+/gm));
  return async (files: readonly TrackedFile[]): Promise<void> => {
    const ids = files.map(({ id }) => id).filter((id) => missing.delete(id));
    if (!remote || ids.length === 0) return;
    const flags = [
      '--no-tags',
      '--no-write-fetch-head',
      '--recurse-submodules=no',
      '--filter=blob:none',
    ];
    const finished = await repository.attempt(
      ['-c', 'fetch.negotiationAlgorithm=noop', 'fetch', ...flags, '--stdin', remote],
      { input: `${ids.join('\n')}\n` },
    );
    if (!exitedWith(finished, 0)) throw fetchError("the base's files", remote, finished);
  };
}

/** Files are written below `prefix` through an index in `temp`, so the user's checkout and index stay as they are. */
export async function openCommit(
  repository: Repository,
  commit: string,
  { temp, prefix }: { temp: string; prefix: string },
): Promise<CommitFiles> {
  const { root } = repository;
  const workTree = join(prefix, root);
  mkdirSync(workTree, { recursive: true });
  const env = { GIT_INDEX_FILE: join(temp, `index-${hashOf(root)}`) };
  const settings = ['-c', 'core.sparseCheckout=false', '-c', 'core.splitIndex=false'];
  const withOwnIndex = (args: string[], lines: readonly string[]) =>
    repository.run([...settings, `--work-tree=${workTree}`, ...args], {
      env,
      input: lines.map((line) => `${line}\0`).join(''),
    });
  const nameOf = ({ path }: TrackedFile): string => relative(root, path);
  const paths = async (...args: string[]): Promise<string[]> =>
    fieldsOf(await repository.run(args)).map((path) => resolve(root, path));

  const listing = await repository.run(['ls-tree', '-r', '-z', '--full-tree', commit]);
  const fetchBlobs = await blobFetcher(repository, commit);
  const others = ['ls-files', '-z', '--others', '--exclude-standard', '--directory'];
  return {
    repository,
    tracked: [...listing.matchAll(/(\d+) \w+ (\w+)\t([^\0]+)/g)].map(
      ([, mode = '', id = '', path = '']) => ({
        kind: KINDS[mode] ?? 'file',
        mode,
        id,
        path: join(root, path),
      }),
    ),
    changed: new Set(
      await paths('diff-index', '-z', '--name-only', '--ignore-submodules=none', commit, '--'),
    ),
    ignored: await paths(...others, '--ignored'),
    untracked: await paths(...others),
    async stage(files) {
      if (files.length === 0) return new Set();
      await fetchBlobs(files);
      const entries = files.map((file) => `${file.mode} ${file.id}\t${nameOf(file)}`);
      await withOwnIndex(['update-index', '-z', '--index-info'], entries);
      const checkFilter = ['check-attr', '--cached', '-z', '--stdin', 'filter'];
      // Each file gives three fields: its path, the attribute's name, and its value.
      const fields = fieldsOf(await withOwnIndex(checkFilter, files.map(nameOf)));
      const filtered = files.filter(
        (_, at) => !/^un(specified|set)$/.test(fields[3 * at + 2] ?? ''),
      );
      return new Set(filtered.map(({ path }) => path));
    },
    async write(files) {
      if (files.length > 0)
        await withOwnIndex(['checkout-index', '--force', '-z', '--stdin'], files.map(nameOf));
    },
  };
}
