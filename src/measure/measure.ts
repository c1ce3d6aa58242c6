import { namedIn, nameOf } from '../core/classes.ts';
import { unique, uniqueBy } from '../core/lists.ts';
import { type ContractClass, type Measurement, measurementSchema } from '../core/measurement.ts';
import type { Variant } from '../core/variant.ts';
import { remove } from '../files/temp.ts';
import { type CodeNeeds, readCode } from './read-code.ts';
import { classBuilder } from './classes.ts';
import type { BuildContracts, ContractOrder } from './contract-build.ts';
import { gasMeasurer, type GasNeeds } from './gas.ts';
import type { Run } from './run.ts';
import { storeCode, storedCodeSchema } from './stored-code.ts';

/** What is wanted of a variant. Sizes always are. */
export interface Needs {
  /** The members whose contracts are built. */
  readonly members: readonly string[];
  /** The current setting's classes, whose names the variant's get. Unset where those are not known. */
  readonly known?: readonly ContractClass[];
  /** The names of the classes that are needed, if the members' others are not. */
  readonly only?: readonly string[];
  readonly gas?: GasNeeds;
  /** The functions of these classes, with their felts. */
  readonly code?: CodeNeeds;
  /** Without them, everything is built and run the ordinary way. */
  readonly shortcuts: boolean;
  /** A folder in which the built files are to stay. Then nothing comes from the cache. */
  readonly keepIn?: string;
  /** In seconds. A build that takes longer is not worth having, now or in a later run. */
  readonly timeLimit?: number | undefined;
  /** What the build is called in the progress display and the logs, and how soon it starts. */
  readonly job?: Pick<ContractOrder, 'task' | 'priority'>;
}

export type Measure = (variant: Variant, needs: Needs) => Promise<Measurement>;

/** The needs of a variant's classes with these names. One member is enough for each. */
export function classesNamed(known: readonly ContractClass[], names: readonly string[]) {
  const members = unique(uniqueBy(namedIn(known, names), nameOf).map(({ member }) => member));
  return { known, members, only: names };
}

type RunParts = Omit<Run, 'measure'>;

const keyOf = (variant: Variant, { members, only, gas, code, shortcuts }: Needs): unknown => [
  variant,
  members.toSorted(),
  only?.toSorted(),
  gas && [gas.current.variant, gas.varies, gas.testOnly, gas.entryPoints],
  code,
  shortcuts,
];

/** The measurement with its cause reworded, if one of its builds ran into the time limit. */
function tooSlow(
  measurement: Measurement,
  { timeLimit = Infinity }: Needs,
  timeout: number,
): Measurement | undefined {
  const { failure, variant } = measurement;
  if (failure?.status !== 'timed-out' || failure.stage === 'tests' || timeLimit >= timeout)
    return undefined;
  const cause = `it takes far longer to build than the other thresholds; to wait for it, pass --thresholds ${variant.strategy}`;
  return { ...measurement, failure: { ...failure, cause, repeatable: true } };
}

/** The one way to measure: look in the cache, build the contracts, read their code, run the tests. */
export function measurer(run: RunParts, buildContracts: BuildContracts): Measure {
  const { cache, sandbox } = run;
  const buildClasses = classBuilder(run, buildContracts);
  const measureGas = gasMeasurer(run);

  async function fromCache(key: unknown, needs: Needs): Promise<Measurement | undefined> {
    const found = (needs.gas ? cache.gas : cache.builds).get(key, measurementSchema);
    if (!found || !run.shortcuts.trusts(found.shortcuts)) return undefined;
    if (found.failure) await run.writeLog(found.failure.log, `${found.failure.output}\n`);
    if (found.failure || !needs.code) return { ...found, cached: true };
    const code = cache.code.get(['code', key], storedCodeSchema);
    return code && { ...found, code, cached: true };
  }

  async function toCache(key: unknown, needs: Needs, { code, ...figures }: Measurement) {
    if (figures.failure?.repeatable === false) return;
    if (code) cache.code.set(['code', key], storeCode(code));
    if (needs.gas) cache.gas.set(key, figures, (await needs.gas.current.suite).reads);
    else cache.builds.set(key, figures);
  }

  async function measureIn(folder: string, variant: Variant, needs: Needs): Promise<Measurement> {
    const nothing = {
      variant,
      classes: [],
      testOnly: [],
      tests: [],
      entryPoints: [],
      shortcuts: [],
      seconds: 0,
    };
    const built = await buildClasses(variant, needs, folder);
    if (!built.ok) return { ...nothing, failure: built.failure };

    const { classes, shortcuts, prefixes, seconds } = built.value;
    const code =
      needs.code && (await readCode(run, { variant, classes, folder, prefixes }, needs.code));
    const sizes = { ...nothing, classes, shortcuts, seconds, ...(code && { code }) };
    if (!needs.gas) return sizes;

    const gas = await measureGas(variant, { classes, folder }, needs.gas, needs);
    return gas.ok
      ? { ...sizes, ...gas.value, seconds: Math.max(seconds, gas.value.seconds ?? 0) }
      : { ...sizes, failure: gas.failure };
  }

  return async (variant, needs) => {
    const key = keyOf(variant, needs);
    const slowKey = ['too slow', key];
    const known = needs.keepIn
      ? undefined
      : ((await fromCache(key, needs)) ?? (needs.timeLimit && (await fromCache(slowKey, needs))));
    if (known) return known;

    const folder = needs.keepIn ?? sandbox.newFolder('classes');
    try {
      const measurement = await measureIn(folder, variant, needs);
      const slow = tooSlow(measurement, needs, run.options.timeoutSeconds);
      await toCache(slow ? slowKey : key, needs, slow ?? measurement);
      return slow ?? measurement;
    } finally {
      if (!needs.keepIn) remove(folder);
    }
  };
}
