import { isDeepStrictEqual } from 'node:util';
import { allAmong, namesOf } from '../../core/classes.ts';
import { unique } from '../../core/lists.ts';
import type { ContractClass, Gas, Measurement } from '../../core/measurement.ts';
import { describeVariant } from '../../core/variant.ts';
import { PRIORITY } from '../../sandbox/copies.ts';
import { buildFigures } from '../build/build.ts';
import type { Run } from '../run.ts';
import type { Shortcuts } from '../shortcuts/all.ts';
import type { Step } from '../shortcuts/shortcut.ts';
import type { TestOrder } from '../tests/link-artifacts.ts';
import { gasOfSuite, orderFor } from '../tests/suite.ts';
import { type Current, suiteOf } from './current.ts';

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

/**
 * Whether the shortcuts that run tests may be used. They must give the current setting's gas, test by
 * test, and are dropped if they do not.
 */
export async function checkTestShortcuts(
  shortcuts: Shortcuts,
  current: Current,
  runOrdinary: Step<TestOrder, Gas>,
): Promise<boolean> {
  const [{ variant }, suite, build] = [current, await suiteOf(current), await current.testBuild()];
  const files = suite.readsDeployable ? await current.files() : undefined;
  if (!shortcuts.runTests || !build.ok || (files && !files.ok)) return false;

  const order = orderFor(suite, {
    variant,
    build: build.value,
    deployable: files?.value.files,
    allCores: true,
  });
  const run = await shortcuts.runTests(runOrdinary, order);
  const isSame = run.ok && isDeepStrictEqual(run.value, gasOfSuite(suite));
  const wrong = run.abandoned ?? (isSame ? [] : run.shortcuts);
  if (wrong.length > 0) {
    shortcuts.drop(
      wrong,
      `At ${variant.strategy}, an ordinary test run gives other results than one with ${wrong.join(' and ')}. Every threshold gets an ordinary run.`,
    );
  }
  return wrong.length === 0;
}
