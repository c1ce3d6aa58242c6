import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { measureError } from '../../core/errors.ts';
import type { Job } from '../../core/events.ts';
import { uniqueBy } from '../../core/lists.ts';
import { type Measurement, type Outcome, succeeded } from '../../core/measurement.ts';
import { sortedBy } from '../../core/text.ts';
import { exitedWith } from '../../process/run.ts';
import { writeInside } from '../../files/copy.ts';
import { diagnose, excerptOf } from '../../toolchain/failure.ts';
import { forProfile } from '../../toolchain/manifest/settings.ts';
import { testArgs } from '../../toolchain/snforge/commands.ts';
import { combineCalls } from '../../toolchain/snforge/gas-report.ts';
import { COLOUR_ENV, readTestOutput, type TestOutput } from '../../toolchain/snforge/output.ts';
import type { Lab, Testing } from '../lab/lab.ts';
import { writeManifest } from '../lab/snapshot.ts';
import type { Copy } from '../lab/workshop.ts';
import { PRIORITY } from './orders.ts';
import type { TestBuild } from './test-builds.ts';

export interface Gas extends Pick<Measurement, 'tests' | 'entryPoints'> {
  readonly ignored: number;
  readonly drifts: boolean;
}

export const NO_GAS: Gas = { tests: [], entryPoints: [], ignored: 0, drifts: false };

export const DRIFT_WARNING =
  'A fork test runs at the latest block, so its gas drifts and nothing is cached. Pin a block number.';

export interface TestOrder extends Omit<Job, 'task'> {
  readonly build: TestBuild;
  /** For a file of the build, the file to use in its place. */
  readonly swaps?: ReadonlyMap<string, string>;
  readonly gasReport?: boolean;
}

/** Lays the artifacts out where snforge looks, and gives the environment in which it finds them. */
function layOut(lab: Lab, testing: Testing, copy: Copy, { build, swaps }: TestOrder) {
  writeManifest(copy.prefix, lab.project.manifest.path, forProfile(lab.root, lab.options.profile));
  mkdirSync(copy.artifacts, { recursive: true });
  for (const file of build.files) {
    symlinkSync(swaps?.get(file) ?? join(build.folder, file), join(copy.artifacts, file));
  }
  const metadata = lab.options.fastPath ? join(copy.prefix, 'metadata.json') : undefined;
  if (metadata) writeInside(copy.prefix, metadata, lab.metadataIn(copy.prefix).text);
  return { ...COLOUR_ENV, ...testing.shimEnv(metadata), RAYON_NUM_THREADS: String(copy.threads) };
}

function combine(outputs: readonly TestOutput[]): Gas {
  const all = outputs.flatMap((output) => output.passed);
  const passed = sortedBy(
    uniqueBy(all, ({ name }) => name),
    ({ name }) => name,
  );
  return {
    tests: passed.map(({ name, gas }) => ({ name, gas })),
    entryPoints: combineCalls(passed.flatMap(({ calls }) => calls)),
    ignored: Math.max(...outputs.map(({ ignored }) => ignored)),
    drifts: outputs.some(({ drifts }) => drifts),
  };
}

/** Runs the selected tests on a finished build, with no build of their own. */
export function runTests(lab: Lab, testing: Testing, order: TestOrder): Promise<Outcome<Gas>> {
  const { options, seed, versions } = lab;
  return lab.submit({ ...order, task: 'tests' }, PRIORITY.finish, async (copy) => {
    const env = layOut(lab, testing, copy, order);
    const run = {
      members: testing.members,
      version: testing.snforge.version,
      seed,
      threads: copy.threads,
      gasReport: order.gasReport ?? false,
    };
    const outputs: TestOutput[] = [];
    for (const filter of options.tests.length > 0 ? options.tests : [undefined]) {
      const finished = await copy.exec(testing.snforge.path, testArgs(filter, options, run), env);
      const output = readTestOutput(finished.stdout);
      const failed = sortedBy(output?.failed ?? [], ({ name }) => name);
      if (failed[0]) {
        const others = failed.length > 1 ? ` (and ${failed.length - 1} more)` : '';
        const cause = `${failed[0].name} failed${others}: ${failed[0].reason}`.slice(0, 300);
        // A fork test can fail through its node.
        return copy.fail({
          status: 'tests-failed',
          stage: 'tests',
          cause,
          repeatable: !lab.snapshot.facts.forks,
        });
      }
      if (!exitedWith(finished, 0)) return copy.fail(diagnose('tests', finished));
      if (!output) {
        throw measureError(
          `Cannot read the results of snforge ${testing.snforge.version} (with Scarb ${versions.scarb}).`,
          'Use versions that scarb-tune knows: `scarb-tune setup` installs them.',
          excerptOf(finished.output),
        );
      }
      outputs.push(output);
    }
    return succeeded(combine(outputs));
  });
}
