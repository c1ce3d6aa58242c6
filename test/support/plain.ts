// The figures that tests expect come from plain Scarb and snforge runs. Those are recorded too.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withDir } from 'tmp-promise';
import { runPeer } from '../../bench/peer.ts';
import { plainFigures } from '../../bench/plain.ts';
import { digest } from '../replay/call.ts';
import { openRecording } from '../replay/recording.ts';
import { NEWEST } from '../replay/replay.ts';
import { sourceDigest, stageFixture, TOOLCHAINS } from './fixtures.ts';

async function recorded(fixture, toolchain, what, measure) {
  const recording = openRecording(toolchain, 'plain');
  const name = `${fixture}@${digest(JSON.stringify([sourceDigest(fixture), what]))}`;
  if (!recording.get(name) && process.env.TUNE_RECORD_TOOLCHAIN === toolchain) {
    const figures = await withDir(
      ({ path }) => measure(stageFixture(fixture, join(path, fixture), TOOLCHAINS[toolchain])),
      { unsafeCleanup: true },
    );
    recording.set(name, JSON.stringify(figures));
  }
  const entry = recording.get(name);
  if (!entry)
    throw new Error(`No plain run of ${fixture} is on record: \`npm run record\` makes one`);
  return JSON.parse(entry.toString());
}

/** A fixture's sizes and gas in the release profile, with all of its code at one strategy. `files` take the place of its own. */
export const plainRun = (fixture, { toolchain = NEWEST, strategy = 'default', ...how } = {}) =>
  recorded(fixture, toolchain, [strategy, how], (staged) => {
    const project = join(staged, how.folder ?? '');
    for (const [name, text] of Object.entries(how.files ?? {}))
      writeFileSync(join(project, name), text);
    const manifest = readFileSync(join(project, 'Scarb.toml'), 'utf8');
    const setting = `inlining-strategy = ${JSON.stringify(strategy)}`;
    writeFileSync(
      join(project, 'Scarb.toml'),
      manifest.includes('inlining-strategy')
        ? manifest.replace(/inlining-strategy = \S+/, setting)
        : `${manifest}\n[profile.release.cairo]\n${setting}\n`,
    );
    return plainFigures(project, how);
  });

/** Figures of the example, and its gas under `snforge optimize-inlining`. */
export async function plainExample() {
  const test = 'exchange_integrationtest::flows::test_swap';
  const args = ['--release', '--contracts=Pool,Token,Vesting', '--step=100', '--exact', test];
  const figures = {};
  for (const strategy of ['default', 0, 50, 200])
    figures[strategy] = await plainRun('example', { strategy });
  const peer = async () => ({
    test,
    gas: await recorded(
      'example',
      NEWEST,
      args,
      async (project) => (await runPeer(project, args)).gas,
    ),
  });
  return { figures, peer };
}

export const fourFigures = (contracts) =>
  contracts.map(({ path, sierraFelts, casmFelts, sierraBytes, casmBytes }) => ({
    path,
    sierraFelts,
    casmFelts,
    sierraBytes,
    casmBytes,
  }));

export const figuresOf = ({ contracts, tests }) => ({
  contracts: fourFigures(contracts),
  tests: tests.map(({ name, gas }) => ({ name, gas })),
});
