// `npm start`: sweeps a copy of the example, on the real toolchain where one is to be had.
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { withDir } from 'tmp-promise';
import { replayEnv } from '../test/replay/env.ts';
import { BIN, EXAMPLE, hasToolchain, stage } from './stage.ts';

const REPLAY = 'REPLAY: recorded output of Scarb and snforge. Nothing is built or measured here.';

async function tune(args: string[], options = {}) {
  const { exitCode } = await execa(process.execPath, [BIN, ...args], {
    stdio: 'inherit',
    reject: false,
    ...options,
  });
  return exitCode ?? 1;
}

async function replay(project: string, args: string[]) {
  const out = join(EXAMPLE, 'target/replay');
  console.log(`${REPLAY}\n`);
  const code = await tune(['--no-cache', `--out=${out}`, ...args], {
    cwd: project,
    env: replayEnv(project),
  });
  if (code === 0) {
    // The saved files may be passed on, so they carry the label too.
    const file = join(out, 'report.json');
    const report = JSON.parse(readFileSync(file, 'utf8'));
    writeFileSync(
      file,
      JSON.stringify({ ...report, project: `${report.project} (REPLAY)`, warnings: [REPLAY] }),
    );
    await tune(['report', file, `--out=${out}`], { stdio: 'ignore' });
  }
  console.log(`\n${REPLAY}\nFor a real sweep, go online and run npm start again.`);
  return code;
}

// Ctrl-C reaches scarb-tune too, which cleans up and then ends.
process.on('SIGINT', () => undefined);
const setUp = hasToolchain() || process.env.SCARB_OFFLINE === 'true' ? 0 : await tune(['setup']);
if (setUp > 128) process.exit(setUp);

process.exitCode = await withDir(
  ({ path }) => {
    const project = stage(EXAMPLE, join(realpathSync(path), 'exchange'));
    const args = process.argv.slice(2);
    return hasToolchain()
      ? tune([`--out=${join(EXAMPLE, 'target/tune')}`, ...args], { cwd: project })
      : replay(project, args);
  },
  { unsafeCleanup: true },
);
