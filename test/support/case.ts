import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import { dirSync } from 'tmp-promise';
import { onTestFinished } from 'vitest';
import { BIN, TOOL_ENV } from '../../bench/stage.ts';
import { remove } from '../../src/files/temp.ts';
import { NEWEST } from '../replay/replay.ts';
import { stageFixture, TOOLCHAINS } from './fixtures.ts';
import { runInProcess } from './in-process.ts';
import { realVersionOf } from './real.ts';

/** A folder that lasts as long as the test. */
export function scratch() {
  const folder = realpathSync(dirSync({ keep: true }).name);
  onTestFinished(() => remove(folder));
  return folder;
}

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** Every file below a folder with its content, to show that nothing there has changed. */
export const contentsOf = (folder) =>
  Object.fromEntries(
    readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [path, readFileSync(path, 'latin1')]),
  );

const FROM_OUTSIDE = [
  'GITHUB_ACTIONS',
  'GITHUB_STEP_SUMMARY',
  'FORCE_COLOR',
  'NO_COLOR',
  'COLUMNS',
  'SCARB_PROFILE',
  'SCARB_TARGET_DIR',
  ...Object.keys(process.env).filter((name) => /^(ASDF|MISE)_/.test(name)),
];

/**
 * A project in a folder of its own, and scarb-tune to run in it. The toolchain is a REPLAY of the
 * recording, unless `real` is set. A snfoundry.toml above the project says that it `deploys` a profile.
 */
export function openCase(
  fixture,
  { real = false, at = 'project', toolchain = NEWEST, deploys = 'dev' } = {},
) {
  const home = scratch();
  const [base, tmp, out, bin, log] = ['base', 'tmp', 'out', 'bin', 'calls'].map((name) =>
    join(home, name),
  );
  const project = join(base, at);
  const misses = join(home, 'misses');
  // Hooks run last to first, so this one runs before the folder is removed.
  onTestFinished(() => {
    if (!existsSync(misses)) return;
    const calls = readFileSync(misses, 'utf8');
    throw new Error(`These calls are not on record. \`npm run record\` adds them:\n${calls}`);
  });
  for (const folder of [project, tmp, bin]) mkdirSync(folder, { recursive: true });
  if (deploys)
    writeFiles(home, { 'snfoundry.toml': `[sncast.default]\nscarb-profile = "${deploys}"\n` });
  if (fixture)
    stageFixture(fixture, project, real ? realVersionOf('snforge') : TOOLCHAINS[toolchain]);

  const tools = real
    ? { PATH: TOOL_ENV.PATH }
    : { ...globalThis.replayServer.envFor(base, toolchain), HOME: home };
  const env = {
    ...Object.fromEntries(FROM_OUTSIDE.map((name) => [name, undefined])),
    ...tools,
    PATH: [bin, tools.PATH].join(delimiter),
    TMPDIR: tmp,
    SCARB_TUNE_CACHE: join(home, 'cache'),
    REPLAY_LOG: log,
    REPLAY_MISSES: misses,
  };
  const wordsOf = (line) => (Array.isArray(line) ? line : line.split(' '));
  const start = (args, options = {}) =>
    runInProcess(args, { cwd: project, ...options, env: { ...env, ...options.env } });
  const spawn = (line = [], options = {}) =>
    execa(process.execPath, [BIN, ...wordsOf(line)], {
      cwd: project,
      reject: false,
      all: true,
      ...options,
      env: { ...env, ...options.env },
    });
  const read = (name) => readFileSync(join(project, name), 'utf8');
  function edit(name, from, to) {
    const text = read(name);
    if (text.replace(from, to) === text) throw new Error(`${name} has no ${from}`);
    writeFiles(project, { [name]: text.replace(from, to) });
  }

  return {
    home,
    base,
    project,
    tmp,
    out,
    env,
    read,
    /** Takes a command line, split at spaces, or its words. */
    tune: (line = [], options) => start(wordsOf(line), options),
    /** The same, in a process of its own. */
    spawn,
    /** Sweeps with no chart, and gives the report beside the run's other results. */
    async sweep(line, options) {
      const result = await start(
        ['--format=json', '--no-chart', ...line.split(' ').filter(Boolean)],
        options,
      );
      const report = JSON.parse(result.stdout);
      if (report.error) throw new Error(`No report, exit ${result.exitCode}:\n${result.stderr}`);
      return {
        ...result,
        report,
        row: (strategy) => report.results.find((row) => row.strategy === strategy),
      };
    },
    write: (files) => writeFiles(project, files),
    edit,
    /** Makes the project depend on an empty package beside it, and gives the path of its source. */
    addPathDependency() {
      writeFiles(base, {
        'dep/Scarb.toml': '[package]\nname = "dep"\nversion = "0.1.0"\nedition = "2024_07"\n',
        'dep/src/lib.cairo': '',
      });
      edit('Scarb.toml', '[dependencies]', '[dependencies]\ndep = { path = "../dep" }');
      return join(base, 'dep/src/lib.cairo');
    },
    append: (name, text) => writeFiles(project, { [name]: read(name) + text }),
    /** The builds and test runs since the last look. */
    work() {
      const calls = existsSync(log)
        ? readFileSync(log, 'utf8')
            .split('\n')
            .filter(Boolean)
            .map((line) => JSON.parse(line))
        : [];
      writeFileSync(log, '');
      const having = (arg) => calls.filter(({ args }) => args.includes(arg));
      return {
        contracts: having('--target-kinds=starknet-contract'),
        partial: having('build').filter(({ args }) => args[0].startsWith('--manifest-path')),
        testBuilds: having('--test'),
        testRuns: having('test'),
      };
    },
    /** Runs a piece of shell before each call of a tool. `at N` tells a build at that strategy. */
    intercept(tool, script) {
      const at =
        'at() { case $ARGS in *build*) grep -q "^inlining-strategy = $1\\$" Scarb.toml ;; *) false ;; esac; }';
      writeFileSync(
        join(bin, tool),
        `#!/bin/sh\nARGS="$*"\n${at}\n${script}\nPATH=\${PATH#*:} exec ${tool} "$@"\n`,
      );
      chmodSync(join(bin, tool), 0o755);
    },
  };
}
