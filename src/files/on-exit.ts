import { spawn } from 'node:child_process';

export interface Watcher {
  /** Sets `$line` for the script. */
  readonly tell: (line: string) => void;
  readonly forget: () => void;
}

/**
 * Runs a shell script if this process ends, in whatever way, before `forget` is called.
 * A shell of its own waits for our end of a pipe to close. So a script that calls our functions gets
 * no signal handler, and may even be killed. `argument` is `$1` in the script.
 */
export function onExit(script: string, argument = ''): Watcher {
  const waiting = 'line=; while read -r next; do line=$next; done';
  const watcher = spawn('/bin/sh', ['-c', `${waiting}; ${script}`, 'sh', argument], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // A run can do without its watcher, since it cleans up by itself unless it is cut short.
  watcher.on('error', () => undefined).unref();
  watcher.stdin.on('error', () => undefined);
  return {
    tell: (line) => void watcher.stdin.write(`${line}\n`),
    forget: () => void watcher.kill('SIGKILL'),
  };
}
