import type { ContractClass, Outcome } from '../../core/measurement.ts';
import type { Env } from '../../core/options.ts';
import type { Compile, ContractBuild } from '../contract-build.ts';
import type { TestBuild } from '../tests/build.ts';

/** A class of a test build, and the name of its file there. */
export interface TestClass {
  readonly path: string;
  readonly sierra: string;
  readonly hash: string;
}

/** A quicker way through one step. Without it, that step is done as plain Scarb and snforge do. */
export interface Shortcut {
  readonly name: string;
  /**
   * Compiles contracts through `next`, with what it changes about the build. Where that could
   * change a class, it adds its name to `shortcuts`, and an ordinary build then checks it.
   */
  readonly compile?: (build: ContractBuild, next: Compile) => ReturnType<Compile>;
  /** Builds the tests through `next`, with variables of its own. */
  readonly buildTests?: (
    next: (env: Env) => Promise<Outcome<TestBuild>>,
  ) => Promise<Outcome<TestBuild>>;
  /**
   * Makes a test build on which these tests run sooner, if it can. The variants use it once it has
   * given the current setting's gas.
   */
  readonly splitTests?: (
    build: TestBuild,
    tests: readonly string[],
  ) => Promise<TestBuild | undefined>;
  /**
   * Names the deployable class that can take the place of each test class, by its file, so that no
   * variant needs a test build of its own. Else it says why that cannot be.
   */
  readonly standIns?: (
    testClasses: readonly TestClass[],
    deployable: readonly ContractClass[],
  ) => { standIns: Record<string, string> } | { obstacle: string };
}
