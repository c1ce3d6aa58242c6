import { setMaxListeners } from 'node:events';
import { mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TuneError, usageError } from '../core/errors.ts';
import type { Emit } from '../core/events.ts';
import type { Failure } from '../core/measurement.ts';
import type { Env, Options } from '../core/options.ts';
import { copyEntries } from '../files/copy.ts';
import { cacheFolder } from '../files/paths.ts';
import { withTemp } from '../files/temp.ts';
import { metadataArgs } from '../toolchain/scarb/commands.ts';
import type { Project } from '../toolchain/scarb/project.ts';
import { childEnv } from '../toolchain/tools.ts';
import { type Copies, openCopies, PRIORITY } from './copies.ts';
import { watchInPlaceFiles } from './in-place.ts';
import { type JobQueue, openQueue } from './queue.ts';
import { type Resolved, resolveIn } from './resolve.ts';
import { copyPreparer } from './set-up.ts';
import { type Snapshot, takeSnapshot } from './snapshot.ts';

export interface SandboxRequest {
  readonly project: Project;
  readonly options: Options;
  readonly env: Env;
  readonly signal: AbortSignal;
  readonly emit: Emit;
  /** Lets the compiler use every core, as `scarb build` does. Its output may then vary by a few felts. */
  readonly parallelCompiler?: boolean | undefined;
  /** Takes a path relative to the output folder. */
  readonly writeLog: (path: string, text: string) => Promise<void>;
  readonly queue?: JobQueue;
}

/** A run's temporary copies of the project, with its dependencies resolved. */
export interface Sandbox extends Resolved {
  readonly snapshot: Snapshot;
  readonly copies: Copies;
  readonly queue: JobQueue;
  /** Makes a new folder among the run's temporary ones. */
  readonly newFolder: (name: string) => string;
  readonly writeLog: SandboxRequest['writeLog'];
  /** The inputs that are read in place, and that were saved since the run began. */
  readonly savedInputs: () => string[];
}

/** For a failure from the cache, whose log file may be gone. */
export async function restoreLog(
  { writeLog }: Sandbox,
  failure: Failure,
): Promise<{ ok: false; failure: Failure }> {
  await writeLog(failure.log, `${failure.output}\n`);
  return { ok: false, failure };
}

/** Resolves the dependencies before any other job, since Scarb processes on a cold cache can deadlock. */
async function resolve(
  { project, options }: Pick<SandboxRequest, 'project' | 'options'>,
  snapshot: Snapshot,
  copies: Copies,
): Promise<Resolved> {
  const outcome = await copies.run({ priority: PRIORITY.currentContracts }, async (copy) => {
    const args = metadataArgs(options, project.members);
    const resolved = await resolveIn(copy, project.scarb.path, args);
    snapshot.adoptLock(copy.prefix);
    return resolved;
  });
  if (!outcome.ok) {
    throw new TuneError(
      outcome.failure.blame === 'machine' ? 'machine' : 'build-failed',
      `Scarb cannot resolve the project: ${outcome.failure.cause}`,
      'Get `scarb build` to work, and run again.',
      outcome.failure.output,
    );
  }
  const { version } = outcome.value.metadata.app_version_info;
  if (version !== project.scarb.version) {
    throw usageError(
      `The project runs Scarb ${project.scarb.version}, but its copy runs ${version}.`,
      'Pin the version in .tool-versions, or put that Scarb first on PATH.',
    );
  }
  return outcome.value;
}

async function inFolder<T>(
  temp: string,
  request: SandboxRequest,
  use: (sandbox: Sandbox) => Promise<T>,
): Promise<T> {
  const { project, options, env, emit } = request;
  const done = new AbortController();
  const signal = AbortSignal.any([request.signal, done.signal]);
  setMaxListeners(0, signal);

  let folders = 0;
  const newFolder = (name: string): string => {
    signal.throwIfAborted();
    const folder = join(temp, `${name}-${(folders += 1)}`);
    mkdirSync(folder);
    return folder;
  };

  const queue = request.queue ?? openQueue(options.jobs);
  let copies: Copies | undefined;
  try {
    const ours = [temp, options.baseline, project.targetDir, cacheFolder(env)];
    const snapshot = await takeSnapshot(project, join(temp, 'snapshot'), ours, signal);
    const savedInputs = watchInPlaceFiles(snapshot);
    copies = openCopies({
      folder: project.folder,
      env: {
        ...childEnv(env),
        ...(request.parallelCompiler && { RAYON_NUM_THREADS: env.RAYON_NUM_THREADS }),
      },
      queue,
      watchesMemory: options.jobs === undefined,
      timeoutSeconds: options.timeoutSeconds,
      signal,
      emit,
      writeLog: request.writeLog,
      setUp: copyPreparer(snapshot, project, options.profile),
      async create(number) {
        const prefix = join(temp, `copy-${number}`);
        await copyEntries(snapshot.copied, snapshot.prefix, prefix, signal);
        return prefix;
      },
    });
    return await use({
      ...(await resolve(request, snapshot, copies)),
      snapshot,
      copies,
      queue,
      newFolder,
      writeLog: request.writeLog,
      savedInputs,
    });
  } finally {
    done.abort();
    await copies?.idle();
    if (options.keepTemp) emit({ kind: 'note', text: `The copies are kept in ${temp}` });
  }
}

/** However `use` ends, no child is left running and no copy is left behind. */
export const withSandbox = <T>(
  request: SandboxRequest,
  use: (sandbox: Sandbox) => Promise<T>,
): Promise<T> =>
  withTemp(request.env.TMPDIR || tmpdir(), request.options.keepTemp, (temp) =>
    inFolder(temp, request, use),
  );
