import { join } from 'node:path';
import { nameClasses } from '../core/classes.ts';
import { inBackground } from '../core/lists.ts';
import { type ContractClass, type Outcome, succeeded } from '../core/measurement.ts';
import { selects } from '../core/names.ts';
import { repeatWith } from '../core/options.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import type { Manifest } from '../toolchain/manifest/read.ts';
import { artifactFiles } from '../toolchain/scarb/artifacts.ts';
import { usesDeployableClasses } from '../toolchain/snforge/commands.ts';
import { required } from './required.ts';
import type { Run } from './run.ts';
import type { TestBuild } from './tests/build.ts';
import { requireTests } from './tests/filters.ts';
import type { Files } from './tests/lay-out.ts';
import type { Gas } from './tests/results.ts';
import {
  examineSuite,
  NO_TESTS,
  reaching,
  READ_FILES,
  runSuite,
  type Suite,
} from './tests/suite.ts';

// The plain path: what `scarb build && snforge test` does, with the two builds side by side.

type Builders = Pick<Run, 'project' | 'options' | 'sandbox' | 'contracts' | 'runner'>;

/** Every class of the workspace, and the folder that holds their files. */
export interface Deployable {
  readonly classes: readonly ContractClass[];
  readonly folder: string;
  /** That of the copy which built the selected members, if their classes have debug info. */
  readonly debugPrefix?: string | undefined;
}

export interface Builds {
  readonly variant: Variant;
  readonly deployable: Promise<Outcome<Deployable>>;
  readonly testBuild: Promise<Outcome<TestBuild>> | undefined;
}

export const filesIn = (folder: string): Files =>
  new Map(artifactFiles(folder).map((file) => [file, join(folder, file)]));

/**
 * The selected members are built apart from the rest, which may be much larger. With `forSweep`,
 * their build leaves behind what later ones can use; being the first, it uses nothing itself.
 */
export async function buildWorkspace(
  { project, options, sandbox, contracts }: Builders,
  variant: Variant,
  { manifest, forSweep }: { manifest?: Manifest; forSweep?: boolean },
): Promise<Outcome<Deployable>> {
  const folder = sandbox.newFolder('deployable');
  const selected = project.members.filter(({ name }) => options.packages.includes(name));
  const others = project.members.filter((member) => !selected.includes(member));
  // --functions starts from this build, which may be the slowest of its run.
  const debugInfo = forSweep && options.functions;
  const order = { variant, manifest, into: folder, priority: PRIORITY.currentContracts };
  const outcomes = await Promise.all([
    contracts.build({ ...order, task: 'contracts', members: selected, quick: forSweep, debugInfo }),
    contracts.build({ ...order, task: 'other contracts', members: others }),
  ]);
  const classes = nameClasses(
    outcomes.flatMap((outcome) => (outcome.ok ? outcome.value.classes : [])),
  );
  const debugPrefix = debugInfo && outcomes[0].ok ? outcomes[0].value.prefix : undefined;
  return outcomes.find((outcome) => !outcome.ok) ?? succeeded({ classes, folder, debugPrefix });
}

export function startBuilds(
  builders: Builders,
  variant: Variant,
  how: { manifest?: Manifest; forSweep?: boolean },
): Builds {
  const order = { variant, manifest: how.manifest, priority: PRIORITY.currentTestBuild };
  return {
    variant,
    deployable: inBackground(buildWorkspace(builders, variant, how)),
    testBuild: builders.runner && inBackground(builders.runner.build(order)),
  };
}

export const readsDeployable = (options: Run['options'], { tests }: TestBuild): boolean =>
  usesDeployableClasses(options) || reaching(tests, ...READ_FILES).length > 0;

/** The tests wait for the deployable build only if they can read it. */
async function deployableFor(
  options: Run['options'],
  build: TestBuild,
  builds: Builds,
): Promise<Files | undefined> {
  const outcome = readsDeployable(options, build) ? await builds.deployable : undefined;
  return outcome?.ok ? filesIn(outcome.value.folder) : undefined;
}

/** Runs the tests of the unchanged project. With `needsTests`, a filter that finds none is an error. */
export async function examineTests(
  { options, runner, emit }: Pick<Run, 'options' | 'runner' | 'emit'>,
  builds: Builds,
  { entryPoints, needsTests }: { entryPoints: boolean; needsTests: boolean },
): Promise<Suite> {
  const built = await builds.testBuild;
  if (!runner || !built) {
    if (needsTests) requireTests(options, NO_TESTS, []);
    return NO_TESTS;
  }
  const examine = async (build: TestBuild): Promise<Outcome<Suite>> => {
    const deployable = await deployableFor(options, build, builds);
    const order = { variant: builds.variant, build, deployable, entryPoints, allCores: true };
    return examineSuite(
      (only) => runner.run({ ...order, only }),
      build.tests.filter(({ name }) => selects(options, name)),
      { skipFailing: options.skipFailing, fuzzingRepeats: runner.fuzzingRepeats },
    );
  };
  const outcome = built.ok ? await examine(built.value) : built;

  const needsGas =
    options.tests.length > 0 ||
    options.maxGap !== undefined ||
    (options.apply ?? 'size') !== 'size';
  if (!outcome.ok && runner.name === 'cairo-test' && !needsGas) {
    const { cause, tests } = outcome.failure;
    const way = tests ? ` For the gas of the others: ${repeatWith(options, '--skip-failing')}` : '';
    emit({
      kind: 'warning',
      text: `Sizes alone are measured, since the tests do not pass under cairo-test: ${cause.replace(/\.$/, '')}.${way}`,
    });
    return { ...NO_TESTS, reads: 'anything' };
  }
  // A fault in the contracts fails both builds, and is best told as Scarb's.
  if (!outcome.ok) required(options, await builds.deployable);
  const suite = required(options, outcome);
  if (needsTests)
    requireTests(options, suite, built.ok ? built.value.tests.map(({ name }) => name) : []);
  return suite;
}

/** The project as it stands, with nothing cached. */
export async function measureProject(
  run: Builders & Pick<Run, 'conditions' | 'emit'>,
  { needsTests }: { needsTests: boolean },
): Promise<{ classes: readonly ContractClass[]; suite: Suite }> {
  const builds = startBuilds(run, atStrategy(run.conditions.current), {});
  const suite = inBackground(examineTests(run, builds, { entryPoints: false, needsTests }));
  return { classes: required(run.options, await builds.deployable).classes, suite: await suite };
}

/** The project as an apply would leave it: all of its code at the variant, with no shortcut. */
export async function measureEdited(
  run: Builders,
  variant: Variant,
  manifest: Manifest,
  suite: Suite,
): Promise<Outcome<Gas & Pick<Deployable, 'classes'>>> {
  const runner = suite.tests.length > 0 ? run.runner : undefined;
  const builds = startBuilds({ ...run, runner }, variant, { manifest });
  const test = async (): Promise<Outcome<Gas>> => {
    const built = await builds.testBuild;
    if (!runner || !built) return succeeded(NO_TESTS);
    if (!built.ok) return built;
    const deployable = await deployableFor(run.options, built.value, builds);
    return runSuite(
      (only) => runner.run({ variant, manifest, build: built.value, deployable, only }),
      suite,
    );
  };
  const [deployable, gas] = await Promise.all([builds.deployable, test()]);
  if (!deployable.ok) return deployable;
  return gas.ok ? succeeded({ ...gas.value, classes: deployable.value.classes }) : gas;
}
