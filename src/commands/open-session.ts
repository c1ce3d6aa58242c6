import type { CommandLine } from '../config/flags.ts';
import {
  baselinePath,
  chosenProfile,
  DEFAULT_TIMEOUT_SECONDS,
  resolveOptions,
  revisionOf,
} from '../config/options.ts';
import { fromFlags } from '../config/settings.ts';
import type { Settings } from '../config/values.ts';
import type { ProfileChoice } from '../core/options.ts';
import { type BaselineFile, openBaselineFile } from '../store/baseline.ts';
import { openOutput } from '../store/reports.ts';
import { deployedProfile } from '../toolchain/deployed-profile.ts';
import { openProject } from '../toolchain/scarb/project.ts';
import type { Context, Session } from './session.ts';

type Request = Pick<Session, 'project' | 'options' | 'baselineFile'>;

/** A gate against a baseline file measures what that file has measured, and so does its update. */
async function baselineProfile(
  { command }: CommandLine,
  flags: Settings,
  file: BaselineFile,
): Promise<ProfileChoice | undefined> {
  if (command !== 'check' || flags.limits || revisionOf(flags)) return undefined;
  const profile = await file.profile();
  return profile === undefined ? undefined : { profile, reason: 'the baseline was measured in it' };
}

/** Finds the project, and completes the flags with the environment and `[tool.tune]`. */
export async function readRequest(
  line: CommandLine,
  { cwd, env, signal }: Omit<Context, 'emit'>,
): Promise<Request> {
  const flags = fromFlags(line, cwd);
  const controls = { signal, timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };
  const manifestPath = flags['manifest-path'] ?? (env.SCARB_MANIFEST_PATH || undefined);
  const project = await openProject(cwd, manifestPath, env, controls);
  const chosen = chosenProfile(flags, env, project);
  const baselineFile = openBaselineFile(baselinePath(flags, project));
  const ofBaseline = chosen ? undefined : await baselineProfile(line, flags, baselineFile);
  const profile = chosen ?? ofBaseline ?? (await deployedProfile(project, cwd, env));
  const options = resolveOptions(line, flags, env, project, profile);
  if (!ofBaseline) return { project, options, baselineFile };
  // A sweep reads no baseline, so one that the gate advises has to be told the profile.
  const sweep = ['--profile', options.profile, ...options.arguments.sweep];
  return {
    project,
    baselineFile,
    options: { ...options, arguments: { ...options.arguments, sweep } },
  };
}

/** Prepares the output folder, if the session is to save files there. */
export async function openSession(
  request: Request,
  context: Context,
  savesFiles: boolean,
): Promise<Session> {
  const { out, profile, profileReason } = request.options;
  if (savesFiles) await openOutput(out);
  context.emit({
    kind: 'note',
    text: `Measuring the ${profile} profile, because ${profileReason}.`,
  });
  return { ...context, ...request, savesFiles };
}
