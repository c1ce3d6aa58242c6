import type { Options } from '../core/options.ts';
import { type CommandLine, FLAGS, type GroupName, type NamedFlag } from './flags.ts';
import type { Settings } from './values.ts';

const flagsIn = (...groups: GroupName[]): NamedFlag[] =>
  FLAGS.filter(({ group }) => groups.includes(group));

/** The values that a flag is to be given, once for each; a switch has one, which is empty. */
function valuesOf(given: unknown): string[] {
  if (given === undefined || given === false) return [];
  if (given === true) return [''];
  return [given].flat().map((item) => (typeof item === 'string' ? item : JSON.stringify(item)));
}

const joined = ({ name }: NamedFlag, value: string): string => `--${name}${value && `=${value}`}`;

/** Two words read better, where the value cannot be taken for a flag or take the next word. */
const readable = (flag: NamedFlag, value: string): string[] =>
  /^[^-]/.test(value) && !flag.value?.endsWith('...')
    ? [`--${flag.name}`, value]
    : [joined(flag, value)];

export const snforgeFlagsOf = ({ passed }: CommandLine, settings: Settings): string[] => [
  ...flagsIn('snforge').flatMap((flag) =>
    valuesOf(settings[flag.name]).map((value) => joined(flag, value)),
  ),
  ...passed,
];

/** The flags and variables that decide the figures, as arguments for the commands that we print. */
export function argumentsOf(
  { operands, flags, passed }: CommandLine,
  given: Settings,
): Options['arguments'] {
  const words = (wanted: readonly NamedFlag[]): string[] => [
    ...operands,
    ...wanted.flatMap((flag) =>
      valuesOf(flags[flag.name] ?? given[flag.name]).flatMap((value) => readable(flag, value)),
    ),
    ...(passed.length > 0 ? ['--', ...passed] : []),
  ];
  const forUpdate = FLAGS.filter(({ name }) =>
    /^(baseline|exempt|headroom|max-contract-.*|max-.*-gas)$/.test(name),
  );
  return {
    sweep: words([
      ...flagsIn('selection', 'search', 'ranking', 'scarb', 'snforge'),
      ...FLAGS.filter(({ name }) => name === 'keep'),
    ]),
    check: words([...flagsIn('selection', 'scarb', 'snforge'), ...forUpdate]),
  };
}
