import { groupBy, unique } from '../lists.ts';
import type { Costs } from './costs.ts';
import type { GasAdvice } from './report.ts';
import type { MadeSyscall } from './walk.ts';

const STRUCT_ADVICE = { StorageRead: 'structRead', StorageWrite: 'structWrite' } as const;

/** Advice to make only `fewest` of these syscalls, which are all of one name. */
function toMakeFewer(
  kind: GasAdvice['kind'],
  made: readonly MadeSyscall[],
  fewest: number,
  { syscalls, pricesKnown }: Costs,
): GasAdvice[] {
  const [first] = made;
  const all = first && syscalls.get(first.name);
  if (!all || made.length <= fewest) return [];
  const lines = unique(made.flatMap(({ line }) => line ?? []));
  return [
    {
      kind,
      places: lines.map(({ file, line }) => ({ file, line })),
      struct: first.struct ?? null,
      syscalls: made.length,
      fewest,
      gas: pricesKnown ? Math.round((all.gas / all.count) * (made.length - fewest)) : null,
    },
  ];
}

/** What the counts of syscalls show to be worth trying, on the user's own lines. */
export function adviceFor(syscalls: readonly MadeSyscall[], costs: Costs): GasAdvice[] {
  const named = (name: string): MadeSyscall[] =>
    syscalls.filter((made) => made.name === name && made.line?.owner === 'workspace');
  const onStructs = Object.entries(STRUCT_ADVICE).flatMap(([name, kind]) => {
    const byLine = groupBy(
      named(name).filter(({ struct }) => struct !== undefined),
      ({ line, struct }) => [line?.file, line?.line, struct].join(),
    );
    // Each time that a line reads or writes its struct, it needs one slot at least.
    return [...byLine.values()].flatMap((made) =>
      toMakeFewer(kind, made, unique(made.map(({ evaluation }) => evaluation)).length, costs),
    );
  });
  return [...onStructs, ...toMakeFewer('executionInfo', named('GetExecutionInfo'), 1, costs)].sort(
    (a, b) => (b.gas ?? 0) - (a.gas ?? 0),
  );
}
