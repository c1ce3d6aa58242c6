import { EXIT } from '../core/errors.ts';
import { type Host, print, screenOf } from './host.ts';
import { parseCommandLine } from './parse.ts';

/** Loaded on demand, which keeps `--help` quick. */
const COMMANDS = {
  sweep: () => import('./commands/sweep.ts'),
  check: () => import('./commands/check.ts'),
  report: () => import('./commands/report.ts'),
  setup: () => import('./commands/setup.ts'),
};

/** Gives the exit code. */
export async function main(host: Host): Promise<number> {
  try {
    const line = parseCommandLine(host.argv, screenOf(host.stdout, host.env).width);
    if (typeof line !== 'string') return await (await COMMANDS[line.command]()).run(line, host);
    await print(host, line);
    return EXIT.done;
  } catch (error) {
    return (await import('./failure.ts')).reportFailure(error, host);
  }
}
