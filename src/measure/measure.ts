import { nameClasses, nameOf } from '../core/classes.ts';
import { inBackground, unique } from '../core/lists.ts';
import { type Measurement, measurementSchema } from '../core/measurement.ts';
import { atStrategy, type Variant } from '../core/variant.ts';
import { remove } from '../files/temp.ts';
import { openResultCache, type ResultCache } from './cache.ts';
import { type Confirmer, openConfirmer } from './confirm.ts';
import { buildCurrent } from './current-builds.ts';
import { type Current, currentSchema, describeCurrent } from './current.ts';
import { type Builds, examineTests, startBuilds } from './ordinary.ts';
import { required } from './required.ts';
import type { Run } from './run.ts';
import { chooseTuning, measurementOf, type Tuning } from './tuning.ts';
import { gasFinder } from './variant-gas.ts';

export interface Measured {
  readonly measurement: Measurement;
  readonly cached: boolean;
}

export interface Measurer extends Confirmer {
  readonly tuning: Tuning;
  /** Its tests go on beside the first variants' builds. */
  readonly current: Promise<Current>;
  /** None if the current setting's figures were cached. */
  readonly currentBuild: Builds['deployable'] | undefined;
  readonly cache: ResultCache;
  /** A likely winner is built with no shortcut, which saves the build that would confirm it. */
  readonly measure: (variant: Variant, likelyWinner?: boolean) => Promise<Measured>;
}

/** A variant is built and weighed, and then tested. */
function variantMeasurer(
  run: Run,
  tuning: Tuning,
  current: Promise<Current>,
  started: Builds | undefined,
) {
  const { sandbox, contracts, runner } = run;
  const tuned = tuning.classes.filter((built) => tuning.tunedContracts.includes(nameOf(built)));
  const wanted = tuning.defersOthers ? unique(tuned.map(({ path }) => path)) : undefined;
  const findGas = inBackground(
    current.then((found) => runner && gasFinder(sandbox.copies, runner, tuning, found)),
  );

  let currentBuilds: ReturnType<typeof buildCurrent> | undefined;

  return async (variant: Variant, quick: boolean): Promise<Measurement> => {
    // With the current setting's figures cached, its builds wait for a variant that is not.
    currentBuilds ??= inBackground(current.then((found) => buildCurrent(run, found, started)));
    const { strategy } = variant;
    const folder = sandbox.newFolder('classes');
    try {
      const built = await contracts.build({
        task: 'contracts',
        variant,
        members: tuning.tunedMembers,
        quick,
        wanted,
        into: folder,
      });
      if (!built.ok) return { ...measurementOf(strategy, tuning, []), failure: built.failure };
      const classes = nameClasses(built.value.classes, tuning.classes);
      const shortcuts = [...built.value.shortcuts];

      const base = await currentBuilds;
      const gas = base && (await (await findGas)?.(variant, { classes, folder }, base));
      if (!gas?.ok)
        return { ...measurementOf(strategy, tuning, classes), shortcuts, failure: gas?.failure };
      const { testOnly, ...figures } = gas.value;
      return { ...measurementOf(strategy, tuning, classes, testOnly), ...figures, shortcuts };
    } finally {
      remove(folder);
    }
  };
}

/** Measures the current setting, and is ready for other variants once its contracts are built. */
export async function openMeasurer(run: Run): Promise<Measurer> {
  const { project, options, conditions, contracts } = run;
  const cache = await openResultCache(run);
  const known =
    cache.gas('files').get('current', currentSchema) ??
    cache.gas('variables').get('current', currentSchema);

  const start = async () => {
    if (known) {
      const tuning = chooseTuning(known.classes, project.members, options);
      return { tuning, current: Promise.resolve(known), builds: undefined };
    }
    const builds = startBuilds(run, atStrategy(conditions.current), { forSweep: true });
    const suite = inBackground(examineTests(run, builds, { entryPoints: true, needsTests: true }));
    const tuning = chooseTuning(
      required(options, await builds.deployable).classes,
      project.members,
      options,
    );
    const current = describeCurrent(run, builds, tuning, suite).then((found) => {
      cache.gas(found.suite.reads).set('current', found);
      return found;
    });
    return { tuning, current: inBackground(current), builds };
  };
  const { tuning, current, builds } = await start();
  const measureAfresh = variantMeasurer(run, tuning, current, builds);
  const measured = new Map<string, Measured>();

  async function measureCurrent(): Promise<Measurement> {
    const { classes, suite, testOnly, standIns } = await current;
    const own = classes.filter(({ member }) =>
      tuning.tunedMembers.some(({ name }) => name === member),
    );
    const sizes = measurementOf(
      conditions.current,
      tuning,
      own,
      testOnly.map(({ size }) => size),
    );
    // Other variants' own test builds are not compared with this one.
    const testCode = standIns || suite.tests.length === 0 ? undefined : 'current';
    return { ...sizes, tests: suite.tests, entryPoints: suite.entryPoints, testCode };
  }

  async function fromCache(variant: Variant): Promise<Measurement | undefined> {
    const found = known && cache.gas(known.suite.reads).get(variant, measurementSchema);
    const lacksOthers = found?.otherClasses === undefined && found?.contracts.length !== 0;
    if (!found || !contracts.trusts(found.shortcuts) || (lacksOthers && !tuning.defersOthers))
      return undefined;
    if (found.failure) await run.writeLog(found.failure.log, `${found.failure.output}\n`);
    return found;
  }

  async function obtain(variant: Variant, likelyWinner: boolean): Promise<Measured> {
    if (variant.strategy === conditions.current && variant.attributes.length === 0)
      return { measurement: await measureCurrent(), cached: known !== undefined };
    const found = await fromCache(variant);
    if (found) return { measurement: found, cached: true };
    const measurement = await measureAfresh(variant, !likelyWinner);
    if (measurement.failure?.repeatable !== false)
      cache.gas((await current).suite.reads).set(variant, measurement);
    return { measurement, cached: false };
  }

  async function measure(variant: Variant, likelyWinner = false): Promise<Measured> {
    const earlier = measured.get(JSON.stringify(variant));
    if (earlier && contracts.trusts(earlier.measurement.shortcuts)) return earlier;
    const result = await obtain(variant, likelyWinner);
    measured.set(JSON.stringify(variant), result);
    return result;
  }

  return {
    tuning,
    current,
    currentBuild: builds?.deployable,
    cache,
    measure,
    ...openConfirmer(contracts, cache.builds, tuning, conditions.current),
  };
}
