import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import process from 'node:process';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { digest } from './call.js';

const FOLDER = join(import.meta.dirname, '../recording');

/** Notes the use of a file, so that recording can drop those that nothing asks for. */
function pathOf(name) {
  if (process.env.REPLAY_USED) appendFileSync(process.env.REPLAY_USED, `${name}\n`);
  return join(FOLDER, name);
}

function store(path, data) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, data);
  renameSync(`${path}.${process.pid}`, path);
}

export function loadCall(key) {
  const path = pathOf(`calls/${key}.json`);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined;
}

export const storeCall = (key, call) =>
  store(
    pathOf(`calls/${key}.json`),
    `${JSON.stringify({ label: 'Recorded for REPLAY', ...call }, null, 1)}\n`,
  );

export const loadBlob = (hash) =>
  brotliDecompressSync(readFileSync(pathOf(`artifacts/${hash}.json.br`)));

export function storeBlob(data) {
  const path = pathOf(`artifacts/${digest(data)}.json.br`);
  const params = { [constants.BROTLI_PARAM_QUALITY]: 9, [constants.BROTLI_PARAM_LGWIN]: 24 };
  if (!existsSync(path)) store(path, brotliCompressSync(data, { params }));
  return digest(data);
}
