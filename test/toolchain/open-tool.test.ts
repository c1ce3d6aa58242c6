import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { childEnv } from '../../src/toolchain/tools.ts';
import { openMachine } from '../support/tools.ts';

const FROM_SETUP = 'cache/toolchain/scarb-v2.15.1/bin/scarb';
const saying = (pattern) => expect.stringMatching(pattern);

describe('the tool of a run', () => {
  test.each(['', 'scarb 2.20.1', 'scarb 2.20', 'scarb 2.15.1 system', 'scarb latest'])(
    'is the one on PATH under %j, asked once',
    async (pin) => {
      const m = openMachine();
      m.pin(pin);
      const path = m.tool('bin/scarb', '2.20.1');
      expect(await m.open('scarb')).toEqual({ path, version: '2.20.1', banner: '2.20.1' });
      expect(readFileSync(join(m.root, 'calls'), 'utf8')).toBe('--version\n');
    },
  );

  test.each([
    ['2.15.1', FROM_SETUP],
    ['2.15', FROM_SETUP],
    ['2.14.0 2.15.1', 'home/.asdf/installs/scarb/2.15.1/bin/scarb'],
    ['2.15.1', 'home/.local/share/mise/installs/ubi-software-mansion-scarb/2.15.1/scarb'],
    ['path:../tools', 'work/repo/tools/bin/scarb'],
  ])('is the pinned %s in %s, with a note on the one on PATH', async (pin, place) => {
    const m = openMachine();
    m.pin(`scarb ${pin}`);
    m.tool('bin/scarb', '2.20.1');
    m.tool('cache/toolchain/scarb-v2.15.0/bin/scarb', '2.15.0');
    const path = m.tool(place, '2.15.1');
    expect(await m.open('scarb')).toMatchObject({
      path,
      note: saying(/Using scarb 2.15.1 .*tool-versions pins.*on PATH is 2.20.1/),
    });
  });

  test.each(['2.8.4', '2.15.1'])(
    'is the one on PATH, though asdf has left %s pinned in the home folder',
    async (version) => {
      const m = openMachine();
      m.write({ 'home/.tool-versions': `scarb ${version}\n` });
      m.tool(`home/.asdf/installs/scarb/${version}/bin/scarb`, version);
      const path = m.tool('bin/scarb', '2.20.1');
      expect(await m.open('scarb')).toEqual({ path, version: '2.20.1', banner: '2.20.1' });
    },
  );

  test("keeps the line end that is part of Scarb 2.12's banner", async () => {
    const m = openMachine();
    m.script('bin/scarb', String.raw`printf 'scarb 2.12.2\nsierra: 1.7.0\n\n'`);
    expect((await m.open('scarb')).banner).toBe('2.12.2\nsierra: 1.7.0\n');
  });

  test('is the one on PATH, with a warning, when the pinned one is missing', async () => {
    const m = openMachine();
    m.pin('scarb 2.15.1');
    m.tool('bin/scarb', '2.15.10');
    expect(await m.open('scarb')).toMatchObject({
      version: '2.15.10',
      missesPin: true,
      note: saying(/pins scarb 2.15.1, which was not found.*`scarb-tune setup`/),
    });
  });

  test("is setup's, when the one on PATH is too old and not pinned", async () => {
    const m = openMachine();
    m.tool('bin/scarb', '2.9.2');
    const path = m.tool('cache/toolchain/scarb-v2.20.1/bin/scarb', '2.20.1');
    expect(await m.open('scarb')).toMatchObject({ path, note: saying(/on PATH is 2.9.2/) });
    m.pin('scarb 2.9.2');
    await expect(m.open('scarb')).rejects.toThrow('2.9.2 is too old');
  });

  test('is the one that SCARB names, unless `scarb tune` set that', async () => {
    const m = openMachine();
    m.pin('scarb 2.15.1');
    m.tool(FROM_SETUP, '2.15.1');
    const SCARB = m.tool('elsewhere/scarb', '2.20.1');
    expect(await m.open('scarb', { SCARB })).toMatchObject({
      path: SCARB,
      note: saying(/which SCARB names, though/),
    });
    const fromScarb = { SCARB, SCARB_MANIFEST_PATH: 'Scarb.toml', SCARB_UI_VERBOSITY: 'normal' };
    expect((await m.open('scarb', fromScarb)).version).toBe('2.15.1');
  });

  test('a missing snforge offers --size-only', () =>
    expect(openMachine().open('snforge')).rejects.toMatchObject({
      message: 'snforge is not installed.',
      fix: saying(/scarb-tune setup.*--size-only/),
    }));

  test('one from setup that does not run is not answered with setup alone', async () => {
    const m = openMachine();
    m.pin('scarb 2.15.1');
    m.script(FROM_SETUP, 'echo GLIBC_2.38 not found; exit 1');
    await expect(m.open('scarb')).rejects.toMatchObject({
      quote: saying(/GLIBC/),
      fix: saying(/Delete its folder/),
    });
  });
});

describe("a version manager's shim", () => {
  test("of asdf gives way to the program that it runs in the project's folder", async () => {
    const m = openMachine();
    m.pin('scarb ref:main');
    const path = m.tool('built/scarb', '2.21.0');
    m.script('home/.asdf/shims/scarb', 'exit 1');
    m.script('bin/asdf', `[ "$*" = 'which scarb' ] && [ -f .tool-versions ] && echo ${path}`);
    expect(await m.open('scarb')).toEqual({ path, version: '2.21.0', banner: '2.21.0' });
  });

  test('of mise is never run, and is passed over when it has no version', async () => {
    const m = openMachine();
    const mise = m.script('opt/mise', `echo "$*" >>${m.root}/calls; exit 1`);
    mkdirSync(join(m.root, 'shims'));
    symlinkSync(mise, join(m.root, 'shims/scarb'));
    const path = m.tool('bin/scarb', '2.20.1');
    expect((await m.open('scarb')).path).toBe(path);
    expect(readFileSync(join(m.root, 'calls'), 'utf8')).toBe('which scarb\n--version\n');
  });
});

test("a child gets neither the shell's own variables nor the mirror's password", () => {
  const env = { _: 'a', OLDPWD: 'a', PWD: 'a', SHLVL: '1', SCARB_TUNE_MIRROR: 'a', HOME: '/h' };
  expect(Object.keys(env).filter((name) => name in childEnv(env))).toEqual(['HOME']);
});
