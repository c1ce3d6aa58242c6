import { z } from 'zod';
import { breachSchema, type LimitUse, nearestLimitOf } from '../limits.ts';
import { unique } from '../lists.ts';
import { count } from '../measurement.ts';
import { callGraphOf, type Code } from './call-graph.ts';
import { bodiesOf, type ClassCode, implOf } from './class-code.ts';
import { entryPointsByImpl } from './movable.ts';
import { pause } from './move-search.ts';
import { fitPlanSchema, type PlanNeeds, planToFit } from './plan.ts';
import { savingsWithoutPanicText } from './removals.ts';
import {
  atLeastOwn,
  bySize,
  classRowsOf,
  classRowsSchema,
  type FunctionRow,
  type Retained,
  retainedSchema,
  type Unit,
  unitSchema,
} from './rows.ts';
import type { PlanRules } from './split-plans.ts';
import { abiImplSchema } from './split.ts';

const entryPointRowSchema = retainedSchema.extend({
  name: z.string(),
  impl: z.string().nullable().describe('The impl that exposes it'),
  reachedFelts: count.describe('All the CASM felts that it can run'),
  reachedSierraFelts: count.describe('An estimate'),
});
export type EntryPointRow = z.infer<typeof entryPointRowSchema>;

/** What `--explain` says of one class. */
export const classExplanationSchema = classRowsSchema.extend({
  nearestLimit: breachSchema.omit({ excess: true }).nullable().describe('Null if no limit applies'),
  unit: unitSchema.describe('The felts of the nearest limit, by which the lists are sorted'),
  handWritten: z
    .boolean()
    .describe("False if the workspace and the class's package have no function in it"),
  entryPoints: z.array(entryPointRowSchema),
  impls: z
    .array(abiImplSchema.extend({ entryPoints: z.array(z.string()), ...retainedSchema.shape }))
    .describe('The impls of the ABI'),
  dependencies: z.array(retainedSchema.extend({ name: z.string() })),
  panicTextFelts: count.describe(
    'What would leave the class if no panic had a `ByteArray` message',
  ),
  ...fitPlanSchema.shape,
});
export type ClassExplanation = z.infer<typeof classExplanationSchema>;

export const retainedIn = (row: Partial<Retained>, unit: Unit): number | undefined =>
  unit === 'sierra' ? row.retainedSierraFelts : row.retainedFelts;

const isHandWritten = ({ size, functions }: ClassCode): boolean =>
  functions
    .flatMap(({ body }) => bodiesOf(body))
    .some(
      ({ origin }) =>
        origin.kind === 'function' &&
        (origin.owner === 'workspace' || size.path.startsWith(`${origin.package}::`)),
    );

/** The cost of declaring counts both kinds of felts, so there the class is explained in the kind that it has more of. */
function unitOf({ size }: ClassCode, nearest: LimitUse | null): Unit {
  if (nearest?.figure === 'declareGas')
    return size.sierraFelts > size.casmFelts ? 'sierra' : 'casm';
  return nearest?.figure.startsWith('sierra') ? 'sierra' : 'casm';
}

export async function explainClass(
  code: ClassCode,
  rules: PlanRules,
  needs: PlanNeeds = {},
): Promise<ClassExplanation> {
  await pause(needs.signal);
  const rows = classRowsOf(code);
  const emitted = new Set(
    code.functions.filter(({ isPart }) => !isPart).map(({ body }) => body.origin.name),
  );
  const graph = callGraphOf(code, ({ name, owner }) => owner === 'dependency' || emitted.has(name));
  const nearestLimit = nearestLimitOf([code.size], rules.limits, rules.headroom) ?? null;
  const unit = unitOf(code, nearestLimit);
  const retained = (removed: Code): Retained => {
    const { casm, sierra } = graph.retained(removed);
    return { retainedFelts: casm, retainedSierraFelts: sierra };
  };
  const mostRetained = bySize((row: Retained & { name: string }) => retainedIn(row, unit) ?? 0);
  const withRetained = (row: FunctionRow): FunctionRow =>
    emitted.has(row.name) && row.owner !== 'compiler'
      ? { ...row, ...retained({ functions: [row.name] }) }
      : row;
  const ofDependencies = rows.functions.filter(({ owner }) => owner === 'dependency');
  const isOver = nearestLimit !== null && nearestLimit.value > nearestLimit.limit;
  return {
    ...rows,
    functions: rows.functions.map(withRetained),
    nearestLimit,
    unit,
    handWritten: isHandWritten(code),
    entryPoints: code.entryPoints
      .map(({ name, wrapper, impl }) => {
        const { casm, sierra } = graph.reach({ entryPoints: [wrapper] });
        const reached = { reachedFelts: casm, reachedSierraFelts: sierra };
        return {
          name,
          impl: impl?.name ?? null,
          ...reached,
          ...retained({ entryPoints: [wrapper] }),
        };
      })
      .sort(mostRetained),
    impls: entryPointsByImpl(code)
      .map(({ impl, entryPoints }) => ({
        ...implOf(impl),
        entryPoints: entryPoints.map(({ name }) => name),
        ...retained({ entryPoints: entryPoints.map(({ wrapper }) => wrapper) }),
      }))
      .sort(mostRetained),
    dependencies: unique(ofDependencies.map((row) => row.package))
      .map((name) => {
        const own = ofDependencies.filter((row) => row.package === name);
        return { name, ...atLeastOwn(retained({ functions: own.map((row) => row.name) }), own) };
      })
      .sort(mostRetained),
    panicTextFelts: savingsWithoutPanicText(code, graph, () => true)().casm,
    ...(isOver && (await planToFit(code, graph, rules, unit, needs))),
  };
}
