import { type Report, rowOf } from '../report.ts';
import { costOf } from '../sweep/ranking.ts';
import { percentChange } from '../text.ts';
import { exceeds } from './compare.ts';
import type { Gap } from './verdict.ts';

/** How far the current setting's cost lies above the best that fits, if the sweep found one. */
export function findGap(report: Report, allowed: number): Gap | null {
  const goal = report.calls === null || report.runner === 'cairo-test' ? 'gas' : 'lifetime';
  const [current, best] = [rowOf(report, report.current), rowOf(report, report.best[goal])];
  if (!current || !best) return null;
  const [cost, least] = [costOf(current, goal, report), costOf(best, goal, report)];
  return {
    goal,
    current: current.strategy,
    best: best.strategy,
    percent: percentChange(Number(least), Number(cost)) ?? 100,
    allowed,
    fails: exceeds(least, cost, allowed),
  };
}
