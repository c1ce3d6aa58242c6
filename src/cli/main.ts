import { EXIT } from '../core/errors.ts';
import { type Host, print, screenOf, type Stream } from './host.ts';
import { parseCommandLine, valueAskedFor, wordsOf } from './parse.ts';

/** Gives the exit code. */
export async function main(given: Host): Promise<number> {
  // Under --format json, stdout holds one document: the result, or else the error.
  const output = {
    format: valueAskedFor('format', given.argv)?.trim().toLowerCase(),
    hasResult: false,
  };
  const write: Stream['write'] = (data, written) => {
    output.hasResult = true;
    return given.stdout.write(data, written);
  };
  const stdout = {
    write,
    isTTY: given.stdout.isTTY,
    // The window can be resized during a run.
    get columns() {
      return given.stdout.columns;
    },
  };
  const host = { ...given, stdout };
  try {
    const line = parseCommandLine(host.argv, screenOf(host.stdout, host.env).width);
    if (typeof line === 'string') {
      await print(host, line);
      return EXIT.done;
    }
    // Loaded on demand, which keeps `--help` quick.
    const { dispatch } = await import('./dispatch.ts');
    return await dispatch(line, host, (format) => (output.format = format));
  } catch (error) {
    const { reportFailure } = await import('./failure.ts');
    const code = reportFailure(error, host, output.format === 'json' && !output.hasResult);
    if (wordsOf(host.argv)[0] === 'check' && !output.hasResult) {
      const { removeStaleGate } = await import('../api/stale-gate.ts');
      removeStaleGate(
        {
          out: valueAskedFor('out', host.argv),
          manifestPath: valueAskedFor('manifest-path', host.argv),
        },
        host,
      );
    }
    return code;
  }
}
