import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { Header } from 'tar';
import { RELEASES } from '../../src/toolchain/install/releases.ts';
import { serve } from './serve.ts';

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

/**
 * A mirror on loopback, with every release of mocks that tell their version. `before` may answer a
 * request in its place, and then returns something.
 */
export async function serveMirror({
  extra = [],
  spoil = (archive) => archive,
  checksum,
  before,
} = {}) {
  const requests = [];
  let asked;
  const url = await serve((request, response) => {
    requests.push(request.url);
    const [, name, tag, file] = /([^/]+)\/releases\/download\/([^/]+)\/(.*)/.exec(request.url);
    const { program } = Object.values(RELEASES).find((release) => release.name === name);
    const body = `#!/bin/sh\necho ${program} ${tag.slice(1)}\n`;
    const archive = spoil(tarball([{ path: `top/bin/${program}`, body }, ...extra]));
    if (file !== 'checksums.sha256') asked = file;
    if (before?.({ request, response, archive, count: requests.length })) return;
    if (file !== 'checksums.sha256') return response.end(archive);
    const sum = checksum ?? createHash('sha256').update(archive).digest('hex');
    return response.end(`${'0'.repeat(64)}  other.zip\n${sum && `${sum}  ${asked}`}\n`);
  });
  return { url, requests };
}
