import { closeSync, copyFileSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { once, unique } from '../../core/lists.ts';
import { readConstants } from './program-constants.ts';
import { reachIn, type ScannedProgram, scanProgram, type SierraFunction } from './program-scan.ts';

export const PROGRAM = '.test.sierra.json';

export interface CompiledTest {
  readonly name: string;
  /** The cheatcodes that the test can reach through any chain of calls, such as `var` and `declare`. */
  readonly cheatcodes: readonly string[];
  /** The test has `#[ignore]`. */
  readonly ignored: boolean;
  /** The constants that the test can reach, read as text. A long string is there in words of 31 characters. */
  readonly strings: () => ReadonlySet<string>;
}

/** The cheatcodes that tell what a test depends on. */
export const CHEATCODES = {
  fork: ['set_config_fork'],
  oracle: ['oracle_invoke'],
  files: ['declare_from_file', 'read_txt', 'read_json', 'oracle_invoke'],
  variable: ['var'],
  contracts: ['declare', 'declare_from_file'],
  random: ['generate_random_felt'],
  fuzzerArgument: ['generate_arg'],
} as const;

/** The names of the tests that can reach one of these cheatcodes. */
export const reaching = (tests: readonly CompiledTest[], codes: readonly string[]): string[] =>
  tests
    .filter(({ cheatcodes }) => codes.some((code) => cheatcodes.includes(code)))
    .map(({ name }) => name);

/** A file of a test build that lists one target's tests. */
export interface TestList {
  readonly file: string;
  readonly tests: readonly CompiledTest[];
  /** Set if the file is a whole program for snforge. */
  readonly program?: ScannedProgram;
  /** Writes a copy of it that lists only some of them. */
  readonly copyTo: (path: string, keeps: (name: string) => boolean) => void;
}

/**
 * snforge's own flags cannot pick a set of tests: `--skip` matches parts of names, and a skipped
 * fork test still asks its node for a block.
 */
export function copier(
  from: string,
  { tests, listAt }: Omit<ScannedProgram, 'functions'>,
): TestList['copyTo'] {
  const textOf = (some: typeof tests): string => some.map(({ entry }) => entry).join();
  return (to, keeps) => {
    copyFileSync(from, to);
    if (tests.length === 0) return;
    const kept = textOf(tests.filter(({ name }) => keeps(name)));
    const handle = openSync(to, 'r+');
    try {
      writeSync(handle, kept.padEnd(textOf(tests).length), listAt, 'latin1');
    } finally {
      closeSync(handle);
    }
  };
}

export const cheatcodesIn = (functions: readonly SierraFunction[]): string[] =>
  unique(functions.flatMap(({ cheatcodes }) => [...cheatcodes]));

export async function readTestProgram(folder: string, file: string): Promise<TestList> {
  const program = await scanProgram(join(folder, file));
  const reach = reachIn(program);
  // Few projects need the constants, so they are read on demand.
  const constantsOf = once(() => readConstants(join(folder, file)));
  const stringsIn = (functions: readonly SierraFunction[]): Set<string> =>
    new Set(unique(functions.flatMap(({ constants }) => [...constants])).flatMap(constantsOf()));
  return {
    file,
    program,
    tests: program.tests.map((test) => {
      const cheatcodes = cheatcodesIn(reach([test]));
      return {
        name: test.name,
        cheatcodes,
        ignored: cheatcodes.includes('set_config_ignore'),
        strings: once(() => stringsIn(reach([test]))),
      };
    }),
    copyTo: copier(join(folder, file), program),
  };
}
