// `npm run bench`: times scarb-tune on the real tools. reports/README.md gives the method.
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { Command, Option } from 'commander';
import { withDir } from 'tmp-promise';
import { isInside } from '../src/files/paths.ts';
import { againstPeer } from './against-peer.ts';
import { timeDefaultSweep } from './default-sweep.ts';
import { timeGasReport } from './gas-report.ts';
import { timeGate } from './gate.ts';
import { describe, save } from './results.ts';
import { withoutEachShortcut } from './shortcuts.ts';
import { EXAMPLE, hasToolchain, stage } from './stage.ts';

const BENCHMARKS = {
  peer: againstPeer,
  sweep: timeDefaultSweep,
  shortcuts: withoutEachShortcut,
  gate: timeGate,
  'gas-report': timeGasReport,
};

const program = new Command('npm run bench --')
  .argument('[project]', 'a Scarb project (default: the example)')
  .addOption(
    new Option('--only <benchmark>', 'run one benchmark, and not all').choices(
      Object.keys(BENCHMARKS),
    ),
  )
  .option('--contracts <names>', 'contracts to tune', 'Pool,Token,Vesting')
  .option('--test <name>', "one test's full name", 'exchange_integrationtest::flows::test_swap')
  .option('--whole-suite', 'for the shortcuts, run every test')
  .option(
    '--shortcuts <names>',
    'the shortcuts to turn off in turn, or with + together (default: each that is used)',
  )
  .option('--profile <name>', 'the profile', 'release')
  .option('--min-threshold <n>', 'the lowest threshold', Number, 0)
  .option('--max-threshold <n>', 'the highest threshold', Number, 250)
  .option('--step <n>', "the grid's step", Number, 25)
  .option(
    '--edit <file>',
    'for the gate, a source with an entry point to make dearer',
    'src/pool.cairo',
  )
  .option('--runs <n>', 'runs of each command', Number, 3)
  .option('--save <name>', 'put the figures into reports/ under this name')
  .parse();
const options = program.opts();
if (!hasToolchain())
  program.error('The benchmark needs the real toolchain: run `scarb-tune setup`.');

const machine = `${availableParallelism()} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`;
const [given] = program.args;

for (const kind of options.only ? [options.only] : Object.keys(BENCHMARKS)) {
  const figures = await withDir(
    ({ path }) => {
      const source = given ? resolve(process.env.INIT_CWD ?? '.', given) : EXAMPLE;
      const isOurs = isInside(import.meta.dirname, source);
      const project = isOurs ? stage(source, join(path, 'staged')) : source;
      return BENCHMARKS[kind](project, path, options);
    },
    { unsafeCleanup: true },
  );
  const result = { machine, runs: options.runs, ...figures };
  console.log(describe({ [kind]: { [options.save ?? given ?? 'example']: result } }));
  if (options.save) await save(kind, options.save, result);
}
