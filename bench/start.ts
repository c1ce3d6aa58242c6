// `npm start`: sweeps a copy of the example, on the real toolchain where one is to be had.
import { readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import gte from 'semver/functions/gte.js';
import { withDir } from 'tmp-promise';
import { tryTool } from '../src/toolchain/install/needs.ts';
import { RELEASES } from '../src/toolchain/install/releases.ts';
import { serveReplay } from '../test/replay/server.ts';
import { BIN, EXAMPLE, stage } from './stage.ts';

const REPLAY = 'REPLAY: recorded output of Scarb and snforge. Nothing is built or measured here.';

/** What the example's snforge_std needs. One that SNFORGE_STD names has needs of its own. */
const OLDEST = { scarb: '2.13.1', snforge: '0.63.0', sierraCompiler: '2.0.0' };

/** Pins each tool in the folder, over whatever the user's home pins. */
const pin = (folder: string, versionOf: (tag: string) => string) =>
  writeFileSync(
    join(folder, '.tool-versions'),
    Object.values(RELEASES)
      .map(({ name, tag }) => `${name} ${versionOf(tag)}\n`)
      .join(''),
  );

async function canBuild(project: string) {
  const controls = { signal: new AbortController().signal, timeoutSeconds: 60 };
  for (const program of ['scarb', 'snforge', 'sierraCompiler'] as const) {
    const tool = await tryTool(program, project, process.env, controls);
    if (!tool || !(process.env.SNFORGE_STD || gte(tool.version, OLDEST[program]))) return false;
  }
  return true;
}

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
  const server = await serveReplay();
  const code = await tune(['--no-cache', `--out=${out}`, ...args], {
    cwd: project,
    env: server.envFor(dirname(project)),
  }).finally(server.close);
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

async function start(base: string, args: string[]) {
  const project = stage(EXAMPLE, join(base, 'project'));
  const sweep = () => tune([`--out=${join(EXAMPLE, 'target/tune')}`, ...args], { cwd: project });
  if (await canBuild(project)) return sweep();

  pin(base, (tag) => tag.slice(1));
  const setUp = process.env.SCARB_OFFLINE === 'true' ? 0 : await tune(['setup'], { cwd: project });
  if (setUp > 128) return setUp;
  if (await canBuild(project)) return sweep();

  pin(base, () => 'system');
  return replay(project, args);
}

// Ctrl-C reaches scarb-tune too, which cleans up and then ends.
process.on('SIGINT', () => undefined);
process.exitCode = await withDir(({ path }) => start(realpathSync(path), process.argv.slice(2)), {
  unsafeCleanup: true,
});
