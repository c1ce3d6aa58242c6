import { join } from 'node:path';
import type { CommandLine } from '../config/flags.ts';
import { DEFAULT_TIMEOUT_SECONDS, resolveOptions } from '../config/options.ts';
import { fromFlags } from '../config/settings.ts';
import type { Options } from '../core/options.ts';
import { cacheFolder } from '../files/paths.ts';
import { writeWhole } from '../files/write.ts';
import { type Run, withRun } from '../measure/run.ts';
import { openCache } from '../store/cache.ts';
import { openProject, type Project } from '../toolchain/scarb/project.ts';
import type { Host } from './host.ts';
import { type Messenger, openMessenger } from './messenger.ts';
import { trackProgress } from './progress.ts';

/** A project, and what was asked of it. */
export interface Session {
  readonly host: Host;
  readonly project: Project;
  readonly options: Options;
  readonly messenger: Messenger;
}

export async function openSession(line: CommandLine, host: Host): Promise<Session> {
  const flags = fromFlags(line, host.cwd);
  const controls = { signal: host.signal, timeoutSeconds: DEFAULT_TIMEOUT_SECONDS };
  const manifestPath = flags['manifest-path'] ?? (host.env.SCARB_MANIFEST_PATH || undefined);
  const project = await openProject(host.cwd, manifestPath, host.env, controls);
  const options = resolveOptions(line, flags, host.env, project);
  const messenger = openMessenger(host, options.verbosity);
  if (options.profile === 'dev') {
    messenger.say(
      'note',
      'Measuring the dev profile. Deployments build with release: pass --release for that.',
    );
  }
  return { host, project, options, messenger };
}

/** Gives `use` a run, wired to the progress display, the logs and the result cache. */
export async function inRun<T>(
  { host, project, options, messenger }: Session,
  use: (run: Run) => Promise<T>,
): Promise<T> {
  const { env, signal } = host;
  const { emit, stop } = trackProgress(messenger, options.verbosity === 'verbose');
  const store = options.cache
    ? openCache(join(cacheFolder(env), 'results'), (text) => emit({ kind: 'warning', text }))
    : undefined;
  const writeLog = (path: string, text: string): Promise<void> =>
    writeWhole(join(options.out, path), text);
  try {
    return await withRun({ project, options, env, signal, emit, store, writeLog }, use);
  } finally {
    stop();
    store?.close();
  }
}
