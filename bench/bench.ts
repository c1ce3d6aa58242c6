// `npm run bench`: scarb-tune and `snforge optimize-inlining` on the same work, turn by turn.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { Command } from 'commander';
import { withDir } from 'tmp-promise';
import { range } from '../src/core/lists.ts';
import { runOurs } from './ours.ts';
import { runPeer } from './peer.ts';
import { repeatedRuns } from './repeated.ts';
import { describe, save, spread } from './results.ts';
import { BIN, EXAMPLE, hasToolchain, stage } from './stage.ts';
import { timed } from './timed.ts';

const program = new Command('npm run bench --')
  .argument('[project]', 'a Scarb project (default: the example)')
  .option('--contracts <names>', 'contracts to tune', 'Pool,Token,Vesting')
  .option('--test <name>', "one test's full name", 'exchange_integrationtest::flows::test_swap')
  .option('--profile <name>', 'the profile', 'release')
  .option('--min-threshold <n>', 'the lowest threshold', Number, 0)
  .option('--max-threshold <n>', 'the highest threshold', Number, 250)
  .option('--step <n>', "the grid's step", Number, 25)
  .option('--runs <n>', 'runs of each command', Number, 3)
  .option('--no-serial', 'leave out the runs with one job')
  .option('--edit <file>', 'time the runs that follow an edit of this source, and not the peer')
  .option('--save <name>', 'put the figures into reports/ under this name')
  .parse();
const options = program.opts();
if (!hasToolchain())
  program.error('The benchmark needs the real toolchain: run `scarb-tune setup`.');

function requireSameGas(
  peer: Record<string, number>,
  ours: Record<string, number>,
  thresholds: number[],
) {
  const differing = thresholds.filter(
    (threshold) => !peer[threshold] || peer[threshold] !== ours[threshold],
  );
  if (differing.length === 0) return;
  throw new Error(
    `Gas differs: ${differing.map((at) => `at ${at}, peer ${peer[at]} and ours ${ours[at]}`).join('; ')}`,
  );
}

const { minThreshold, maxThreshold, step } = options;
const thresholds = range(minThreshold, maxThreshold, step);
const work = [
  `--profile=${options.profile}`,
  `--contracts=${options.contracts}`,
  '--exact',
  options.test,
];

async function measureRepeated(project: string, scratch: string) {
  const turns = [];
  for (const run of range(1, options.runs)) {
    console.error(`Run ${run} of ${options.runs}`);
    const sweep = [...work, `--thresholds=${thresholds}`];
    turns.push(
      await repeatedRuns(project, {
        scratch: join(scratch, String(run)),
        edited: options.edit,
        profile: options.profile,
        sweep,
      }),
    );
  }
  const figures = Object.keys(turns[0]).map((name) => [
    name,
    spread(turns.map((turn) => turn[name])),
  ]);
  return { runs: options.runs, repeated: Object.fromEntries(figures) };
}

async function measure(project: string, out: string) {
  const grid = [
    `--min-threshold=${minThreshold}`,
    `--max-threshold=${maxThreshold}`,
    `--step=${step}`,
  ];
  const sweep = (...more: string[]) =>
    runOurs(project, [...work, `--thresholds=${thresholds}`, `--out=${out}`, ...more]);

  const [ours, serial, peer, help] = [[], [], [], []];
  for (const run of range(1, options.runs)) {
    console.error(`Run ${run} of ${options.runs}`);
    ours.push(await sweep());
    if (options.serial) serial.push(await sweep('--jobs=1'));
    peer.push(await runPeer(project, [...work, ...grid]));
    for (const result of [...ours, ...serial])
      requireSameGas(peer.at(-1).gas, result.gas, thresholds);
  }
  for (let run = 0; run < 9; run += 1)
    help.push(await timed(project, process.execPath, [BIN, '--help']));

  const figure = (runs, key: string) => spread(runs.map((run) => run[key]));
  // The machine's speed drifts, so each ratio is taken within one turn.
  const perTurn = (of) => spread(ours.map(of));
  const stageTimes = ours.map(({ stages }) => stages);
  return {
    machine: {
      cpu: cpus()[0].model,
      cores: availableParallelism(),
      memory: totalmem(),
      node: process.version,
    },
    toolchain: ours[0].toolchain,
    work: {
      contracts: options.contracts,
      test: options.test,
      profile: options.profile,
      thresholds,
    },
    runs: options.runs,
    peer: { seconds: figure(peer, 'seconds'), peak: figure(peer, 'peak') },
    ours: {
      seconds: figure(ours, 'seconds'),
      peak: figure(ours, 'peak'),
      ownPeak: figure(ours, 'ownPeak'),
    },
    serial: options.serial ? figure(serial, 'seconds') : null,
    speedUp: perTurn(({ seconds }, turn) => peer[turn].seconds / seconds),
    scaling: options.serial ? perTurn(({ seconds }, turn) => serial[turn].seconds / seconds) : null,
    floor: figure(ours, 'floor'),
    overFloor: perTurn(({ seconds, floor }) => seconds / floor),
    idle: figure(ours, 'idle'),
    stages: Object.fromEntries(
      Object.keys(stageTimes[0]).map((name) => [name, figure(stageTimes, name).median]),
    ),
    help: figure(help, 'seconds'),
  };
}

const result = await withDir(
  ({ path }) => {
    const [given] = program.args;
    const project = given
      ? resolve(process.env.INIT_CWD ?? '.', given)
      : stage(EXAMPLE, join(path, 'example'));
    return (options.edit ? measureRepeated : measure)(project, join(path, 'out'));
  },
  { unsafeCleanup: true },
);
console.log(describe({ [options.save ?? program.args[0] ?? 'example']: result }));
if (options.save) await save(options.save, result);
