import { TuneError } from '../core/errors.ts';
import type { Env } from '../core/options.ts';
import { isInside } from '../files/paths.ts';
import type { Answer, WorkingTool } from './ask-version.ts';
import { toolchainFolder } from './install/releases.ts';
import type { Pin } from './pins/pin.ts';
import { findOverride, type Program, PROGRAMS } from './tools.ts';
import { has, oldestOf } from './versions.ts';

export const describe = (name: string, onPath: Answer): string =>
  onPath.kind === 'working'
    ? `The ${name} on PATH is ${onPath.version}.`
    : `The ${name} on PATH, ${onPath.path}, does not run here.`;

/** The pinned version, where it is a whole one or a minor one that we cannot work with. */
export function tooOldPin(program: Program, pin: Pin | undefined): string | undefined {
  const { name } = PROGRAMS[program];
  const choice = pin?.choices.find(({ kind }) => kind === 'version');
  if (choice?.kind !== 'version' || has(name, `${choice.version}.999.999`, 'supported'))
    return undefined;
  return `${pin?.statement ?? ''}, which is too old: scarb-tune needs ${oldestOf(name)} or later.`;
}

function howToGet(program: Program, pin: Pin): string {
  if (tooOldPin(program, pin))
    return `Pin ${oldestOf(PROGRAMS[program].name)} or later, and run \`scarb-tune setup\`.`;
  return pin.choices.some(({ kind }) => kind === 'version' || kind === 'any')
    ? 'Run `scarb-tune setup` in the project.'
    : 'Install it with your version manager, or pin a release by number and run `scarb-tune setup`.';
}

export const fallbackNote = (program: Program, pin: Pin, used: WorkingTool): string =>
  `${pin.statement}, which was not found. Using ${PROGRAMS[program].name} ${used.version}, ` +
  `whose figures may differ. ${howToGet(program, pin)}`;

function fixFor(
  program: Program,
  pin: Pin | undefined,
  answer: Answer | undefined,
  env: Env,
): string {
  const { variable = '' } = PROGRAMS[program];
  if (findOverride(program, env)) return `Correct ${variable}, or unset it.`;
  if (answer && isInside(toolchainFolder(env), answer.path)) {
    return `Delete its folder in ${toolchainFolder(env)} and set it up again, or put one that runs on this machine on PATH.`;
  }
  return pin ? howToGet(program, pin) : 'Run `scarb-tune setup`, or put it on PATH.';
}

/** `answer` is set if the program was found, and did not run. */
export function noToolError(
  program: Program,
  pin: Pin | undefined,
  answer: Answer | undefined,
  env: Env,
): TuneError {
  const cause = answer
    ? `${answer.path} did not report its version`
    : `${PROGRAMS[program].name} is not installed`;
  const orSizes = program === 'scarb' ? '' : ' Or pass --size-only: sizes need only Scarb.';
  return new TuneError(
    'tool-missing',
    pin ? `${cause}; ${pin.statement}.` : `${cause}.`,
    fixFor(program, pin, answer, env) + orSizes,
    answer?.kind === 'broken' ? answer.output : '',
  );
}
