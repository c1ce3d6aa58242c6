import { expect, test } from 'vitest';
import { readsOnlyItsInput } from '../../src/toolchain/scarb/macro-inputs.ts';
import { scratch, writeFiles } from '../support/case.ts';

const PURE = {
  'Cargo.toml': '[dependencies]\ncairo-lang-macro = "0.2"\n',
  'src/lib.rs': 'use std::collections::HashMap;\nfn f(path: &str) {}\n',
};

test.each([
  ['only its input', {}, true],
  ['a variable', { 'src/inner/a.rs': 'std::env::var("A")' }, false],
  ['a variable at compile time', { 'src/a.rs': 'option_env!("A")' }, false],
  ['a file', { 'src/a.rs': 'use std::{\n    fmt,\n    fs,\n};' }, false],
  ['what an unknown crate reads', { 'Cargo.toml': '[dependencies]\ncsv = "1"\n' }, false],
  ['what its build script reads', { 'build.rs': '' }, false],
])('a Rust macro that can read %s', async (_, files, isPure) => {
  const root = scratch();
  writeFiles(root, { ...PURE, ...files });
  expect(await readsOnlyItsInput(root)).toBe(isPure);
});
