import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { baseWarnings, findBaseCommit } from '../../src/sandbox/git/base-commit.ts';
import { fetchBase } from '../../src/sandbox/git/fetch-base.ts';
import { checkOut } from '../../src/sandbox/git/check-out.ts';
import { openRepository as open } from '../../src/sandbox/git/repository.ts';
import { withTemp } from '../../src/files/temp.ts';
import { listTree } from '../../src/files/inventory.ts';
import { isNoInput } from '../../src/toolchain/tree.ts';
import { scratch, writeFiles } from '../support/case.ts';
import { GIT_ENV, openRepository } from '../support/git.ts';
import { packageOf } from '../support/trees.ts';

const controls = { signal: new AbortController().signal, timeoutSeconds: 60 };
const ours = (root, env = {}) => open(root, { ...process.env, ...GIT_ENV, ...env }, controls);

/** The files of the commit that the project in `folder` gets. */
async function written(root, commit, folder, { env, mayFetch = false, into = scratch() } = {}) {
  const wanted = { commit, folder: join(root, folder), into, mayFetch };
  const files = await checkOut(await ours(root, env), wanted);
  const paths = readdirSync(files.prefix + root, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name).slice((files.prefix + root).length + 1));
  return { ...files, paths: paths.sort() };
}

describe('the base commit', () => {
  function pullRequest() {
    const origin = openRepository(scratch());
    origin.commit('first');
    origin.git('tag', 'v1');
    origin.git('checkout', '-b', 'change');
    for (let count = 0; count < 52; count += 1)
      origin.git('commit', '--allow-empty', '-m', 'change');
    origin.git('checkout', 'main');
    const second = origin.commit('second');
    origin.git('checkout', '--detach');
    origin.git('merge', '--no-ff', 'change', '-m', 'merge');
    origin.git('update-ref', 'refs/pull/1/merge', 'HEAD');
    origin.git('checkout', 'main');
    origin.commit('third');
    return { origin, second };
  }

  test('is fetched into a shallow clone, however it is named', async () => {
    const { origin, second } = pullRequest();
    for (const [head, flag, ref, subject] of [
      ['refs/pull/1/merge', 'since', 'origin/main', 'second'],
      ['refs/pull/1/merge', 'since', 'main', 'second'],
      ['refs/pull/1/merge', 'against', 'origin/main', 'third'],
      ['refs/pull/1/merge', 'against', 'HEAD^', 'second'],
      ['refs/pull/1/merge', 'against', second, 'second'],
      ['refs/pull/1/merge', 'against', 'v1', 'first'],
      ['change', 'since', 'origin/main', 'first'],
    ]) {
      const clone = origin.shallowClone(head);
      clone.git('checkout', '--detach', 'FETCH_HEAD');
      const repository = await ours(clone.root);
      await expect(findBaseCommit(repository, { flag, ref })).rejects.toMatchObject({
        fix: expect.stringContaining(`scarb-tune setup --${flag}`),
      });
      await fetchBase(repository, { flag, ref });
      expect([ref, (await findBaseCommit(repository, { flag, ref })).subject]).toEqual([
        ref,
        subject,
      ]);
    }
  });

  test('is said to be hidden where a shallow clone has both tips and no more', async () => {
    const clone = pullRequest().origin.shallowClone('change');
    clone.git('checkout', '--detach', 'FETCH_HEAD');
    clone.git('fetch', '--depth=1', 'origin', 'main');
    const [repository, ref] = [await ours(clone.root), 'origin/main'];
    await expect(findBaseCommit(repository, { flag: 'since', ref })).rejects.toThrow(/is shallow/);
    expect(await findBaseCommit(repository, { flag: 'against', ref })).toMatchObject({
      missingCommits: null,
    });
  });
});

