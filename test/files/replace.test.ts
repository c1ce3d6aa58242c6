import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { replaceFile } from '../../src/files/replace.ts';
import { scratch, writeFiles } from '../support/case.ts';

test('writes through a link, and keeps the mode of the file', () => {
  const folder = scratch();
  const [file, link] = [join(folder, 'file'), join(folder, 'link')];
  writeFiles(folder, { file: 'old' });
  chmodSync(file, 0o666);
  symlinkSync('file', link);
  replaceFile(link, 'new');
  expect([readFileSync(file, 'utf8'), statSync(file).mode & 0o777]).toEqual(['new', 0o666]);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
});

test('a write that fails leaves no temporary file', () => {
  const folder = scratch();
  mkdirSync(join(folder, 'taken'));
  expect(() => replaceFile(join(folder, 'taken'), 'new')).toThrow('EISDIR');
  expect(readdirSync(folder)).toEqual(['taken']);
});
