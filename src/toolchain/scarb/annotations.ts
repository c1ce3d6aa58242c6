import { appendFileSync, copyFileSync, createReadStream, mkdirSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { piecesOf } from '../snforge/program-scan.ts';
import { artifactFiles } from './artifacts.ts';

const START = ',"annotations":{';
/** What follows the annotations, in a test program and in a class. */
const END = /,"executables":\{|\},"contract_class_version":/;

/** Where `setAsideAnnotations` keeps a class with its debug info. */
export const annotatedFile = (folder: string, name: string): string =>
  join(folder, 'annotated', name);

async function cutAnnotations(file: string): Promise<void> {
  let [start, end] = [-1, -1];
  for await (const { text, at } of piecesOf(file)) {
    if (start < 0 && text.includes(START)) start = at + text.indexOf(START);
    if (start >= 0 && END.test(text)) end = at + text.search(END);
  }
  if (end < 0) return;
  const rest = await buffer(createReadStream(file, { start: end }));
  truncateSync(file, start);
  appendFileSync(file, rest);
}

/**
 * The places of statements make a test build many times larger, and snforge would parse a class
 * again for each `declare`. So snforge gets the files without them.
 */
export async function setAsideAnnotations(folder: string): Promise<void> {
  mkdirSync(annotatedFile(folder, ''));
  for (const name of artifactFiles(folder)) {
    const isClass = name.endsWith('.contract_class.json');
    if (isClass) copyFileSync(join(folder, name), annotatedFile(folder, name));
    if (isClass || name.endsWith('.sierra.json')) await cutAnnotations(join(folder, name));
  }
}
