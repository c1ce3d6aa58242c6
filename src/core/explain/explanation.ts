import { type LimitUse, nearestLimitOf } from '../limits.ts';
import { unique } from '../lists.ts';
import { callGraphOf } from './call-graph.ts';
import type { ClassCode } from './class-code.ts';
import { largestPartOf, planSplit, type SizeRules } from './plan-split.ts';
import { bySize, type ClassRows, classRowsOf, type FunctionRow } from './rows.ts';
import type { LargestPart, Split } from './split.ts';

export interface EntryPointRow {
  readonly name: string;
  /** All that it can run. */
  readonly reachedFelts: number;
  /** What no other entry point needs. */
  readonly retainedFelts: number;
}

/** What `--explain` says of one class. */
export interface ClassExplanation extends ClassRows {
  /** Null if no limit applies. */
  readonly nearestLimit: LimitUse | null;
  readonly entryPoints: readonly EntryPointRow[];
  /** What would leave the class with each dependency. */
  readonly dependencies: readonly { readonly name: string; readonly retainedFelts: number }[];
  /** What would leave it if no panic had a `ByteArray` text. */
  readonly panicTextFelts: number;
  /** Only for a class that breaks a limit or the headroom. Null if no plan was found. */
  readonly split?: Split | null;
  readonly largestPart?: LargestPart | undefined;
}

export function explainClass(code: ClassCode, rules: SizeRules): ClassExplanation {
  const [rows, graph] = [classRowsOf(code), callGraphOf(code)];
  const emitted = new Set(
    code.functions.filter(({ isPart }) => !isPart).map(({ body }) => body.origin.name),
  );
  const withRetained = (row: FunctionRow): FunctionRow =>
    emitted.has(row.name) && row.owner !== 'compiler'
      ? { ...row, retainedFelts: graph.retained({ functions: [row.name] }) }
      : row;
  const ofDependencies = rows.functions.filter(({ owner }) => owner === 'dependency');
  const nearestLimit = nearestLimitOf([code.size], rules.limits, rules.headroom) ?? null;
  const isOver = nearestLimit !== null && nearestLimit.value > nearestLimit.limit;
  const split = isOver ? planSplit(code, graph, rules) : undefined;
  return {
    ...rows,
    functions: rows.functions.map(withRetained),
    nearestLimit,
    entryPoints: code.entryPoints
      .map(({ name, wrapper }) => ({
        name,
        reachedFelts: graph.reach([wrapper]).casm,
        retainedFelts: graph.retained({ entryPoints: [wrapper] }),
      }))
      .sort(bySize((entry) => entry.retainedFelts)),
    dependencies: unique(ofDependencies.map((row) => row.package))
      .map((name) => {
        const functions = ofDependencies
          .filter((row) => row.package === name && row.kind !== 'wrapper')
          .map((row) => row.name);
        return { name, retainedFelts: graph.retained({ functions }) };
      })
      .sort(bySize((one) => one.retainedFelts)),
    panicTextFelts: graph.retained({ panicText: true }),
    ...(split !== undefined && { split }),
    ...(split === null && { largestPart: largestPartOf(code, graph, rules) }),
  };
}
