import { resolve } from 'node:path';
import type { CallOptions, TuneEvent } from '../../types/index.js';
import { openSession, readRequest } from '../commands/open-session.ts';
import type { Session } from '../commands/session.ts';
import { asTuneError, TuneError, usageError } from '../core/errors.ts';
import type { RunEvent } from '../core/events.ts';
import type { Env } from '../core/options.ts';
import { isFolder } from '../files/paths.ts';
import { toJson } from '../render/layout/json.ts';
import { commandLineOf, type FunctionName } from './options.ts';
import { removeStaleGate } from './stale-gate.ts';

export interface Environment {
  readonly cwd: string;
  readonly env: Env;
}

/** The part of a run's events that scripts can rely on. */
function publishedEvent(event: RunEvent): TuneEvent | undefined {
  switch (event.kind) {
    case 'started':
      return { kind: 'started', job: event.job.name };
    case 'finished':
      return { kind: 'finished', job: event.job.name, seconds: event.seconds };
    case 'measured':
      return { kind: 'measured', strategy: event.row.strategy, status: event.row.status };
    case 'warning':
      return { kind: 'warning', text: event.text };
    case 'note':
    case 'outcome':
      return { kind: 'note', text: event.text };
    case 'planned':
    case 'progress':
    case 'shortcuts':
    case 'status':
      return undefined;
  }
}

function requireCallable(name: FunctionName, options: unknown): void {
  const fix = `Call it as ${name}({ cwd: 'contracts' }).`;
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw usageError(`${name}() takes one object.`, fix);
  const { cwd, signal, onEvent } = options as Record<string, unknown>;
  if (cwd !== undefined && typeof cwd !== 'string') throw usageError('cwd must be a path.', fix);
  if (signal !== undefined && !(signal instanceof AbortSignal))
    throw usageError('signal must be an AbortSignal.', 'Pass the signal of an AbortController.');
  if (onEvent !== undefined && typeof onEvent !== 'function')
    throw usageError('onEvent must be a function.', 'Pass a function that takes one event.');
}

/** Runs a command for a script, and returns what `--format json` would print. */
export async function callCommand<T>(
  name: FunctionName,
  options: CallOptions,
  { cwd: scriptFolder, env }: Environment,
  command: (session: Session) => Promise<T>,
): Promise<T> {
  requireCallable(name, options);
  const { cwd: folder = '.', signal: callerSignal, onEvent, ...settings } = options;
  const cwd = resolve(scriptFolder, folder);

  // If the listener throws, the run stops as it does for a signal, so that it cleans up.
  const listenerFailed = new AbortController();
  const signal = AbortSignal.any([listenerFailed.signal, ...(callerSignal ? [callerSignal] : [])]);
  const emit = (event: RunEvent): void => {
    const published = publishedEvent(event);
    try {
      if (published) onEvent?.(published);
    } catch (error) {
      listenerFailed.abort(error);
    }
  };
  try {
    const line = commandLineOf(name, settings);
    if (!isFolder(cwd))
      throw new TuneError('no-project', `There is no folder ${cwd}.`, 'Set cwd to your project.');
    signal.throwIfAborted();
    const context = { cwd, env, signal, emit };
    const request = await readRequest(line, context);
    const result = await command(await openSession(request, context, 'out' in line.flags));
    signal.throwIfAborted();
    return JSON.parse(toJson(result).toString()) as T;
  } catch (error) {
    // Without `out`, a script's gate saves no verdict.
    if (name === 'check' && 'out' in settings && typeof settings.out === 'string')
      removeStaleGate({ out: settings.out }, { cwd, env });
    throw signal.aborted ? signal.reason : asTuneError(error);
  }
}
