import { join } from 'node:path';
import { unique, uniqueBy } from '../core/lists.ts';
import type { Outcome } from '../core/measurement.ts';
import { requirePath } from '../core/names.ts';
import type { Strategy } from '../core/strategy.ts';
import { listed } from '../core/text.ts';
import { type Artifact, declarableArtifacts } from '../toolchain/scarb/artifacts.ts';
import { readSierra } from '../toolchain/scarb/classes.ts';
import { compileFilter, usesDeployableClasses } from '../toolchain/snforge/commands.ts';
import { PRIORITY } from './jobs/orders.ts';
import { buildTests, type TestBuild } from './jobs/test-builds.ts';
import type { Lab, Testing } from './lab/lab.ts';
import { pathsOf, type Survey } from './survey.ts';

/** The test build at the current setting, into which each strategy's tuned classes are put. */
export interface Harness {
  readonly build: TestBuild;
  /** Where the tuned contracts stand in it. */
  readonly twins: readonly Artifact[];
  /** Those of `twins` that no deployable build has, one for each contract. */
  readonly testOnly: readonly Artifact[];
  /** Why deployable classes cannot stand in for their twins, if they cannot. */
  readonly obstacle: string | undefined;
}

export function buildSelectedTests(
  lab: Lab,
  { members }: Testing,
  strategy: Strategy,
  priority: number = PRIORITY.testBuild,
): Promise<Outcome<TestBuild>> {
  const filter = compileFilter(lab.options, members, lab.snapshot.facts);
  return buildTests(lab, { task: 'test build', strategy, priority, members, filter });
}

export async function placeNames(
  survey: Survey,
  declarable: readonly Artifact[],
): Promise<string[]> {
  if (survey.unplaced.length === 0) return [];
  const paths = unique([
    ...pathsOf(await survey.everything()),
    ...declarable.map(({ path }) => path),
  ]);
  return survey.unplaced.map((name) => requirePath('contract', name, paths));
}

export async function inspect(lab: Lab, survey: Survey, build: TestBuild): Promise<Harness> {
  const declarable = await declarableArtifacts(build.folder, usesDeployableClasses(lab.options));
  const testOnly = await placeNames(survey, declarable);
  const twins = declarable.filter(
    ({ path }) => survey.tuned.includes(path) || testOnly.includes(path),
  );

  const differing = new Set<string>();
  for (const { path, sierra } of twins) {
    const deployable = survey.classes.find(({ size }) => size.path === path);
    if (deployable?.hash !== (await readSierra(join(build.folder, sierra))).hash)
      differing.add(path);
  }
  let obstacle: string | undefined;
  if (differing.size > 0)
    obstacle = `the test build compiles ${listed([...differing].sort())} to another class than the deployable build, as #[cfg(test)] code in a contract does`;
  if (testOnly.length > 0) obstacle = `${listed(testOnly)} exists only in tests`;
  return {
    build,
    twins,
    testOnly: uniqueBy(
      twins.filter(({ path }) => testOnly.includes(path)),
      ({ path }) => path,
    ),
    obstacle,
  };
}
