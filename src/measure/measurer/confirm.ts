import { allAmong, namesOf } from '../../core/classes.ts';
import { unique } from '../../core/lists.ts';
import type { ContractClass, Measurement } from '../../core/measurement.ts';
import { describeVariant } from '../../core/variant.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import { buildFigures } from '../build/build.ts';
import type { Run } from '../run.ts';
import type { Shortcuts } from '../shortcuts/all.ts';
import type { Current } from './current.ts';

// Only this file drops a shortcut. After that, the caller measures again: whatever did not use the
// shortcut is in the cache.

export const CONFIRMING = { task: 'confirming build', priority: PRIORITY.confirming } as const;

function dropShortcutsOf(shortcuts: Shortcuts, row: Measurement, finding: string): void {
  shortcuts.drop(
    row.shortcuts,
    `At ${describeVariant(row.variant)}, ${finding} ${row.shortcuts.join(' and ')}. The affected results are measured again with ordinary builds.`,
  );
}

/** Whether an ordinary build has the row's classes. If not, the row's shortcuts are dropped. */
export function matchesOrdinary(
  shortcuts: Shortcuts,
  row: Measurement,
  ordinary: readonly ContractClass[],
): boolean {
  if (row.shortcuts.length > 0 && !allAmong(row.classes, ordinary)) {
    dropShortcutsOf(shortcuts, row, 'an ordinary build gives other classes than one with');
    return false;
  }
  for (const name of row.shortcuts) shortcuts.checked.add(name);
  return true;
}

async function checkSample(run: Run, current: Current, row: Measurement): Promise<boolean> {
  const only = { members: unique(row.classes.map(({ member }) => member)) };
  const options = { only, names: namesOf(current.classes), ordinary: true };
  const built = await buildFigures(run, row.variant, options, CONFIRMING);
  if (built.ok) return matchesOrdinary(run.shortcuts, row, built.value.classes);
  const finding = `the ordinary build failed (${built.failure.cause}), so it could not check`;
  dropShortcutsOf(run.shortcuts, row, finding);
  return false;
}

/**
 * For each shortcut of these rows that is not checked yet, builds one of its rows the ordinary way, and
 * compares. False if a shortcut was dropped.
 */
export async function checkBuildShortcuts(
  run: Run,
  current: Current,
  rows: readonly Measurement[],
): Promise<boolean> {
  const covered = new Set(run.shortcuts.checked);
  const samples = rows.filter((row) => {
    if (row.inferred || row.shortcuts.every((name) => covered.has(name))) return false;
    for (const name of row.shortcuts) covered.add(name);
    return true;
  });
  return (await Promise.all(samples.map((row) => checkSample(run, current, row)))).every(Boolean);
}
