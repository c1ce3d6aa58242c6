// `npm run record -- [--missing] [FILE...]` records the toolchain on PATH: every call that the tests
// make, and the figures of plain Scarb and snforge runs that they expect. `--missing` keeps what is
// on record already. With test files named, only those are run, and nothing is dropped.
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { withFile } from 'tmp-promise';
import { hasToolchain } from '../../bench/stage.ts';
import { folderOf, pack } from './recording.ts';
import { NEWEST } from './replay.ts';

const { values, positionals: files } = parseArgs({
  options: { missing: { type: 'boolean' } },
  allowPositionals: true,
});
if (!hasToolchain())
  throw new Error('Recording needs scarb, snforge and universal-sierra-compiler on PATH.');
const toolchain = (await execa`scarb --version`).stdout.split(/\s/)[1];

// It outlasts the script, so that `--missing` goes on where a recording was stopped.
const loose = join(tmpdir(), 'scarb-tune-recording');
if (!values.missing && files.length === 0)
  for (const folder of [folderOf(toolchain), join(loose, toolchain)])
    rmSync(folder, { recursive: true, force: true });
if (!existsSync(folderOf(toolchain))) mkdirSync(folderOf(toolchain), { recursive: true });

await withFile(async ({ path: used }) => {
  writeFileSync(used, '');
  const all = toolchain === NEWEST ? ['test/cli'] : ['test/cli/toolchains.test.ts'];
  const { failed } = await execa({
    stdio: 'inherit',
    preferLocal: true,
    reject: false,
    env: { TUNE_RECORD: loose, TUNE_RECORD_TOOLCHAIN: toolchain, TUNE_RECORD_USED: used },
  })`vitest run ${files.length > 0 ? files : all}`;
  pack(toolchain, loose, used, files.length === 0 && !failed);
  process.exitCode = failed ? 1 : 0;
});
