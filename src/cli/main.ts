import { EXIT } from '../core/errors.ts';
import { type Host, print, screenOf } from './host.ts';
import { parseCommandLine } from './parse.ts';

/** Gives the exit code. */
export async function main(host: Host): Promise<number> {
  try {
    const line = parseCommandLine(host.argv, screenOf(host.stdout, host.env).width);
    // Loaded on demand, which keeps `--help` quick.
    if (typeof line !== 'string') return await (await import('./dispatch.ts')).dispatch(line, host);
    await print(host, line);
    return EXIT.done;
  } catch (error) {
    return (await import('./failure.ts')).reportFailure(error, host);
  }
}
