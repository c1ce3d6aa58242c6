import { measureError, type TuneError } from '../core/errors.ts';
import { nearest, selects } from '../core/names.ts';
import { listed } from '../core/text.ts';
import { testNames } from '../toolchain/snforge/test-names.ts';
import { PRIORITY, required } from './jobs/orders.ts';
import { buildTests } from './jobs/test-builds.ts';
import type { Gas } from './jobs/test-runs.ts';
import type { Lab, Testing } from './lab/lab.ts';

async function noMatch(lab: Lab, testing: Testing, filter: string): Promise<TuneError> {
  // The build at hand may hold only the tests that match, which here is none.
  const order = {
    task: 'test build',
    strategy: lab.conditions.current,
    priority: PRIORITY.survey,
    members: testing.members,
  } as const;
  const names = await testNames(required(lab, await buildTests(lab, order)).folder);
  const unrun = names.filter((name) =>
    selects({ ...lab.options, tests: [filter], skip: [] }, name),
  );
  if (unrun.length > 0) {
    return measureError(
      `No test ran for "${filter}": ${listed(unrun)} is ignored or skipped.`,
      'Pass --include-ignored, drop the --skip, or choose another test.',
    );
  }
  return measureError(
    `No test matches "${filter}".`,
    names.length > 0
      ? `The nearest are ${listed(nearest(filter, names, 3))}.`
      : 'The project has no tests, so leave the filter out.',
  );
}

/** Each filter must select a test that ran. Only a project with no tests at all may have no gas. */
export async function requireTests(lab: Lab, gas: Gas): Promise<void> {
  const { options, testing } = lab;
  const ran = (filter: string): boolean =>
    gas.tests.some(({ name }) => selects({ ...options, tests: [filter] }, name));
  const idle = options.sizeOnly ? undefined : options.tests.find((filter) => !ran(filter));
  if (idle !== undefined) {
    if (testing) throw await noMatch(lab, testing, idle);
    throw measureError(
      `No test matches "${idle}": no selected package depends on snforge_std.`,
      'Leave the filter out to measure sizes alone.',
    );
  }
  const narrowed =
    gas.ignored > 0 || options.skip.length > 0 || options.snforgeFlags.includes('--ignored');
  if (testing && gas.tests.length === 0 && narrowed) {
    throw measureError(
      'No test ran: all are ignored or skipped.',
      'Pass --include-ignored, or skip fewer tests.',
    );
  }
}
