import { type CommandName, FLAGS, type FlagName, MEASURING } from '../config/flags.ts';

interface CommandHelp {
  readonly operands: string;
  readonly summary: string;
  /** The flags that `-h` shows, each with a description that fits on one line. */
  readonly common: Readonly<Partial<Record<FlagName, string>>>;
  readonly examples: readonly (readonly [command: string, purpose: string])[];
}

export const COMMANDS: Record<CommandName, CommandHelp> = {
  sweep: {
    operands: '[TEST...]',
    summary: 'Find the inlining-strategy with the least gas or the smallest classes.',
    common: {
      contracts: 'contracts to tune (default: all)',
      'size-only': 'measure only sizes, and run no tests',
      gas: 'write the strategy with the least gas to Scarb.toml',
      size: 'write the strategy with the smallest classes',
      explain: 'show what makes a class large, and what to move out',
      functions: 'also tune the #[inline] attributes of functions',
    },
    examples: [
      ['scarb-tune --explain', 'a contract is too large'],
      ['scarb-tune gas-report', 'my calls cost too much'],
      ['scarb-tune check --since main', 'check a pull request'],
    ],
  },
  check: {
    operands: '[TEST...]',
    summary: 'Fail if a call costs more, or a class is larger or too large.',
    common: {
      limits: 'only check that each class fits the limits',
      since: 'compare with the commit where your branch left <ref>',
      update: 'save the current figures as the baseline',
      tolerance: 'allowed growth of gas and size (default: 0)',
      accept: 'accept any change in these entry points and contracts',
      strict: 'fail on every change, including improvements',
      'size-only': 'compare only sizes, and run no tests',
    },
    examples: [
      ['scarb-tune check --limits', 'do the classes fit?'],
      ['scarb-tune check --since main', 'check a pull request'],
      ['scarb-tune check --update', 'save a baseline'],
      ['scarb-tune check', 'compare with that baseline'],
    ],
  },
  'gas-report': {
    operands: '[TEST...]',
    summary: "Show where each call's gas goes, line by line.",
    common: {
      contracts: 'contracts to report on (default: all)',
      'entry-points': 'show only these, each with its lines',
      'skip-failing': 'skip tests that fail, instead of stopping',
      format: '"table" (default), "json", "markdown" or "csv"',
    },
    examples: [
      ['scarb-tune gas-report', 'every entry point'],
      ['scarb-tune gas-report --entry-points vote', 'the lines of one'],
      ['scarb-tune gas-report test_deposit', 'the calls of some tests'],
    ],
  },
  report: {
    operands: 'FILE...',
    summary: 'Print a saved report again, or merge the reports of shards.',
    common: {},
    examples: [],
  },
  setup: {
    operands: '',
    summary: 'Install the Scarb and snforge versions that the project pins.',
    common: {},
    examples: [],
  },
};

export const commandName = (command: CommandName): string =>
  command === 'sweep' ? 'scarb-tune' : `scarb-tune ${command}`;

export const usageOf = (command: CommandName): string =>
  `${command === 'sweep' ? '[sweep] ' : ''}[flags] ${COMMANDS[command].operands}`.trimEnd();

function aligned(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

const otherCommands = (): string => {
  const others = Object.entries(COMMANDS).filter(([name]) => name !== 'sweep');
  return `Other commands:\n${aligned(others.map(([name, { summary }]) => [name, summary]))}`;
};

const MEASURING_FOOTER = `TEST selects the tests whose names contain it (default: all tests).
The other flags of snforge test, and anything after --, are passed on to it.
Most flags can also be set in [tool.tune] in Scarb.toml, under the same name.`;

/** What `--help` prints below the flags. */
export function helpFooter(command: CommandName): string {
  if (command === 'sweep') return `\n${MEASURING_FOOTER}\n\n${otherCommands()}`;
  return MEASURING.includes(command) ? `\n${MEASURING_FOOTER}` : '';
}

/** What `-h` prints: one screen. Undefined for a command whose full help is that short. */
export function shortHelp(command: CommandName): string | undefined {
  const { summary, common, examples } = COMMANDS[command];
  if (examples.length === 0) return undefined;
  const name = commandName(command);
  const flags = Object.entries(common).map(([flag, help]): [string, string] => {
    const value = FLAGS.find((other) => other.name === flag)?.value;
    return [value ? `--${flag} <${value}>` : `--${flag}`, help];
  });
  const sections = [
    `Usage: ${name} ${usageOf(command)}\n${summary}`,
    `Examples:\n${aligned(examples.map(([line, purpose]) => [line, `# ${purpose}`]))}`,
    `Common flags (${name} --help lists them all):\n${aligned(flags)}`,
    ...(command === 'sweep' ? [otherCommands()] : []),
  ];
  return `${sections.join('\n\n')}\n`;
}
