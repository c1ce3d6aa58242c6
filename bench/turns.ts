import { range } from '../src/core/lists.ts';

export function spread(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b).map((value) => Number(value.toFixed(3)));
  const middle = (sorted.length - 1) / 2;
  return {
    min: sorted[0],
    median: (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2,
    max: sorted.at(-1),
  };
}

/**
 * Runs a turn several times, and gives the spread of each figure that it returns. The machine's
 * speed drifts, so a turn takes its own ratios.
 */
export async function inTurns(
  runs: number,
  turn: (run: number) => Promise<Record<string, number>>,
) {
  const turns = [];
  for (const run of range(1, runs)) {
    console.error(`Run ${run} of ${runs}`);
    turns.push(await turn(run));
  }
  return Object.fromEntries(
    Object.keys(turns[0]).map((name) => [name, spread(turns.map((figures) => figures[name]))]),
  );
}
