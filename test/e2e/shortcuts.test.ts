import { describe, expect, test } from 'vitest';
import { openCase } from '../support/case.ts';
import { LONG_SUITE } from '../support/long-suite.ts';
import { needsToolchain } from '../support/real.ts';
import { SMALL, withSmallBesideBig } from '../support/trees.ts';

const real = (fixture) => openCase(fixture, { real: true });

/** A shortcut that turns itself off gives the right figures too, so each one has to be seen in use. */
async function expectShortcuts(c, line, names) {
  const { report, stderr } = await c.sweep(`${line} --verbose`);
  expect(/^Shortcuts used: (.*)/m.exec(stderr)[1].split(', ')).toEqual(
    expect.arrayContaining(names),
  );
  expect(stderr).not.toMatch(/an ordinary (build|test run) gives/);
  expect((await c.sweep(`${line} --no-fast-path --no-cache`)).report).toEqual(report);
}

describe('on the real toolchain, each shortcut is used and changes no figure', () => {
  needsToolchain();

  test('in a sweep of one contract against one test', () =>
    expectShortcuts(
      real('example'),
      '--contracts Token --thresholds 0,25,50,100,150,200 -e exchange_integrationtest::flows::test_swap',
      ['filtered tests', 'one test build', 'partial builds', 'warm builds'],
    ));

  // A package's other contracts are left out only in a sweep that is long enough to gain by it.
  test('in a workspace', () =>
    expectShortcuts(withSmallBesideBig(real('workspace')), `${SMALL},25,50,75`, [
      'partial builds',
      'warm builds',
    ]));

  test.each(['sierra-gas', 'cairo-steps'])('in a long suite, counting %s', (resource) => {
    const c = real('counter');
    c.write(LONG_SUITE);
    return expectShortcuts(c, `--thresholds 0,20,40,60 --tracked-resource ${resource}`, [
      'split tests',
    ]);
  });
});