describe('the merge base', () => {
  const since = (ref) => ({ flag: 'since', ref });
  async function fetched(clone, revision, env) {
    const repository = await ours(clone.root, env);
    await fetchBase(repository, revision, () => {});
    return findBaseCommit(repository, revision);
  }
  function cloneOf(origin, branch, ...flags) {
    const clone = origin.shallowClone(branch, ...flags);
    clone.git('checkout', '--detach', 'FETCH_HEAD');
    return clone;
  }
  const commits = ({ git }, count) => {
    for (let made = 0; made < count; made += 1) git('commit', '--allow-empty', '-m', 'more');
  };
  /** The branch `work` leaves main at `fork`. */
  function forked(before = 0, after = 0) {
    const origin = openRepository(scratch());
    commits(origin, before + 1);
    origin.git('branch', 'old');
    const fork = origin.commit('fork');
    origin.git('checkout', '-b', 'work');
    origin.commit('work');
    origin.git('checkout', 'main');
    commits(origin, after);
    return { origin, fork };
  }

  test.each(['origin/main', 'main', 'refs/heads/main', 'refs/remotes/origin/main', 'origin/HEAD'])(
    'follows the remote when the clone has an old %s',
    async (ref) => {
      const { origin, fork } = forked();
      const clone = cloneOf(origin, 'work');
      expect((await fetched(clone, since(ref))).commit).toBe(fork);
      const newer = origin.commit('newer');
      origin.git('branch', 'second');
      clone.git('fetch', '--depth=1', 'origin', 'second');
      clone.git('checkout', '--detach', 'FETCH_HEAD');
      expect((await fetched(clone, since(ref))).commit).toBe(newer);
    },
  );

  test('is fetched from the remote that it names, for a HEAD that no remote has', async () => {
    const { origin, fork } = forked(2, 2);
    const upstream = openRepository(scratch());
    upstream.git('pull', origin.root, 'main');
    upstream.commit('only upstream');
    const clone = cloneOf(origin, 'work');
    clone.git('remote', 'add', 'team/up', `file://${upstream.root}`);
    clone.commit('only here');
    expect((await fetched(clone, since('team/up/main'))).commit).toBe(fork);
  });

  test('is not an older commit that a side branch leads to', async () => {
    const { origin, fork } = forked(0, 55);
    origin.git('checkout', 'old');
    origin.commit('side');
    origin.git('checkout', 'main');
    origin.git('merge', '--no-ff', 'old', '-m', 'merge');
    const clone = cloneOf(origin, 'work');
    clone.git('fetch', '--depth=10', 'origin', 'work', 'main');
    expect(clone.git('merge-base', 'HEAD', 'origin/main')).not.toBe(fork);
    await expect(findBaseCommit(await ours(clone.root), since('origin/main'))).rejects.toThrow(
      /is shallow/,
    );
    expect((await fetched(clone, since('origin/main'))).commit).toBe(fork);
  });

  test('is found without making the clone shallower', async () => {
    const { origin, fork } = forked(70, 3);
    const clone = cloneOf(origin, 'work', '--depth=65');
    expect((await fetched(clone, since('origin/main'))).commit).toBe(fork);
    expect(Number(clone.git('rev-list', '--count', 'HEAD'))).toBeGreaterThanOrEqual(65);
  });

  test('counts the commit that is being merged', async () => {
    const { origin } = forked(0, 1);
    const tip = origin.git('rev-parse', 'main');
    origin.git('checkout', 'work');
    const inHook = await ours(origin.root, { [`GITHEAD_${tip}`]: 'main' });
    expect((await findBaseCommit(inHook, since('main'))).commit).toBe(tip);
    origin.git('merge', '--no-commit', 'main');
    const repository = await ours(origin.root);
    expect((await findBaseCommit(repository, since('main'))).commit).toBe(tip);
    expect(
      (await findBaseCommit(repository, { flag: 'against', ref: 'main' })).missingCommits,
    ).toBe(0);
  });

  test('is not taken from an old ref if the fetch fails, or if the branch is gone', async () => {
    const { origin } = forked();
    const clone = cloneOf(origin, 'work');
    await fetched(clone, since('origin/old'));
    origin.git('branch', '-D', 'old');
    await expect(fetched(clone, since('origin/old'))).rejects.toMatchObject({
      code: 'not-measured',
    });
    await expect(fetched(clone, since('origin/typo'))).rejects.toMatchObject({
      code: 'no-base',
      fix: 'Check its name.',
    });
    clone.git('remote', 'set-url', 'origin', join(scratch(), 'gone'));
    await expect(fetched(clone, since('origin/old'))).rejects.toMatchObject({
      code: 'machine',
      quote: expect.stringContaining('does not appear to be a git repository'),
    });
  });

  test("takes a moved tag from the remote in CI, and leaves a developer's alone", async () => {
    const { origin, fork } = forked();
    origin.git('tag', 'latest', 'old');
    const [clone, revision] = [cloneOf(origin, 'work'), { flag: 'against', ref: 'latest' }];
    const first = (await fetched(clone, revision)).commit;
    origin.git('tag', '--force', '-m', 'moved', 'latest', fork);
    expect((await fetched(clone, revision, { CI: '' })).commit).toBe(first);
    expect((await fetched(clone, revision, { CI: 'true' })).commit).toBe(fork);
  });

  test.each(['rev-parse', 'merge-base', 'log'])(
    'is not guessed if git %s is killed',
    async (command) => {
      const [{ origin }, bin] = [forked(), scratch()];
      writeFiles(bin, {
        git: `#!/bin/sh\n[ "$1" != ${command} ] || kill -KILL $$\nPATH=\${PATH#*:} exec git "$@"\n`,
      });
      chmodSync(join(bin, 'git'), 0o755);
      const found = ours(origin.root, { PATH: `${bin}:${process.env.PATH}` }).then((repository) =>
        findBaseCommit(repository, since('work')),
      );
      await expect(found).rejects.toMatchObject({
        code: 'machine',
        message: expect.stringContaining('SIGKILL'),
      });
    },
  );

  test('gets a warning if it is a clean HEAD, or a branch that is behind its upstream', async () => {
    const { origin } = forked();
    const repository = await ours(origin.root);
    const warnings = async (ref) =>
      baseWarnings(repository, await findBaseCommit(repository, since(ref)));
    expect(await warnings('main')).toEqual([expect.stringContaining('with itself')]);
    writeFiles(origin.root, { 'tests/new.cairo': '' });
    expect([await warnings('main'), await warnings('old')]).toEqual([[], []]);
    origin.git('branch', '--set-upstream-to=main', 'old');
    expect(await warnings('old')).toEqual([expect.stringContaining('old is behind main')]);
  });
});

