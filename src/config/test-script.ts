import { parseArgs } from 'node:util';
import { parse as parseShell } from 'shell-quote';
import { unique } from '../core/lists.ts';
import type { Options } from '../core/options.ts';
import { shellLine } from '../core/text.ts';
import { scriptOf } from '../toolchain/manifest/settings.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { FLAGS } from './flags.ts';
import type { Settings } from './values.ts';

/** The flags of snforge that decide which tests run, whether they pass, or their gas. */
const FLAGS_THAT_CHANGE_RESULTS = FLAGS.filter(({ name }) =>
  /features$|^(profile|release|skip|fuzzer-.*|.*ignored|max-n-steps|tracked-resource|no-optimization)$/.test(
    name,
  ),
);

/** The arguments of the script's first `snforge test`. A variable is left as it is written. */
function snforgeArguments(script: string): string[] {
  const line = /\bsnforge\s+test\b(.*)/s.exec(script)?.[1] ?? '';
  const words = parseShell(line, (variable) => `$${variable}`).map((word) =>
    typeof word !== 'string' && 'pattern' in word ? word.pattern : word,
  );
  const operator = words.findIndex((word) => typeof word !== 'string');
  return words
    .slice(0, operator < 0 ? undefined : operator)
    .filter((word) => typeof word === 'string');
}

function flagsOf(script: string): { name: string; value: string | undefined }[] {
  const args = snforgeArguments(script);
  const options = Object.fromEntries(
    FLAGS_THAT_CHANGE_RESULTS.map(({ name, short, value }) => [
      name,
      { type: value ? ('string' as const) : ('boolean' as const), ...(short && { short }) },
    ]),
  );
  return parseArgs({ args, options, strict: false, tokens: true }).tokens.flatMap((token) =>
    token.kind === 'option' && token.name in options ? token : [],
  );
}

/** What the selected members' `[scripts] test` gives snforge, and this run does not. */
export function flagsLacking(
  { members, manifest }: Pick<Project, 'members' | 'manifest'>,
  { packages, profile, features }: Pick<Options, 'packages' | 'profile' | 'features'>,
  settings: Settings,
): string[] {
  const isLacking = ({
    name,
    value = '',
  }: {
    name: string;
    value: string | undefined;
  }): boolean => {
    if (name === 'release' || name === 'profile') return profile !== (value || name);
    if (name !== 'features') return !(name in settings);
    return !features.all && value.split(/[, ]+/).some((one) => !features.named.includes(one));
  };
  const flags = members
    .filter(({ name }) => packages.includes(name))
    .flatMap((member) => flagsOf(scriptOf(member.manifest.table, manifest.table, 'test') ?? ''))
    .filter(isLacking);
  return unique(
    flags.map(({ name, value }) => shellLine([`--${name}`, ...(value ? [value] : [])])),
  );
}
