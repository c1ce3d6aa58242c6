// A run whose `build` and test runner are made up, for tests of the sweep's and the gate's logic.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { parseCommandLine } from '../../src/cli/parse.ts';
import { resolveOptions } from '../../src/config/options.ts';
import { fromFlags } from '../../src/config/settings.ts';
import { trackShortcuts } from '../../src/measure/shortcuts/shortcut.ts';
import { scratch } from './case.ts';
import { size } from './rows.ts';

export const failureOf = (blame, stage = 'sierra') => ({
  status: stage === 'tests' ? 'tests-failed' : 'build-failed',
  stage,
  cause: `a fault of the ${blame}`,
  log: 'logs/job.log',
  output: '',
  blame,
  repeatable: false,
});

const manifest = { path: '/pkg/Scarb.toml', table: {} };
const PROJECT = {
  name: 'pkg',
  root: '/pkg',
  folder: '/pkg',
  targetDir: '/pkg/target',
  manifest,
  profiles: ['dev', 'release'],
  members: [
    {
      name: 'pkg',
      root: '/pkg',
      manifest,
      features: [],
      contractTargets: ['pkg'],
      testCrates: ['pkg'],
      runner: 'snforge',
    },
  ],
};

const NO_STORE = { get: () => undefined, set: () => undefined };
const isFailure = (value) => 'blame' in value;

/**
 * `line` is the command line. `classes(strategy, { ordinary, shortcuts })` gives each contract's CASM
 * felts by its name, and `tests(strategy)` each test's gas by its name, where null is a test that fails.
 * `calls(strategy)` gives the tests' calls. The first two may give a failure instead.
 * Builds that are not ordinary use the `shortcuts`.
 */
export function fakeRun(
  line,
  { classes, tests = () => ({ swap: 1000 }), calls = () => [], shortcuts = [] },
) {
  const parsed = parseCommandLine(line.split(' ').filter(Boolean), 80);
  const options = resolveOptions(parsed, fromFlags(parsed, '/pkg'), {}, PROJECT, {
    profile: 'release',
    reason: 'it is made up',
  });
  const home = scratch();
  const newFolder = (name) => mkdtempSync(join(home, name));
  const [events, builds] = [[], []];
  const emit = (event) => events.push(event);
  const tracker = trackShortcuts(() => true, emit);

  async function build({ strategy }, { only, ordinary = false } = {}) {
    const isFirst = strategy === 'default';
    const used = ordinary || isFirst ? [] : shortcuts.filter((name) => tracker.allows([name]));
    builds.push({ strategy, ordinary });
    const felts = classes(strategy, { ordinary, shortcuts: used });
    if (isFailure(felts)) return { ok: false, failure: felts };
    const built = Object.entries(felts)
      .map(([name, casmFelts]) => size(casmFelts, { path: `pkg::${name}` }))
      .filter(({ path }) => only?.classes?.includes(path) ?? true)
      .map((size) => ({
        member: 'pkg',
        target: 'pkg',
        path: size.path,
        hash: `${strategy}`,
        size,
      }));
    const figures = { classes: built, code: [], shortcuts: used, seconds: 1, cached: false };
    const files = async () => ({ ok: true, value: { ...figures, files: new Map() } });
    return { ok: true, value: { ...figures, files, discard: () => undefined } };
  }

  async function buildTests({ variant }) {
    const all = tests(variant.strategy);
    const names = isFailure(all) ? ['swap'] : Object.keys(all);
    const compiled = names.map((name) => ({
      name: `pkg::${name}`,
      cheatcodes: [],
      ignored: false,
    }));
    const files = new Map();
    const value = { folder: newFolder('tests'), files, lists: [], tests: compiled, contracts: [] };
    return { ok: true, value: { ...value, seconds: 1 } };
  }

  async function runTests({ variant, only = () => true }) {
    const all = tests(variant.strategy);
    if (isFailure(all)) return { ok: false, failure: all };
    const ran = Object.entries(all)
      .map(([name, gas]) => ({ name: `pkg::${name}`, gas }))
      .filter(({ name }) => only(name));
    const passed = ran
      .filter(({ gas }) => gas !== null)
      .map((test) => ({
        ...test,
        gasReport: [],
        hasGasReport: true,
        calls: calls(variant.strategy).filter((call) => call.test === test.name),
        fuzzed: false,
      }));
    const failed = ran
      .filter(({ gas }) => gas === null)
      .map(({ name }) => ({ name, reason: 'no' }));
    return { ok: true, value: { passed, failed, ignored: [], log: 'logs/tests.log' } };
  }

  const run = {
    project: PROJECT,
    options,
    env: {},
    signal: new AbortController().signal,
    emit,
    packages: options.packages,
    runsTests: !options.sizeOnly,
    seed: '1',
    logRoot: options.out,
    versions: { scarb: '2.20.1', cairo: '2.20.0', snforge: '0.63.0' },
    profileSettings: { current: 'default', switches: {}, forks: [] },
    sandbox: { newFolder, copies: { slots: () => 2, latestSeconds: () => 1 } },
    cache: { sources: '', builds: NO_STORE, code: NO_STORE, tests: NO_STORE },
    shortcuts: { ...tracker, buildTests: tracker.combine([]), runTests: tracker.combine([]) },
    build,
    runner: options.sizeOnly
      ? undefined
      : {
          name: 'snforge',
          snforge: { version: '0.63.0' },
          build: buildTests,
          run: runTests,
          fuzzingRepeats: true,
        },
  };
  const warnings = () => events.filter(({ kind }) => kind === 'warning').map(({ text }) => text);
  return { run, builds, warnings };
}
