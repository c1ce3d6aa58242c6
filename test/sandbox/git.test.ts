import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fetchBase, findBaseCommit } from '../../src/sandbox/git/base-commit.ts';
import { checkOut } from '../../src/sandbox/git/check-out.ts';
import { openRepository as open } from '../../src/sandbox/git/repository.ts';
import { scratch, writeFiles } from '../support/case.ts';
import { GIT_ENV, openRepository } from '../support/git.ts';
import { packageOf } from '../support/trees.ts';

const controls = { signal: new AbortController().signal, timeoutSeconds: 60 };
const ours = (root, env = {}) => open(root, { ...process.env, ...GIT_ENV, ...env }, controls);

/** The files of the commit that the project in `folder` gets. */
async function written(root, commit, folder, { env, mayFetch = false } = {}) {
  const wanted = { commit, folder: join(root, folder), into: scratch(), mayFetch };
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

describe('the files of the base', () => {
  const NEEDED = {
    '.tool-versions': 'scarb 2.20.1\n',
    'app/Scarb.toml': packageOf(
      'app',
      'license-file = "../LICENSE"\n[dependencies]\nlib = { path = "../libs/lib" }',
    ),
    'app/src/lib.cairo': 'fn f() { format!("data/{}.txt", 1); "one.json"; }',
    'app/data/1.txt': '1',
    'app/one.json': '1',
    LICENSE: 'MIT',
    'libs/Scarb.toml': '[workspace]\nmembers = ["lib", "other"]\n',
    'libs/lib/Scarb.toml': packageOf('lib'),
    'libs/lib/src/lib.cairo': '',
    'libs/other/Scarb.toml': packageOf('other'),
  };
  const UNRELATED = {
    'app/web/logo.png': 'a',
    'app/video.mp4': 'b',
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
      'app/src/lib.cairo': '"data/load.txt"',
      'app/src/generated.cairo': '',
      'app/data/load.txt': '5',
      'app/build/junk': '',
      'shared/math.cairo': '',
    });
    symlinkSync('../../shared/math.cairo', join(root, 'app/src/math.cairo'));
    const { folder, paths, ignoredSources } = await written(root, commit('first'), 'app');
    expect(readFileSync(join(folder, 'data/load.txt'), 'utf8')).toBe('5');
    expect([paths.includes('shared/math.cairo'), paths.includes('app/build')]).toEqual([
      true,
      false,
    ]);
    expect(ignoredSources).toEqual([join(root, 'app/src/generated.cairo')]);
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
      'Scarb.toml',
      'used/Scarb.toml',
      'used/src/lib.cairo',
    ]);
  });
});
