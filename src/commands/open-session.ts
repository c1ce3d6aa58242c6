import type { CommandLine } from '../config/flags.ts';
import { DEFAULT_TIMEOUT_SECONDS, resolveOptions } from '../config/options.ts';
import { fromFlags } from '../config/settings.ts';
import { openOutput } from '../store/reports.ts';
import { openProject } from '../toolchain/scarb/project.ts';
import type { Context, Session } from './session.ts';

type Request = Pick<Session, 'project' | 'options'>;

/** Finds the project, and completes the flags with the environment and `[tool.tune]`. */
export async function readRequest(
  line: CommandLine,
  { cwd, env, signal }: Omit<Context, 'emit'>,
): Promise<Request> {
  const flags = fromFlags(line, cwd);
  const controls = { signal, timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };
  const manifestPath = flags['manifest-path'] ?? (env.SCARB_MANIFEST_PATH || undefined);
  const project = await openProject(cwd, manifestPath, env, controls);
  return { project, options: resolveOptions(line, flags, env, project) };
}

/** Prepares the output folder, if the session is to save files there. */
export async function openSession(
  request: Request,
  context: Context,
  savesFiles: boolean,
): Promise<Session> {
  const { out, profile } = request.options;
  if (savesFiles) await openOutput(out);
  if (profile === 'dev') {
    const text =
      'Measuring the dev profile. If you deploy another one, pass --release or --profile.';
    context.emit({ kind: 'note', text });
  }
  return { ...context, ...request, savesFiles };
}
