import {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { execaSync } from 'execa';
import { describe, expect, test } from 'vitest';
import { contentsOf, openCase, writeFiles } from '../support/case.ts';
import { packageOf, TREES } from '../support/trees.ts';

/** Makes a copy of the project and keeps it. Gives the twin of a path of the case. */
async function copyOf(c) {
  expect((await c.tune('--dry-run --keep-temp')).exitCode).toBe(0);
  const [kept] = readdirSync(c.tmp);
  return (path) => join(c.tmp, kept, 'copy-1', c.project, path);
}

describe('trees (REPLAY)', () => {
  test.each(Object.keys(TREES))('%s', async (name) => {
    const c = openCase(undefined, { at: TREES[name].at });
    writeFiles(c.base, TREES[name].files);
    const before = contentsOf(c.base);
    const { row } = await c.sweep(`--thresholds default --out ${c.out}`);
    expect(row('default')).toMatchObject({ status: 'ok', contracts: [{ path: 'app::Main' }] });
    expect(contentsOf(c.base)).toEqual(before);
  });

  test('a copy leaves out build folders, and holds all else that a build or a test may read', async () => {
    const c = openCase('overflow');
    const left = [
      'node_modules/a/index.js',
      'web/node_modules/b.js',
      '.git/HEAD',
      'target/dev/old.json',
      'web/target/x',
      '../unnamed.json',
    ];
    const held = [
      '.gitignore',
      'ignored.json',
      'src/target/data.json',
      '../.tool-versions',
      '../vectors/a.json',
      'target/oracle.wasm',
      'helper',
      'web/package.json',
    ];
    c.write(Object.fromEntries([...left, ...held].map((name) => [name, 'ignored.json'])));
    c.append('src/lib.cairo', '// "../vectors/" "wasm:target/oracle.wasm"\n');
    chmodSync(join(c.project, 'helper'), 0o555);

    const twin = await copyOf(c);
    expect([...left, ...held].filter((name) => existsSync(twin(name)))).toEqual(held);
    expect(statSync(twin('helper')).mode & 0o111).toBe(0o111);
  });

  test('no link in a copy leads back to the original', async () => {
    const c = openCase('overflow');
    c.write({ 'data/a.json': '1', '../outside/b.json': '2' });
    renameSync(join(c.project, 'Scarb.toml'), join(c.base, 'real.toml'));
    const links = {
      'Scarb.toml': '../real.toml',
      near: 'data',
      absolute: join(c.project, 'data'),
      far: '../outside',
      up: '..',
      'data/loop': '..',
      dangling: 'gone',
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(c.project, name));

    const twin = await copyOf(c);
    expect(
      ['near/a.json', 'absolute/a.json', 'far/b.json'].map((name) =>
        readFileSync(twin(name), 'utf8'),
      ),
    ).toEqual(['1', '1', '2']);
    for (const name of Object.keys(links).filter((link) =>
      lstatSync(twin(link), { throwIfNoEntry: false }),
    )) {
      expect(realpathSync(twin(name))).toContain(twin('.'));
    }
  });

  test('a macro that has been built is used where it lies, so that Cargo does not build it again', async () => {
    const c = openCase('workspace');
    c.write({
      'derives/Scarb.toml': packageOf('derives', '[cairo-plugin]'),
      'derives/Cargo.lock': 'version = 4\n\n[[package]]\nname = "m"\nversion = "0.1.0"\n',
    });
    c.write({
      'derives/Cargo.toml':
        '[package]\nname = "m"\nversion = "0.1.0"\n[lib]\ncrate-type = ["cdylib"]\n',
      'derives/src/lib.rs': '',
    });
    c.edit('Scarb.toml', '"util"', '"util", "derives"');
    c.edit('big/Scarb.toml', '[dependencies]', '[dependencies]\nderives = { path = "../derives" }');
    const twin = await copyOf(c);
    expect(readFileSync(twin('big/Scarb.toml'), 'utf8')).toContain(`path = "${c.project}/derives"`);
    expect(existsSync(twin('derives'))).toBe(false);
  });

  test("every copy gets the lock file, and the user's is never written", async () => {
    const c = openCase('overflow');
    const lock = '# pinned\nversion = 1\n\n[[package]]\nname = "overflow"\nversion = "0.1.0"\n';
    c.write({ 'Scarb.lock': lock });
    c.intercept(
      'scarb',
      `case $ARGS in --profile*) grep -q overflow Scarb.lock || exit 9; echo '# touched' >> Scarb.lock ;; esac`,
    );
    const { row } = await c.sweep('--thresholds 100,200 -j 2');
    expect([row(100).status, row(200).status, c.read('Scarb.lock')]).toEqual(['ok', 'ok', lock]);
  });

  test('a copy that would run another Scarb is refused', async () => {
    const c = openCase('overflow');
    c.intercept('scarb', '[ "$1" = --version ] && exec echo scarb 2.19.0');
    expect((await c.tune('--dry-run')).stderr).toContain(
      'The project runs Scarb 2.19.0, but its copy runs 2.20.1',
    );
  });

  test('a read-only tree works, with --out elsewhere', async () => {
    const c = openCase('overflow');
    const before = contentsOf(c.project);
    execaSync('chmod', ['-R', 'a-w', c.project]);
    expect((await c.sweep(`--thresholds 100 --out ${c.out}`)).row(100).status).toBe('ok');
    expect(contentsOf(c.project)).toEqual(before);
  });
});
