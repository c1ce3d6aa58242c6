import { join } from 'node:path';
import { nameOf, samePlace } from '../core/classes.ts';
import { type ContractSize, type Outcome, succeeded } from '../core/measurement.ts';
import type { Variant } from '../core/variant.ts';
import { hashFile, hashOf } from '../files/hash.ts';
import { remove } from '../files/temp.ts';
import type { Copies } from '../sandbox/copies.ts';
import { readSierra } from '../toolchain/scarb/classes.ts';
import type { CurrentBuilds } from './current-builds.ts';
import type { Current } from './current.ts';
import { type Deployable, filesIn } from './ordinary.ts';
import type { TestBuild } from './tests/build.ts';
import type { Files, TestOrder } from './tests/lay-out.ts';
import type { Gas } from './tests/results.ts';
import type { TestRunner } from './tests/runner.ts';
import { runSuite } from './tests/suite.ts';
import { weighTestOnly } from './tests/test-only.ts';
import { hashClasses, type Tuning } from './tuning.ts';

interface VariantGas extends Gas {
  readonly testOnly: readonly ContractSize[];
  /** A hash of the variant's own test build, as far as it is used. */
  readonly testCode: string | undefined;
}

async function hashEach(
  files: Iterable<string>,
  hash: (file: string) => Promise<string>,
): Promise<string> {
  const hashes: string[] = [];
  for (const file of files) hashes.push(await hash(file));
  return hashOf(hashes);
}

/** The current setting's deployable build, with a variant's classes in place of its own. */
function overlay(current: Deployable, variant: Deployable): Files {
  const replaced = variant.classes.flatMap((built) => {
    const old = current.classes.find((other) => samePlace(other, built));
    return (['sierra', 'casm'] as const).map(
      (kind) => [(old ?? built)[kind], join(variant.folder, built[kind])] as const,
    );
  });
  return new Map([...filesIn(current.folder), ...replaced]);
}

/** Gives the function that finds the gas of a variant whose contracts are built. */
export function gasFinder(copies: Copies, runner: TestRunner, tuning: Tuning, current: Current) {
  const { suite, standIns, variesAllCode } = current;
  const varying = (classes: Deployable['classes']) =>
    classes.filter((built) => variesAllCode || tuning.tunedContracts.includes(nameOf(built)));
  /** Test runs by a hash of what they ran, since many variants compile to the same thing. */
  const runs = new Map<string, Promise<Outcome<Gas>>>([
    [hashOf([hashClasses(varying(current.classes)), undefined]), Promise.resolve(succeeded(suite))],
  ]);

  function runOnce(key: string, order: TestOrder): Promise<Outcome<Gas>> {
    const entryPoints = suite.entryPoints.length > 0;
    const own = async (): Promise<Outcome<Gas>> =>
      suite.tests.length > 0
        ? runSuite((only) => runner.run({ ...order, only, entryPoints }), suite)
        : succeeded(suite);
    const earlier = runs.get(key);
    // A failure is not borrowed: each failed row gets a run and a log of its own.
    const run = earlier?.then((outcome) => (outcome.ok ? outcome : own())) ?? own();
    if (!earlier) runs.set(key, run);
    return run;
  }

  return async (
    variant: Variant,
    built: Deployable,
    base: CurrentBuilds,
  ): Promise<Outcome<VariantGas>> => {
    const classes = varying(built.classes);
    const deployable = base.deployable && overlay(base.deployable, { ...built, classes });
    const finish = async (
      build: TestBuild,
      swaps?: Files,
      testCode?: string,
      testOnly: ContractSize[] = [],
    ): Promise<Outcome<VariantGas>> => {
      const gas = await runOnce(hashOf([hashClasses(classes), testCode]), {
        variant,
        build,
        classes: swaps,
        deployable,
      });
      return gas.ok
        ? succeeded({
            tests: gas.value.tests,
            entryPoints: gas.value.entryPoints,
            testOnly,
            testCode,
          })
        : gas;
    };
    if (standIns && base.testBuild) {
      const swaps = Object.entries(standIns).flatMap(([file, name]) =>
        classes
          .filter((one) => nameOf(one) === name)
          .map(({ sierra }) => [file, join(built.folder, sierra)] as const),
      );
      return finish(base.testBuild, new Map(swaps));
    }

    const own = await runner.build({ variant });
    if (!own.ok) return own;
    const { folder, files } = own.value;
    try {
      const testOnly = await weighTestOnly(copies, runner.sierraCompiler, {
        variant,
        folder,
        contracts: current.testOnly,
      });
      if (!testOnly.ok) return testOnly;
      if (!base.testBuild) {
        const code = await hashEach(
          files.map((file) => join(folder, file)),
          hashFile,
        );
        return await finish(own.value, undefined, code, testOnly.value);
      }
      const swaps = new Map(
        current.testClasses.map(({ sierra }) => [sierra, join(folder, sierra)]),
      );
      const code = await hashEach(swaps.values(), async (file) => (await readSierra(file)).hash);
      return await finish(base.testBuild, swaps, code, testOnly.value);
    } finally {
      remove(folder);
    }
  };
}
