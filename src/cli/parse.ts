import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import {
  type CommandLine,
  type CommandName,
  type FlagName,
  FLAGS,
  GROUPS,
  MEASURING,
  type NamedFlag,
} from '../config/flags.ts';
import { usageError } from '../core/errors.ts';
import { commandName, COMMANDS, helpFooter, shortHelp, usageOf } from './help.ts';

const isCommand = (word: string | undefined): word is CommandName =>
  word !== undefined && Object.hasOwn(COMMANDS, word);

function optionOf(
  { name, short, alias, value, help, hidden, group }: NamedFlag,
  spelling: string = name,
): Option {
  const flags = `${short && spelling === name ? `-${short}, ` : ''}--${spelling}${value ? ` <${value}>` : ''}`;
  const option = new Option(flags, alias ? `${help}; also --${alias}` : help);
  // Here --no-cache is a switch of its own, not the negation of a --cache.
  option.negate = false;
  return option.helpGroup(`${GROUPS[group].title}:`).hideHelp(hidden === true || spelling !== name);
}

/** A parser of these flags, which puts what it finds into `found`. */
function parserOf(
  flags: readonly NamedFlag[],
  found: Record<string, string | string[] | true>,
): Command {
  const parser = new Command().exitOverride().allowExcessArguments();
  for (const flag of flags) {
    for (const spelling of [flag.name, ...(flag.alias ? [flag.alias] : [])]) {
      parser.addOption(optionOf(flag, spelling)).on(`option:${spelling}`, (value?: string) => {
        const earlier = found[flag.name];
        found[flag.name] =
          value === undefined
            ? true
            : flag.repeats
              ? [...(Array.isArray(earlier) ? earlier : []), value]
              : value;
      });
    }
  }
  return parser;
}

/** After `--`, snforge's flags that we act on are still ours to read, or it would get them twice. */
const isSnforges = ({ group, name }: NamedFlag): boolean =>
  ['scarb', 'snforge', 'absorbed'].includes(group) ||
  ['exact', 'skip', 'fuzzer-seed'].includes(name);

/** The value of a flag, even on a command line that cannot be parsed. */
export function valueAskedFor(name: FlagName, argv: readonly string[]): string | undefined {
  const ours = argv.includes('--') ? argv.slice(0, argv.indexOf('--')) : argv;
  const flag = `--${name}`;
  const words = ours.flatMap((word) =>
    word.startsWith(`${flag}=`) ? [flag, word.slice(flag.length + 1)] : word,
  );
  const at = words.lastIndexOf(flag);
  return at < 0 ? undefined : words[at + 1];
}

/** Some versions of Scarb pass an extension's own name to it. */
export const wordsOf = (argv: readonly string[]): readonly string[] =>
  argv[0] === 'tune' ? argv.slice(1) : argv;

/** Gives the text to print instead, for `--help` and `--version`. */
export function parseCommandLine(argv: readonly string[], width: number): CommandLine | string {
  const words = wordsOf(argv);
  const [command, rest] = isCommand(words[0])
    ? [words[0], words.slice(1)]
    : (['sweep', words] as const);
  const measures = MEASURING.includes(command);
  const dashes = measures && rest.includes('--') ? rest.indexOf('--') : rest.length;
  const name = commandName(command);

  let printed = '';
  const output = {
    writeOut: (text: string) => (printed += text),
    writeErr: () => undefined,
    getOutHelpWidth: () => width,
  };
  const flags = {};
  const parser = parserOf(
    FLAGS.filter(({ commands }) => commands.includes(command)),
    flags,
  )
    .name(name)
    .usage(usageOf(command))
    .description(COMMANDS[command].summary)
    .version(version, '-V, --version', 'print the version')
    .helpOption(
      '-h, --help',
      measures ? 'print the common flags (-h) or all flags (--help)' : 'print this help',
    )
    .configureOutput(output)
    .addHelpText('after', helpFooter(command));
  try {
    parser.parse(rest.slice(0, dashes), { from: 'user' });
    const after = parserOf(FLAGS.filter(isSnforges), flags)
      .configureOutput(output)
      .parseOptions(rest.slice(dashes + 1));
    return {
      command,
      words,
      operands: [...parser.args, ...after.operands],
      flags,
      passed: after.unknown,
    };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.code === 'commander.helpDisplayed' && !rest.includes('--help'))
      return shortHelp(command) ?? printed;
    if (error.exitCode === 0) return printed;
    throw usageError(
      error.message.replace(/^error: /, '').replace('\n', ' '),
      `Correct the command line; \`${name} --help\` lists the flags.`,
    );
  }
}
