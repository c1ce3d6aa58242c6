import { TuneError, usageError } from '../../core/errors.ts';
import type { Env } from '../../core/options.ts';
import type { Controls } from '../../process/run.ts';
import { findToolPin, openTool, type Tool } from '../open-tool.ts';
import { tooOldPin } from '../tool-messages.ts';
import type { Program } from '../tools.ts';
import { RELEASES } from './releases.ts';

export type Need = { readonly warning?: string } & (
  | { readonly kind: 'nothing'; readonly path: string }
  | { readonly kind: 'download'; readonly version: string }
  | { readonly kind: 'too-old' }
);

/** Opens a tool. Undefined if a run would stop because the tool is missing. */
export const tryTool = (...args: Parameters<typeof openTool>): Promise<Tool | undefined> =>
  openTool(...args).catch((error: unknown) => {
    if (error instanceof TuneError && error.code !== 'machine') return undefined;
    throw error;
  });

/** What `setup` has to do, so that a run in `cwd` gets the tool that it should. */
export async function findNeed(
  program: Program,
  cwd: string,
  env: Env,
  controls: Controls,
): Promise<Need> {
  const { tag } = RELEASES[program];
  const pin = await findToolPin(program, cwd, env);
  const tool = await tryTool(program, cwd, env, controls);
  if (tool && !tool.missesPin) return { kind: 'nothing', path: tool.path };

  const tooOld = tooOldPin(program, pin);
  if (tooOld && program === 'scarb') throw usageError(tooOld, 'Pin a later one, and run again.');
  if (tooOld) return { kind: 'too-old', warning: `${tooOld} --size-only works without it.` };

  const pinned = pin?.choices.find((choice) => choice.kind === 'version');
  if (pinned) return { kind: 'download', version: pinned.version };
  const version = tag.slice(1);
  if (!pin || pin.choices.some(({ kind }) => kind === 'any')) return { kind: 'download', version };
  const warning = `${pin.statement}, which is not a release that setup can download. Install it with your version manager. Until then, another version is used.`;
  return tool
    ? { kind: 'nothing', path: tool.path, warning }
    : { kind: 'download', version, warning };
}
