import type { CommandLine } from '../config/flags.ts';
import { DEFAULT_TIMEOUT_SECONDS, resolveOptions } from '../config/options.ts';
import { fromFlags } from '../config/settings.ts';
import { openProject } from '../toolchain/scarb/project.ts';
import type { Context, Session } from './session.ts';

export const DEV_PROFILE_NOTE =
  'Measuring the dev profile. To measure what you deploy, pass --release.';

/** Finds the project, and completes the flags with the environment and `[tool.tune]`. */
export async function readRequest(
  line: CommandLine,
  { cwd, env, signal }: Pick<Context, 'cwd' | 'env' | 'signal'>,
): Promise<Pick<Session, 'project' | 'options'>> {
  const flags = fromFlags(line, cwd);
  const controls = { signal, timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };
  const manifestPath = flags['manifest-path'] ?? (env.SCARB_MANIFEST_PATH || undefined);
  const project = await openProject(cwd, manifestPath, env, controls);
  return { project, options: resolveOptions(line, flags, env, project) };
}
