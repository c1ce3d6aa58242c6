import { createHash } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { describe, expect, test } from 'vitest';
import { archiveName, RELEASES } from '../../src/toolchain/install/releases.ts';
import { findProgram } from '../../src/toolchain/tools.ts';
import { openCase } from '../support/case.ts';
import { serve } from '../support/serve.ts';

function tarball(entries) {
  const blocks = entries.flatMap(({ body = '', ...fields }) => {
    const header = new Header({
      type: 'File',
      mode: 0o755,
      size: body.length,
      mtime: new Date(0),
      ...fields,
    });
    header.encode();
    return [header.block, Buffer.from(body.padEnd(Math.ceil(body.length / 512) * 512, '\0'))];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

/** Runs setup against a mirror on loopback, whose Scarb release can be spoilt. */
async function setUp({ extra = [], spoil = (archive) => archive, checksum, cut } = {}) {
  const c = openCase();
  const requests = [];
  let last;
  const mirror = await serve((request, response) => {
    requests.push(request.url);
    const name = basename(request.url);
    if (name === 'checksums.sha256')
      return response.end(`${'0'.repeat(64)}  other.zip\n${checksum ?? last}\n`);
    const { program } = RELEASES.find((release) => name.startsWith(release.name));
    const archive = spoil(tarball([{ path: `top/bin/${program}`, body: '#!/bin/sh\n' }, ...extra]));
    last = `${createHash('sha256').update(archive).digest('hex')}  ${name}`;
    if (checksum?.length === 64) checksum += `  ${name}`;
    if (cut)
      return response
        .writeHead(200, { 'content-length': 9999 })
        .write(archive, () => response.destroy());
    return response.end(archive);
  });
  const env = { SCARB_TUNE_MIRROR: mirror };
  return {
    ...(await c.tune('setup', { env })),
    c,
    requests,
    again: () => c.tune('setup', { env }),
  };
}

describe('scarb-tune setup', () => {
  test('installs the pinned releases where later runs find them, once', async () => {
    const { c, exitCode, stderr, requests, again } = await setUp();
    expect(exitCode).toBe(0);
    expect(stderr).toMatch(
      /scarb v2.20.1: its checksum matches[^]*starknet-foundry v0.63.0: it publishes no checksum/,
    );
    expect(requests[0]).toMatch(
      /^\/software-mansion\/scarb\/releases\/download\/v2.20.1\/scarb-v2.20.1-\S+\.tar\.gz$/,
    );
    for (const program of ['scarb', 'snforge', 'sierraCompiler']) {
      expect(findProgram(program, { ...c.env, PATH: '' })).toContain(c.env.SCARB_TUNE_CACHE);
    }
    await again();
    expect(requests).toHaveLength(4);
  });

  test.each([
    ['a wrong checksum', { checksum: 'f'.repeat(64) }, /does not match its published checksum/],
    ['no checksum', { checksum: '' }, /do not list/],
    ['a broken download', { cut: true }, /Cannot download/],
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
    const { c, exitCode, stderr } = await setUp(fault);
    expect(stderr).toMatch(message);
    expect([exitCode, readdirSync(join(c.env.SCARB_TUNE_CACHE, 'toolchain'))]).toEqual([2, []]);
  });

  test('does not go online under SCARB_OFFLINE', async () => {
    const c = openCase();
    const { exitCode, stderr } = await c.tune('setup', {
      env: {
        SCARB_OFFLINE: 'true',
        SCARB_TUNE_MIRROR: undefined,
        NODE_OPTIONS: '--import=data:text/javascript,globalThis.fetch=undefined',
      },
    });
    expect(stderr).toContain('SCARB_OFFLINE is true');
    expect([exitCode, existsSync(c.env.SCARB_TUNE_CACHE)]).toEqual([2, false]);
  });

  test("names each platform's archive, and sends Windows to WSL", () => {
    const name = (os, cpu, musl) => archiveName(RELEASES[0], { os, cpu, musl });
    expect(name('linux', 'x64', false)).toBe('scarb-v2.20.1-x86_64-unknown-linux-gnu.tar.gz');
    expect(name('linux', 'arm64', true)).toBe('scarb-v2.20.1-aarch64-unknown-linux-musl.tar.gz');
    expect(name('darwin', 'arm64', true)).toBe('scarb-v2.20.1-aarch64-apple-darwin.tar.gz');
    expect(() => name('win32', 'x64')).toThrow(
      expect.objectContaining({ fix: expect.stringContaining('WSL') }),
    );
  });
});
