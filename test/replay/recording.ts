// A toolchain's recording is one archive for each project, in which like artifacts compress well
// together. While it is being made, each call and each artifact is a loose file in TUNE_RECORD.
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { memoized } from '../../src/core/lists.ts';

const RECORDING = join(import.meta.dirname, '../recording');
const LABEL = 'Recorded from the real tools by npm run record, for REPLAY';
const SUFFIX = '.replay.br';

export const folderOf = (toolchain) => join(RECORDING, `scarb-${toolchain}`);

/** A line of JSON that gives the length of each entry, and then the entries. */
const readArchive = memoized((path: string) => {
  const entries = new Map<string, Buffer>();
  if (!existsSync(path)) return entries;
  const bytes = brotliDecompressSync(readFileSync(path), { chunkSize: 1 << 22 });
  let at = bytes.indexOf('\n') + 1;
  for (const [name, length] of JSON.parse(bytes.subarray(0, at).toString()).entries)
    entries.set(name, bytes.subarray(at, (at += length)));
  return entries;
});

function writeArchive(path, entries) {
  const index = { label: LABEL, entries: entries.map(([name, bytes]) => [name, bytes.length]) };
  const bytes = Buffer.concat([
    Buffer.from(`${JSON.stringify(index)}\n`),
    ...entries.map(([, data]) => data),
  ]);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 7, [constants.BROTLI_PARAM_LGWIN]: 24 };
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, brotliCompressSync(bytes, { params }));
}

/** `loose` is the folder of a recording that is under way. */
export function openRecording(toolchain, project, loose = process.env.TUNE_RECORD) {
  const archive = readArchive(join(folderOf(toolchain), project + SUFFIX));
  const looseFile = (name) => join(loose, toolchain, project, name);
  return {
    get(name) {
      if (process.env.TUNE_RECORD_USED)
        appendFileSync(process.env.TUNE_RECORD_USED, `${toolchain} ${project} ${name}\n`);
      if (archive.has(name)) return archive.get(name);
      return loose && existsSync(looseFile(name)) ? readFileSync(looseFile(name)) : undefined;
    },
    set(name, data) {
      mkdirSync(dirname(looseFile(name)), { recursive: true });
      writeFileSync(`${looseFile(name)}.${process.pid}`, data);
      renameSync(`${looseFile(name)}.${process.pid}`, looseFile(name));
    },
  };
}

/** Archives the entries that `log` names. With `prune`, all others are dropped. */
export function pack(toolchain, loose, log, prune) {
  const folder = folderOf(toolchain);
  const lines = [...new Set(readFileSync(log, 'utf8').split('\n'))].map((line) => line.split(' '));
  const used = lines.filter(([version]) => version === toolchain);
  const archived = existsSync(folder)
    ? readdirSync(folder).filter((name) => name.endsWith(SUFFIX))
    : [];
  for (const project of new Set([
    ...used.map(([, name]) => name),
    ...archived.map((name) => basename(name, SUFFIX)),
  ])) {
    const path = join(folder, project + SUFFIX);
    const old = [...readArchive(path).keys()];
    const recording = openRecording(toolchain, project, loose);
    const names = used.filter(([, name]) => name === project).map(([, , name]) => name);
    const entries = [...new Set([...names, ...(prune ? [] : old)])]
      .sort()
      .map((name) => [name, recording.get(name)])
      .filter(([, bytes]) => bytes);
    if (entries.length === 0) rmSync(path, { force: true });
    else if (entries.map(([name]) => name).join() !== old.join()) writeArchive(path, entries);
  }
}
