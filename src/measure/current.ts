import { join } from 'node:path';
import { z } from 'zod';
import { nameOf } from '../core/classes.ts';
import { measureError } from '../core/errors.ts';
import { unique, uniqueBy } from '../core/lists.ts';
import { contractClassSchema, contractSizeSchema } from '../core/measurement.ts';
import { requirePath } from '../core/names.ts';
import { testArtifacts } from '../toolchain/scarb/artifacts.ts';
import { readSierra } from '../toolchain/scarb/classes.ts';
import { usesDeployableClasses } from '../toolchain/snforge/commands.ts';
import { type Builds, readsDeployable } from './ordinary.ts';
import { required } from './required.ts';
import type { Run } from './run.ts';
import type { TestClass } from './shortcuts/shortcut.ts';
import type { TestBuild } from './tests/build.ts';
import { type Suite, suiteSchema } from './tests/suite.ts';
import { weighTestOnly } from './tests/test-only.ts';
import type { Tuning } from './tuning.ts';

const testClassSchema = z.object({ path: z.string(), sierra: z.string() });

export const currentSchema = z.object({
  classes: z.array(contractClassSchema),
  suite: suiteSchema,
  readsDeployable: z.boolean(),
  /** Tests and untuned contracts are compiled as the variant too. */
  variesAllCode: z.boolean(),
  /** Where the tuned contracts stand in the test build. */
  testClasses: z.array(testClassSchema),
  /** The tuned contracts that only the test build has. */
  testOnly: z.array(testClassSchema.extend({ size: contractSizeSchema })),
  /** By file, the deployable class to put there. None if each variant needs a test build. */
  standIns: z.record(z.string(), z.string()).optional(),
  obstacle: z.string().optional(),
});
/** What the unchanged project has shown, and so how the other variants' gas is to be found. */
export type Current = z.infer<typeof currentSchema>;

async function tunedTestClasses(
  build: TestBuild | undefined,
  { classes, tunedContracts, notDeployable }: Tuning,
) {
  const declarable = build ? await testArtifacts(build.folder) : [];
  const known = unique([...classes, ...declarable].map(({ path }) => path));
  const testOnly = notDeployable.map((word) => requirePath('contract', word, known));
  const tuned = classes
    .filter((built) => tunedContracts.includes(nameOf(built)))
    .map(({ path }) => path);
  const testClasses: TestClass[] = [];
  for (const { path, sierra } of declarable) {
    if (!tuned.includes(path) && !testOnly.includes(path)) continue;
    testClasses.push({
      path,
      sierra,
      hash: (await readSierra(join(build?.folder ?? '', sierra))).hash,
    });
  }
  return {
    testClasses,
    testOnly: uniqueBy(
      testClasses.filter(({ path }) => testOnly.includes(path)),
      ({ path }) => path,
    ),
  };
}

export async function describeCurrent(
  {
    options,
    sandbox,
    runner,
    shortcuts,
  }: Pick<Run, 'options' | 'sandbox' | 'runner' | 'shortcuts'>,
  builds: Builds,
  tuning: Tuning,
  examining: Promise<Suite>,
): Promise<Current> {
  const built = await builds.testBuild;
  if (built && !built.ok) await examining;
  const build = built?.ok ? built.value : undefined;
  const declares = runner?.name === 'snforge' && !usesDeployableClasses(options);
  const { testClasses, testOnly } = await tunedTestClasses(declares ? build : undefined, tuning);
  const suite = await examining;
  const order = { variant: builds.variant, folder: build?.folder ?? '', contracts: testOnly };
  const sizes = required(
    options,
    await weighTestOnly(sandbox.copies, runner?.sierraCompiler, order),
  );
  if (
    tuning.tunedContracts.length + sizes.length + suite.tests.length + suite.leftOut.length ===
    0
  ) {
    throw measureError(
      'There is nothing to measure: no deployable contract and no test.',
      'Add [[target.starknet-contract]] to the manifest, or a test.',
    );
  }

  // cairo-test runs contracts as part of the test program, so they cannot vary alone.
  const variesAllCode =
    tuning.scope === 'project' || (runner?.name === 'cairo-test' && suite.tests.length > 0);
  const shortcut = variesAllCode ? undefined : shortcuts.find(({ standIns }) => standIns);
  return {
    classes: [...tuning.classes],
    suite,
    readsDeployable: build !== undefined && readsDeployable(options, build),
    variesAllCode,
    testClasses,
    testOnly: testOnly.flatMap((test) =>
      sizes.filter(({ path }) => path === test.path).map((size) => ({ ...test, size })),
    ),
    ...shortcut?.standIns?.(testClasses, tuning.classes),
  };
}
