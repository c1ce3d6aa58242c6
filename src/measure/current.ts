import { inBackground, once, unique } from '../core/lists.ts';
import {
  type ContractClass,
  type Failure,
  type Measurement,
  type Outcome,
  succeeded,
} from '../core/measurement.ts';
import { selects } from '../core/names.ts';
import { repeatWith, type TestOptions } from '../core/options.ts';
import type { Strategy } from '../core/strategy.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { PRIORITY } from '../sandbox/copies.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { usesDeployableClasses } from '../toolchain/snforge/commands.ts';
import type { Needs } from './measure.ts';
import { required, requireMeasured } from './required.ts';
import type { Run } from './run.ts';
import { type Deployable, filesOfBuild, type TestBuild } from './tests/build.ts';
import type { TestOrder } from './tests/link-artifacts.ts';
import { type TestRunner, testsContainContracts } from './tests/runner.ts';
import {
  examineSuite,
  NO_TESTS,
  reaching,
  READ_FILES,
  type Suite,
  suiteSchema,
} from './tests/suite.ts';

/** The project as it stands. */
export interface Current {
  /** The current setting, or if that has no CASM, the first strategy that has. */
  readonly variant: Variant;
  /** Every class of the workspace. */
  readonly classes: readonly ContractClass[];
  /** How long they took to build, cold. */
  readonly seconds: number;
  /** Its tests may still be running, beside the first variants' builds. */
  readonly suite: Promise<Suite>;
  /** Its two builds. If its figures came from the cache, each is made when it is first needed. */
  readonly testBuild: () => Promise<TestBuild>;
  readonly deployable: () => Promise<Deployable>;
}

interface CurrentNeeds extends Pick<Needs, 'code'> {
  /** The gas of each entry point. */
  readonly entryPoints: boolean;
  /** Tests that are not to run, though the filters select them. */
  readonly except?: readonly string[];
  /** Goes on with sizes alone if the tests cannot be built or run. */
  readonly testsMayFail?: boolean;
  /** The strategies to go on with if the current setting builds, and only its CASM fails. */
  readonly fallbacks?: readonly Strategy[];
}

type RunParts = Pick<
  Run,
  | 'project'
  | 'options'
  | 'conditions'
  | 'sandbox'
  | 'cache'
  | 'runner'
  | 'shortcuts'
  | 'measure'
  | 'emit'
>;

export const allMembers = ({ members }: Pick<Project, 'members'>): string[] =>
  members.map(({ name }) => name);

/** Runs the tests. They wait for the deployable build only if they can read it. */
async function examine(
  runner: TestRunner,
  options: TestOptions,
  order: Pick<TestOrder, 'variant' | 'build' | 'entryPoints'>,
  except: readonly string[],
  deployable: () => Promise<Deployable>,
): Promise<Outcome<Suite>> {
  const { tests, contracts } = order.build;
  const readsDeployable =
    usesDeployableClasses(options) || reaching(tests, ...READ_FILES).length > 0;
  const files = readsDeployable ? filesOfBuild((await deployable()).folder) : undefined;
  const rest = except.length > 0 ? (name: string) => !except.includes(name) : undefined;
  const outcome = await examineSuite(
    (only = rest) => runner.run({ ...order, deployable: files, allCores: true, only }),
    tests.filter(({ name }) => selects(options, name) && !except.includes(name)),
    { skipFailing: options.skipFailing, fuzzingRepeats: runner.fuzzingRepeats },
  );
  if (!outcome.ok) return outcome;
  const declares = !testsContainContracts(runner) && !usesDeployableClasses(options);
  return succeeded({
    ...outcome.value,
    built: tests.map(({ name }) => name),
    contracts: declares ? unique(contracts.map(({ path }) => path)) : [],
    readsDeployable,
  });
}

/** Many projects never run their cairo-test tests, and can still have their sizes. */
function continuesWithoutGas(
  { options, runner, emit }: RunParts,
  { cause, tests }: Failure,
): boolean {
  const needsGas =
    options.tests.length > 0 ||
    options.maxGap !== undefined ||
    (options.apply ?? 'size') !== 'size';
  if (runner?.name !== 'cairo-test' || needsGas) return false;
  const way = tests
    ? ` To measure the gas of the other tests: ${repeatWith(options, '--skip-failing')}`
    : '';
  emit({
    kind: 'warning',
    text: `Only sizes are measured, because the tests do not pass under cairo-test: ${cause.replace(/\.$/, '')}.${way}`,
  });
  return true;
}

/** Does what `scarb build && snforge test` does, with the two builds side by side. */
async function measureAt(
  run: RunParts,
  variant: Variant,
  { entryPoints, code, except = [], testsMayFail }: CurrentNeeds,
): Promise<Outcome<Current & Pick<Measurement, 'code'>>> {
  const { options, runner, cache, measure } = run;
  const key = ['suite', variant, entryPoints, except];
  const known = runner ? cache.gas.get(key, suiteSchema) : NO_TESTS;

  const job = { task: 'contracts', priority: PRIORITY.currentContracts } as const;
  const members = allMembers(run.project);
  const keepIn = run.sandbox.newFolder('deployable');
  // As the run's first build it has nothing to reuse, and leaves behind what later ones can.
  const contracts = inBackground(
    measure(variant, { members, job, code, shortcuts: true, keepIn: known ? undefined : keepIn }),
  );
  const deployable = once(async () => {
    const built = await (known
      ? measure(variant, { members, job, shortcuts: false, keepIn })
      : contracts);
    return { classes: requireMeasured(options, built).classes, folder: keepIn };
  });
  const buildTests = once(() => {
    if (!runner) throw new Error('There are no tests to build');
    const order = { task: 'test build', priority: PRIORITY.currentTestBuild, variant } as const;
    return run.shortcuts.through((shortcut) => shortcut.buildTests, runner.build, order);
  });

  async function findSuite(): Promise<Suite> {
    if (known || !runner) return known ?? NO_TESTS;
    const built = await buildTests();
    const outcome = built.ok
      ? await examine(
          runner,
          options,
          { variant, build: built.value, entryPoints },
          except,
          deployable,
        )
      : built;
    if (!outcome.ok && (testsMayFail ?? continuesWithoutGas(run, outcome.failure)))
      return { ...NO_TESTS, reads: 'anything', failure: outcome.failure.cause };
    // A fault in the contracts fails both builds, and is best told as Scarb's.
    if (!outcome.ok) await deployable();
    const suite = required(options, outcome);
    cache.gas.set(key, suite, suite.reads);
    return suite;
  }

  const suite = inBackground(findSuite());
  const testBuild = async () => required(options, await buildTests());
  const built = await contracts;
  if (built.failure) return { ok: false, failure: built.failure };
  return succeeded({
    variant,
    classes: built.classes,
    seconds: built.seconds,
    code: built.code,
    suite,
    testBuild,
    deployable,
  });
}

/** A failure here is no row: it ends the run. */
export async function measureCurrent(
  run: RunParts,
  needs: CurrentNeeds,
): Promise<Current & Pick<Measurement, 'code'>> {
  const { current } = run.conditions;
  const outcome = await measureAt(run, atStrategy(current), needs);
  const fallbacks = !outcome.ok && outcome.failure.stage === 'casm' ? (needs.fallbacks ?? []) : [];
  for (const strategy of fallbacks.filter((other) => other !== current)) {
    const variant = atStrategy(strategy);
    const { failure } = await run.measure(variant, {
      members: allMembers(run.project),
      shortcuts: false,
    });
    if (!failure) return required(run.options, await measureAt(run, variant, needs));
  }
  return required(run.options, outcome);
}
