// Records the real toolchain: every call that the whole-command tests make, and the figures of plain
// Scarb and snforge runs that tests expect. `--missing` keeps what is on record already.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { withDir } from 'tmp-promise';
import { runPeer } from '../../bench/peer.ts';
import { plainFigures } from '../../bench/plain.ts';
import { EXAMPLE, hasToolchain, stage } from '../../bench/stage.ts';

const RECORDING = join(import.meta.dirname, '../recording');

async function plainRuns(project) {
  const manifest = readFileSync(join(project, 'Scarb.toml'), 'utf8');
  const test = 'exchange_integrationtest::flows::test_swap';
  const peer = await runPeer(project, [
    '--release',
    '--contracts=Pool,Token,Vesting',
    '--step=100',
    '--exact',
    test,
  ]);
  const figures = {};
  for (const strategy of ['default', 0, 50, 200]) {
    writeFileSync(
      join(project, 'Scarb.toml'),
      manifest.replace('"default"', JSON.stringify(strategy)),
    );
    figures[strategy] = await plainFigures(project);
  }
  return {
    label: 'Recorded from plain Scarb and snforge runs on the example',
    figures,
    peer: { test, gas: peer.gas },
  };
}

if (!hasToolchain())
  throw new Error('Recording needs scarb, snforge and universal-sierra-compiler on PATH.');
if (!process.argv.includes('--missing')) rmSync(RECORDING, { recursive: true, force: true });
mkdirSync(RECORDING, { recursive: true });

await withDir(
  async ({ path }) => {
    const plain = join(RECORDING, 'plain.json');
    if (!existsSync(plain)) {
      writeFileSync(
        plain,
        `${JSON.stringify(await plainRuns(stage(EXAMPLE, join(path, 'example'))), null, 1)}\n`,
      );
    }

    const log = join(path, 'used');
    await execa({
      stdio: 'inherit',
      preferLocal: true,
      env: { TUNE_RECORD: '1', REPLAY_USED: log },
    })`vitest run test/cli`;
    const used = new Set(readFileSync(log, 'utf8').split('\n'));
    for (const kind of ['calls', 'artifacts']) {
      for (const name of readdirSync(join(RECORDING, kind))) {
        if (!used.has(`${kind}/${name}`)) rmSync(join(RECORDING, kind, name));
      }
    }
  },
  { unsafeCleanup: true },
);
