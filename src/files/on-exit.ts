import { spawn } from 'node:child_process';

/**
 * Runs a shell script if this process ends, in whatever way, before the returned function is called.
 * A shell of its own waits for our end of a pipe to close. So a script that calls our functions gets
 * no signal handler, and may even be killed. `argument` is `$1` in the script.
 */
export function onExit(script: string, argument: string): () => void {
  const watcher = spawn('/bin/sh', ['-c', `read -r done || { ${script}; }`, 'sh', argument], {
    cwd: '/',
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  });
  // A run can do without its watcher, since it cleans up by itself unless it is cut short.
  watcher.on('error', () => undefined).unref();
  return () => void watcher.kill('SIGKILL');
}
