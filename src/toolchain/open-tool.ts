import type { Env } from '../core/options.ts';
import { isFile } from '../files/paths.ts';
import type { Controls } from '../process/run.ts';
import { type Answer, askVersion, type WorkingTool } from './ask-version.ts';
import { installedProgram, RELEASES } from './install/releases.ts';
import { findInstalled } from './pins/installed.ts';
import { type Choice, findPin, fits, type Pin } from './pins/pin.ts';
import { isManaged, isShim } from './pins/shims.ts';
import { describe, fallbackNote, noToolError, tooOldPin } from './tool-messages.ts';
import { findOnPath, findOverride, type Program, PROGRAMS } from './tools.ts';
import { has, requireVersion } from './versions.ts';

export interface Tool {
  /** Runs this same version from any folder. */
  readonly path: string;
  readonly version: string;
  /** All that `--version` prints after the tool's name. */
  readonly banner: string;
  /** A note for the user, if this tool is not the pinned version or not the one on PATH. */
  readonly note?: string;
  /** The project pins another version, so the note is a warning. */
  readonly missesPin?: true;
}

type Ask = (file: string) => Promise<Answer>;
type Chosen = WorkingTool & Pick<Tool, 'note' | 'missesPin'>;

const satisfies = (tool: WorkingTool, choice: Choice): boolean =>
  choice.kind === 'version'
    ? fits(tool.version, choice.version)
    : choice.kind === 'any' || tool.managed;

/** The first program on PATH, and the next ones for as long as they are shims that run nothing. */
async function askPath(files: readonly string[], ask: Ask): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const file of files) {
    const answer = await ask(file);
    answers.push(answer);
    if (answer.kind === 'working' || !isShim(file)) break;
  }
  return answers;
}

/** Tries the pinned version wherever it is installed, then the one on PATH, then `setup`'s default. */
async function choose(program: Program, pin: Pin | undefined, env: Env, ask: Ask): Promise<Chosen> {
  const { name } = PROGRAMS[program];
  const asked = await askPath(findOnPath(program, env), ask);
  const [first] = asked;
  const onPath = asked.find((answer) => answer.kind === 'working');
  const take = (tool: WorkingTool, reason = ''): Chosen =>
    !first || tool === first
      ? tool
      : {
          ...tool,
          note: `Using ${name} ${tool.version} from ${tool.path}${reason}. ${describe(name, first)}`,
        };

  for (const choice of pin?.choices ?? []) {
    const reason = `, as ${pin?.statement ?? ''}`;
    if (onPath && satisfies(onPath, choice)) return take(onPath, reason);
    for (const file of findInstalled(RELEASES[program], choice, env)) {
      const answer = await ask(file);
      if (answer.kind === 'working') return take(answer, reason);
      asked.unshift(answer);
    }
  }

  let other = onPath;
  const ours = installedProgram(RELEASES[program], env);
  if (!(other && has(name, other.version, 'supported')) && isFile(ours)) {
    const answer = await ask(ours);
    if (answer.kind === 'working') other = answer;
    else asked.unshift(answer);
  }
  if (!other) throw noToolError(program, pin, asked[0], env);
  if (!pin || pin.choices.some(({ kind }) => kind === 'any')) return take(other);
  if (!has(name, other.version, 'supported')) throw noToolError(program, pin, undefined, env);
  return { ...other, note: fallbackNote(program, pin, other), missesPin: true };
}

function takeOverride(program: Program, pin: Pin | undefined, answer: Answer, env: Env): Chosen {
  const { name, variable = '' } = PROGRAMS[program];
  if (answer.kind === 'broken') throw noToolError(program, pin, answer, env);
  if (!pin || pin.choices.some((choice) => satisfies(answer, choice))) return answer;
  const note = `Using ${name} ${answer.version}, which ${variable} names, though ${pin.statement}.`;
  return { ...answer, note, missesPin: true };
}

/**
 * The pin that counts in `cwd`. A version manager that is no longer in use leaves its global pin
 * behind, so that one counts only if no tool on PATH bypasses it, and if we can work with it.
 */
export async function findToolPin(
  program: Program,
  cwd: string,
  env: Env,
): Promise<Pin | undefined> {
  const pin = await findPin(RELEASES[program].name, cwd, env);
  if (!pin?.isGlobal) return pin;
  const [first] = findOnPath(program, env);
  return (first && !isManaged(first)) || tooOldPin(program, pin) ? undefined : pin;
}

/** The tool that a project in `cwd` is measured with. */
export async function openTool(
  program: Program,
  cwd: string,
  env: Env,
  controls: Controls,
): Promise<Tool> {
  const { name } = PROGRAMS[program];
  const ask: Ask = (file) => askVersion(name, file, { cwd, env, controls });
  const pin = await findToolPin(program, cwd, env);
  const override = findOverride(program, env);
  const { path, version, banner, note, missesPin } = override
    ? takeOverride(program, pin, await ask(override), env)
    : await choose(program, pin, env, ask);
  requireVersion(name, version);
  return { path, version, banner, ...(note && { note }), ...(missesPin && { missesPin }) };
}

export type Tools = Partial<Record<Program, Tool | undefined>>;
