import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { archiveName, RELEASES } from '../../src/toolchain/install/releases.ts';
import { findProgram } from '../../src/toolchain/tools.ts';
import { serveMirror } from '../support/mirror.ts';
import { setUp } from '../support/setup.ts';
import { openMachine } from '../support/tools.ts';

async function open(faults) {
  const m = openMachine();
  const { url, requests } = await serveMirror(faults);
  return {
    m,
    requests,
    setup: (options) => setUp(m, { SCARB_TUNE_MIRROR: url }, options),
    installed: () => readdirSync(join(m.env.SCARB_TUNE_CACHE, 'toolchain')).sort(),
  };
}

const cutThenGone = ({ response, archive, count }) =>
  count > 1
    ? response.writeHead(404).end()
    : [
        response
          .writeHead(200, { 'content-length': 9999 })
          .write(archive, () => response.destroy()),
      ];

describe('scarb-tune setup', () => {
  test('installs the default releases where later runs find them, once', async () => {
    const { m, setup, requests } = await open();
    const { exitCode, stderr } = await setup();
    expect(exitCode).toBe(0);
    expect(stderr).toMatch(
      /scarb v2.20.1: its checksum matches[^]*starknet-foundry v0.63.0: it publishes no checksum/,
    );
    expect(requests[0]).toMatch(
      /^\/software-mansion\/scarb\/releases\/download\/v2.20.1\/scarb-v2.20.1-\S+\.tar\.gz$/,
    );
    for (const program of ['scarb', 'snforge', 'sierraCompiler']) {
      expect(findProgram(program, { ...m.env, PATH: '' })).toContain(m.env.SCARB_TUNE_CACHE);
    }
    await setup();
    expect(requests).toHaveLength(4);
  });

  test('installs what each project pins, side by side', async () => {
    const { m, setup, installed } = await open();
    m.pin('scarb 2.13.1\nstarknet-foundry 0.55.0\n');
    await setup();
    m.pin('scarb 2.15.1\nstarknet-foundry 0.55.0\n');
    expect((await setup()).stdout).toMatch(/^scarb: \S+\/scarb-v2.15.1\/bin$/m);
    expect(installed()).toEqual([
      'scarb-v2.13.1',
      'scarb-v2.15.1',
      'starknet-foundry-v0.55.0',
      'universal-sierra-compiler-v2.10.0',
    ]);
    expect((await m.open('scarb')).version).toBe('2.15.1');
  });

  test('downloads nothing that is usable already', async () => {
    const { m, setup, installed } = await open();
    m.pin('scarb 2.15.1\nstarknet-foundry 0.55.0\n');
    m.tool('home/.asdf/installs/scarb/2.15.1/bin/scarb', '2.15.1');
    m.tool('bin/snforge', '0.63.0');
    m.tool('bin/universal-sierra-compiler', '2.6.0');
    await setup();
    expect(installed()).toEqual(['starknet-foundry-v0.55.0']);
  });

  test('--size-only gets Scarb alone', async () => {
    const { setup, installed } = await open();
    await setup({ flags: { 'size-only': true } });
    expect(installed()).toEqual(['scarb-v2.20.1']);
  });

  test.each([
    ['a pinned version', 'scarb 2.15.1', '2.15.1'],
    ['no version', '', '2.20.1'],
  ])('gets past a shim that lacks %s', async (_, pin, version) => {
    const { m, setup } = await open();
    m.pin(pin);
    m.script('shims/scarb', 'echo No version is set; exit 126');
    await expect(m.open('scarb')).rejects.toMatchObject({
      fix: expect.stringContaining('scarb-tune setup'),
    });
    await setup();
    expect(await m.open('scarb')).toMatchObject({
      version,
      note: expect.stringContaining('does not run here'),
    });
  });

  test('takes the last patch of a minor version', async () => {
    const { m, setup, installed } = await open({
      before: ({ request, response }) =>
        !/\/v2\.13\.[12]\//.test(request.url) && response.writeHead(404).end(),
    });
    m.pin('scarb 2.13');
    await setup({ flags: { 'size-only': true } });
    expect(installed()).toEqual(['scarb-v2.13.2']);
    m.pin('scarb 2.14');
    expect((await setup()).stderr).toMatch(/no release 2.14 of scarb[^]*Pin a full version/);
  });

  test('refuses a Scarb that is too old, and leaves out an snforge that is', async () => {
    const { m, setup, installed } = await open();
    m.pin('scarb 2.9.2');
    expect(await setup()).toMatchObject({
      exitCode: 2,
      stderr: expect.stringMatching(/pins scarb 2.9.2, which is too old/),
    });
    m.pin('scarb 2.11.4\nstarknet-foundry 0.44.0');
    expect(await setup()).toMatchObject({
      exitCode: 0,
      stderr: expect.stringMatching(/0.44.0, which is too old.*--size-only/),
    });
    expect(installed()).toEqual(['scarb-v2.11.4', 'universal-sierra-compiler-v2.10.0']);
  });

  test('says that it cannot download a git ref', async () => {
    const { m, setup } = await open();
    m.pin('scarb ref:main');
    expect((await setup()).stderr).toContain(
      'ref:main, which is not a release that setup can download',
    );
  });

  test("on musl, says that snforge's plugin needs cargo", async () => {
    const { setup, requests } = await open();
    expect((await setup({ musl: true })).stderr).toMatch(/warning: snforge's plugin.*cargo/);
    expect(requests[0]).toContain('linux-musl');
    expect((await setup()).stderr).toBe('');
  });

  test.each([
    ['a wrong checksum', { checksum: 'f'.repeat(64) }, /does not match its published checksum/],
    ['no checksum', { checksum: '' }, /do not list/],
    ['a broken download', { before: cutThenGone }, /Cannot download/],
    ['a page that is no archive', { spoil: () => Buffer.from('<html>') }, /Cannot unpack/],
    [
      'a path that climbs out',
      { extra: [{ path: 'top/../../escaped', body: 'x' }] },
      /leads out of its folder/,
    ],
    [
      'a link',
      { extra: [{ path: 'top/out', type: 'SymbolicLink', linkpath: '../..' }] },
      /is a link/,
    ],
  ])('installs nothing from %s', async (_, fault, message) => {
    const { setup, installed } = await open(fault);
    const { exitCode, stderr } = await setup();
    expect(stderr).toMatch(message);
    expect([exitCode, installed()]).toEqual([2, []]);
  });

  test('does not go online under SCARB_OFFLINE', async () => {
    const m = openMachine();
    // Should it try, it gets no further than this proxy.
    const { url } = await serveMirror();
    const { exitCode, stderr } = await setUp(m, { SCARB_OFFLINE: 'true', HTTPS_PROXY: url });
    expect(stderr).toContain('SCARB_OFFLINE is true');
    expect([exitCode, existsSync(m.env.SCARB_TUNE_CACHE)]).toEqual([2, false]);
  });

  test("names each platform's archive, and sends Windows to WSL", () => {
    const name = (os, cpu, musl) => archiveName(RELEASES.scarb, { os, cpu, musl });
    expect(name('linux', 'x64', false)).toBe('scarb-v2.20.1-x86_64-unknown-linux-gnu.tar.gz');
    expect(name('linux', 'arm64', true)).toBe('scarb-v2.20.1-aarch64-unknown-linux-musl.tar.gz');
    expect(name('darwin', 'arm64', true)).toBe('scarb-v2.20.1-aarch64-apple-darwin.tar.gz');
    expect(() => name('win32', 'x64')).toThrow(
      expect.objectContaining({ fix: expect.stringContaining('WSL') }),
    );
  });
});
