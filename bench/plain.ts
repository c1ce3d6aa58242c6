// Figures from plain Scarb and snforge runs, read with none of scarb-tune's own code.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { TOOL_ENV } from './stage.ts';

function sizesIn(folder: string) {
  const read = (name: string) => JSON.parse(readFileSync(join(folder, name), 'utf8'));
  return readdirSync(folder)
    .filter((name) => /(?<!\.test)\.starknet_artifacts\.json$/.test(name))
    .flatMap((name) => read(name).contracts)
    .map(({ module_path, artifacts }) => {
      const sierra = read(artifacts.sierra);
      delete sierra.sierra_program_debug_info;
      // Python's json.dumps, whose spacing sncast follows.
      const abi = JSON.stringify(sierra.abi, null, 1).replace(/,\n */g, ', ').replace(/\n */g, '');
      return {
        path: module_path,
        sierra: join(folder, artifacts.sierra),
        sierraFelts: sierra.sierra_program.length,
        sierraBytes: JSON.stringify({ ...sierra, abi }).length,
        casm: artifacts.casm && read(artifacts.casm),
      };
    })
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

async function oneThread(run) {
  const { stdout } = await run`snforge test --help`;
  return stdout.includes('--max-threads')
    ? ['snforge', 'test', '--max-threads=1']
    : ['taskset', '-c', '0', 'snforge', 'test'];
}

const l1Figures = (line: string) => {
  const [l1Gas, l1DataGas] = line.match(/(?<=l1_(data_)?gas: (\{[^}]*mean: )?~)\d+/g).map(Number);
  return { l1Gas, l1DataGas };
};

/** Each row of each table of `--gas-report`, with its test. */
function gasReportIn(stdout: string) {
  const rows = [];
  let [test, contract] = ['', ''];
  for (const line of stdout.split('\n')) {
    test = /^\[PASS\] (\S+)/.exec(line)?.[1] ?? test;
    contract = /^\| (\S+) Contract/.exec(line)?.[1] ?? contract;
    const [entryPoint, ...figures] = line.split('|').slice(1, -1);
    const [, max, mean, , calls] = figures.map(Number);
    if (calls) rows.push({ test, contract, entryPoint: entryPoint.trim(), max, mean, calls });
  }
  return rows;
}

/** Each contract's four figures and each test's gas, in the release profile. With `l1`, its L1 gas too. */
export async function plainFigures(
  project: string,
  { args = [], env = {}, runner = 'snforge', l1 = false } = {},
) {
  const run = execa({ cwd: project, env: { ...TOOL_ENV, ...env } });
  await run`scarb --release build`;
  const contracts = [];
  for (const { sierra, casm, ...figures } of sizesIn(join(project, 'target/release'))) {
    // The network measures the pythonic hints, which Scarb writes only where the manifest asks.
    const compiled = casm?.pythonic_hints
      ? JSON.stringify(casm)
      : (await run`universal-sierra-compiler compile-contract --sierra-path ${sierra}`).stdout;
    contracts.push({
      ...figures,
      casmFelts: (casm ?? JSON.parse(compiled)).bytecode.length,
      // The sequencer measures it as {"V1":[class,"1.7.0"]}.
      casmBytes: `{"V1":[${compiled},"1.7.0"]}`.length,
    });
  }
  const commands = {
    // On one thread, a seed gives a fuzz test the same arguments every time.
    snforge: [...(await oneThread(run)), '--release', '--fuzzer-seed=1'],
    'cairo-test': ['scarb', '--release', 'cairo-test'],
    none: ['true'],
  };
  const [file, ...words] = commands[runner];
  const { stdout } = await run(file, [...words, ...args]);
  const result = /^(?:\[PASS\]|test) (\S+) .*(?:l2_gas: (?:\{.*mean: )?~|gas usage est\.: )(\d+)/gm;
  const tests = [...stdout.matchAll(result)]
    .map(([line, name, gas]) => ({ name, gas: Number(gas), ...(l1 && l1Figures(line)) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return { contracts, tests, ...(args.includes('--gas-report') && { calls: gasReportIn(stdout) }) };
}
