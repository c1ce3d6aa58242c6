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
      const declared = JSON.stringify({ ...sierra, abi: JSON.stringify(sierra.abi) });
      return {
        path: module_path,
        sierra: join(folder, artifacts.sierra),
        sierraFelts: sierra.sierra_program.length,
        sierraBytes: declared.length,
        casm: artifacts.casm && read(artifacts.casm),
      };
    })
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** Each contract's four figures and each test's gas, in the release profile. */
export async function plainFigures(project: string, testArgs: string[] = [], root = project) {
  const run = execa({ cwd: project, env: TOOL_ENV });
  await run`scarb --release build`;
  const contracts = [];
  for (const { sierra, casm, ...figures } of sizesIn(join(root, 'target/release'))) {
    // Unlike Scarb's, this compiler's output has the pythonic hints that the network weighs.
    const { stdout } =
      await run`universal-sierra-compiler compile-contract --sierra-path ${sierra}`;
    contracts.push({
      ...figures,
      casmFelts: (casm ?? JSON.parse(stdout)).bytecode.length,
      casmBytes: stdout.length,
    });
  }
  const { stdout } = await run`snforge test --release --fuzzer-seed 1 ${testArgs}`;
  const tests = [...stdout.matchAll(/^\[PASS\] (\S+) .*l2_gas: (?:\{.*mean: )?~(\d+)/gm)]
    .map(([, name, gas]) => ({ name, gas: Number(gas) }))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  return { contracts, tests };
}