describe('the files of the base', () => {
  const NEEDED = {
    '.tool-versions': 'scarb 2.20.1\n',
    'app/Scarb.toml': packageOf(
      'app',
      'license-file = "../LICENSE"\n[dependencies]\nlib = { path = "../libs/lib" }',
    ),
    'app/src/lib.cairo':
      'fn f() { format!("{folder}/{name}.txt"); format!("../vectors/{}.txt", 1); }',
    'vectors/1.txt': '2',
    'app/data/1.txt': '1',
    'app/one.json': '1',
    LICENSE: 'MIT',
    'libs/Scarb.toml': '[workspace]\nmembers = ["lib", "other"]\n',
    'libs/lib/Scarb.toml': packageOf('lib'),
    'libs/lib/src/lib.cairo': '',
    'libs/other/Scarb.toml': packageOf('other'),
  };
  const UNRELATED = {
    'app/node_modules/a/index.js': 'a',
    'libs/docs/guide.md': 'c',
    'site/index.html': 'd',
    'tools/Scarb.toml': packageOf('tools'),
    'tools/src/lib.cairo': '// e',
  };

  test('are those that the project needs, fetched in a few rounds', async () => {
    const origin = openRepository(scratch());
    writeFiles(origin.root, { ...NEEDED, ...UNRELATED });
    const commit = origin.commit('first');
    const clone = origin.shallowClone(commit, '--filter=blob:none');
    const GIT_TRACE = join(scratch(), 'trace');
    const { paths } = await written(clone.root, commit, 'app', { env: { GIT_TRACE } });
    expect(paths).toEqual(Object.keys(NEEDED).sort());
    expect(
      readFileSync(GIT_TRACE, 'utf8').match(/built-in: git fetch/g).length,
    ).toBeLessThanOrEqual(3);
  });

  test('include what links lead to, and what git ignores', async () => {
    const { root, commit } = openRepository(scratch());
    writeFiles(root, {
      '.gitignore': 'data\ngenerated.cairo\nbuild\n',
      'app/Scarb.toml': packageOf('app'),
      'app/src/lib.cairo': '',
      'app/src/generated.cairo': '',
      'app/data/load.txt': '5',
      'build/junk': '',
      'shared/math.cairo': '',
    });
    symlinkSync('../../shared/math.cairo', join(root, 'app/src/math.cairo'));
    const { folder, paths, ignoredSources } = await written(root, commit('first'), 'app');
    expect(readFileSync(join(folder, 'data/load.txt'), 'utf8')).toBe('5');
    expect([paths.includes('shared/math.cairo'), paths.includes('build/junk')]).toEqual([
      true,
      false,
    ]);
    expect(ignoredSources).toEqual([join(root, 'app/src/generated.cairo')]);
  });

  test('take a filtered file from the checkout, and download a changed one only if a string names it', async () => {
    const { root, git, commit } = openRepository(scratch());
    const log = join(scratch(), 'downloads');
    const large = ['art/same.bin', 'art/changed.bin', 'proofs/changed.bin'];
    writeFiles(root, {
      '.gitattributes': '*.bin filter=large',
      'Scarb.toml': packageOf('app'),
      'src/lib.cairo': 'load("proofs")',
      ...Object.fromEntries(large.map((name) => [name, 'old'])),
    });
    const base = commit('first');
    writeFiles(root, { 'art/changed.bin': 'newer', 'proofs/changed.bin': 'newer' });
    git('config', 'filter.large.smudge', `echo %f >> ${log}; cat`);
    const { folder, paths } = await written(root, base, '');
    expect(paths.filter((path) => path.endsWith('.bin'))).toEqual([
      'art/same.bin',
      'proofs/changed.bin',
    ]);
    expect(readFileSync(join(folder, 'proofs/changed.bin'), 'utf8')).toBe('old');
    expect(readFileSync(log, 'utf8')).toBe('proofs/changed.bin\n');
  });

  test('hold only what the project needs from around the repository', async () => {
    const around = scratch();
    const root = join(around, 'repo');
    const paths = (...names) =>
      `[dependencies]\n${names.map((name) => `${name.replace(/.*\//, '')} = { path = "${name}" }`).join('\n')}`;
    writeFiles(around, {
      '.tool-versions': 'scarb 2.20.1',
      'Scarb.toml': '[workspace]\nmembers = ["unrelated"]',
      'unrelated/Scarb.toml': packageOf('unrelated'),
      'plain/Scarb.toml': packageOf('plain'),
      'back/Scarb.toml': packageOf('back', paths('../repo/inner')),
      'repo/app/Scarb.toml': packageOf('app', paths('../../plain', '../../back', `${root}/near`)),
      'repo/inner/Scarb.toml': packageOf('inner'),
      'repo/near/Scarb.toml': packageOf('near'),
    });
    const {
      prefix,
      folder,
      paths: inside,
    } = await written(root, openRepository(root).commit('first'), 'app');
    expect(readdirSync(prefix + around).sort()).toEqual([
      '.tool-versions',
      'Scarb.toml',
      'back',
      'plain',
      'repo',
    ]);
    expect(readdirSync(prefix)).toHaveLength(1);
    expect(realpathSync(join(folder, '../../plain'))).toBe(join(around, 'plain'));
    // These two would else lead to today's code.
    expect(realpathSync(join(folder, '../../back'))).toBe(join(prefix, around, 'back'));
    expect(readFileSync(join(folder, 'Scarb.toml'), 'utf8')).toContain('"../near"');
    expect(inside).toEqual(['app/Scarb.toml', 'inner/Scarb.toml', 'near/Scarb.toml']);
  });

  test('leave out our temporary folders, as every snapshot does, if TMPDIR is in the project', async () => {
    const { root, commit } = openRepository(scratch());
    writeFiles(root, { '.gitignore': 'tmp', 'Scarb.toml': packageOf('app') });
    const base = commit('first');
    mkdirSync(join(root, 'tmp'));
    const keptFolder = () => withTemp(join(root, 'tmp'), true, async (folder) => folder);
    const [into, other] = [await keptFolder(), await keptFolder()];
    writeFiles(other, { 'copy-1/file': '' });
    const { folder, paths } = await written(root, base, '', { into });
    expect([paths, existsSync(join(folder, 'tmp'))]).toEqual([['.gitignore', 'Scarb.toml'], true]);
    expect(listTree(join(root, 'tmp'), isNoInput)).toEqual([
      { kind: 'folder', path: join(root, 'tmp') },
    ]);
  });

  test('take a submodule only if the project uses it, and then need its commit', async () => {
    const library = openRepository(scratch());
    writeFiles(library.root, { 'Scarb.toml': packageOf('lib'), 'src/lib.cairo': '' });
    library.commit('one');
    const origin = openRepository(scratch());
    writeFiles(origin.root, {
      'Scarb.toml': packageOf('app', '[dependencies]\nlib = { path = "used" }'),
    });
    for (const name of ['used', 'unused'])
      origin.git('submodule', 'add', `file://${library.root}`, name);
    const base = origin.commit('first');
    library.commit('two');
    origin.git('submodule', 'update', '--remote');
    const clone = origin.shallowClone(origin.commit('second'));
    clone.git('checkout', '--detach', 'FETCH_HEAD');
    clone.git('submodule', 'update', '--init', '--depth=1');
    clone.git('fetch', '--depth=1', 'origin', base);

    await expect(written(clone.root, base, '')).rejects.toThrow(/needs the submodule .*\/used,/);
    expect((await written(clone.root, base, '', { mayFetch: true })).paths).toEqual([
      '.gitmodules',
      'Scarb.toml',
      'used/Scarb.toml',
      'used/src/lib.cairo',
    ]);
  });
});
