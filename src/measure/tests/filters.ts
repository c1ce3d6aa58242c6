import { TuneError } from '../../core/errors.ts';
import { nearest, selects, type TestFilter } from '../../core/names.ts';
import type { TestOptions } from '../../core/options.ts';
import { counted, listed } from '../../core/text.ts';
import type { Suite } from './suite.ts';

function noMatch(selection: TestFilter, filter: string, names: readonly string[]): TuneError {
  const unrun = names.filter((name) => selects({ ...selection, tests: [filter], skip: [] }, name));
  if (unrun.length > 0) {
    return new TuneError(
      'no-tests',
      `No test ran for "${filter}": ${listed(unrun)} is ignored or skipped.`,
      'Pass --include-ignored, drop the --skip, or choose another test.',
    );
  }
  return new TuneError(
    'no-tests',
    `No test matches "${filter}".`,
    names.length > 0
      ? `The nearest are ${listed(nearest(filter, names, 3))}.`
      : 'The selected packages have no tests, so leave the filter out.',
  );
}

/** Each filter must select a test that ran. Unless `mayAllFail`, one of the tests must pass. */
export function requireTests(
  selection: TestOptions,
  { tests, leftOut, built: names }: Suite,
  mayAllFail = false,
): void {
  if (selection.sizeOnly) return;
  const ran = [...tests, ...leftOut].map(({ name }) => name);
  const idle = selection.tests.find(
    (filter) => !ran.some((name) => selects({ ...selection, tests: [filter] }, name)),
  );
  if (idle !== undefined) throw noMatch(selection, idle, names);
  if (ran.length === 0 && names.length > 0) {
    throw new TuneError(
      'no-tests',
      `No test ran: of ${counted(names.length, 'test')}, all are ignored or skipped.`,
      'Pass --include-ignored, or skip fewer tests.',
    );
  }
  const allFail = leftOut.length > 0 && leftOut.every(({ kind }) => kind === 'failing');
  if (tests.length === 0 && allFail && !mayAllFail) {
    throw new TuneError(
      'tests-failed',
      `Every selected test fails${selection.skipFailing ? ', so --skip-failing leaves none' : ''}.`,
      'Fix a test, select other tests, or pass --size-only.',
      leftOut.map(({ name, cause }) => `${name}: ${cause}`).join('\n'),
    );
  }
}
