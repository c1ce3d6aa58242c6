import {
  type CommandLine,
  FLAGS,
  type FlagName,
  type GroupName,
  type NamedFlag,
} from '../config/flags.ts';
import { checkSettings } from '../config/settings.ts';
import { usageError } from '../core/errors.ts';
import { nearest } from '../core/names.ts';

export type FunctionName = 'sweep' | 'check' | 'checkLimits' | 'explain' | 'gasReport';

/** The command and the flag that each function stands for. */
const COMMANDS = {
  sweep: { command: 'sweep', flag: undefined },
  check: { command: 'check', flag: undefined },
  checkLimits: { command: 'check', flag: 'limits' },
  explain: { command: 'sweep', flag: 'explain' },
  gasReport: { command: 'gas-report', flag: undefined },
} as const;

/** These flags decide only what is printed, or select a command that has another result. */
const NOT_OPTIONS: readonly FlagName[] = [
  'format',
  'quiet',
  'verbose',
  'color',
  'explain',
  'split',
  'limits',
  'dry-run',
];

const GROUPS_WITHOUT_EFFECT: Record<FunctionName, readonly GroupName[]> = {
  sweep: [],
  check: [],
  gasReport: [],
  checkLimits: ['search', 'gate', 'snforge', 'absorbed'],
  explain: ['apply', 'snforge', 'absorbed'],
};

export const optionName = (flag: string): string =>
  flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());

/** The flags that a function takes as options. */
export const flagsOf = (name: FunctionName): NamedFlag[] =>
  FLAGS.filter(
    (flag) =>
      flag.commands.includes(COMMANDS[name].command) &&
      !NOT_OPTIONS.includes(flag.name) &&
      !GROUPS_WITHOUT_EFFECT[name].includes(flag.group) &&
      !(name === 'explain' && flag.name === 'functions'),
  );

/** The words that a flag would be given for this value. A table, such as `{ swap: 20 }`, becomes `swap=20`. */
function wordsOf(value: unknown): string[] {
  const isTable = typeof value === 'object' && value !== null && !Array.isArray(value);
  return isTable
    ? Object.entries(value).map(([name, weight]) => `${name}=${String(weight)}`)
    : [value].flat().map(String);
}

/** `undefined`, `false` and an empty list are the same as leaving an option out. */
const isGiven = (value: unknown): boolean =>
  value !== undefined && value !== false && (value === null || wordsOf(value).length > 0);

/** Checks a script's options, and gives the command line that means the same. */
export function commandLineOf(name: FunctionName, options: object): CommandLine {
  const { command, flag: ownFlag } = COMMANDS[name];
  const known = flagsOf(name);
  const { tests, ...others } = options as Record<string, unknown>;
  const named = Object.entries(others).map(([key, value]) => {
    const flag = known.find((one) => [one.name, one.alias ?? ''].map(optionName).includes(key));
    if (flag) return { flag, value };
    const keys = ['cwd', 'signal', 'onEvent', 'tests', ...known.map((one) => optionName(one.name))];
    throw usageError(
      `${name}() has no option "${key}".`,
      `Leave it out, or did you mean "${nearest(key, keys).join()}"?`,
    );
  });
  const given = named.filter(({ value }) => isGiven(value));
  checkSettings(
    {
      ...Object.fromEntries(given.map(({ flag, value }) => [flag.name, value])),
      ...(isGiven(tests) && { tests }),
    },
    optionName,
    `Correct the options of ${name}().`,
  );

  const operands = isGiven(tests) ? wordsOf(tests) : [];
  const flags: Record<string, string | string[] | true> = ownFlag ? { [ownFlag]: true } : {};
  const words = [...(command === 'sweep' ? [] : [command]), ...operands];
  if (ownFlag) words.push(`--${ownFlag}`);
  for (const { flag, value } of given) {
    if (flag.value === undefined) {
      if (value !== true)
        throw usageError(`${optionName(flag.name)} must be true or false.`, 'Pass a boolean.');
      flags[flag.name] = true;
      words.push(`--${flag.name}`);
    } else {
      flags[flag.name] = flag.repeats ? wordsOf(value) : wordsOf(value).join();
      words.push(...wordsOf(value).map((word) => `--${flag.name}=${word}`));
    }
  }
  return { command, words, operands, flags, passed: [] };
}
