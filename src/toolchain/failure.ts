import { stripVTControlCharacters } from 'node:util';
import { machineError } from '../core/errors.ts';
import type { Failure, Stage } from '../core/measurement.ts';
import { exitedWith, type Finished, OUTPUT_LIMIT_MIB } from '../process/run.ts';

const QUOTED_LINES = 40;
const QUOTED_CHARACTERS = 8000;

export type Diagnosis = Omit<Failure, 'log' | 'output'>;

/** A warning, with the lines under it that show its place. */
const WARNING = /^(warn(ing)?[[:]|\[WARNING\]).*\n(?:(?!error|\[ERROR|\[FAIL|warn).+\n)*\n?/gm;

/** The output from its first error on, since later errors tend to follow from it. With no error, the end of the output. */
export function excerptOf(output: string): string {
  const text = stripVTControlCharacters(output);
  const first = text.search(/^(error[[:]|Error: |\[(ERROR|FAIL)\] |thread .* panicked)/m);
  const lines = (first < 0 ? text : text.slice(first).replace(WARNING, '')).trim().split('\n');
  const start = first < 0 ? Math.max(0, lines.length - QUOTED_LINES) : 0;
  return lines
    .slice(start, start + QUOTED_LINES)
    .join('\n')
    .slice(0, QUOTED_CHARACTERS);
}

/** A shell passes SIGKILL on as 137; Scarb and snforge name it when it takes one of their children. */
const outOfMemory = (finished: Finished, output: string): boolean =>
  (finished.kind === 'killed' && finished.signal === 'SIGKILL') ||
  (finished.kind === 'exited' && finished.code === 137) ||
  /\(SIGKILL\)|SIGKILL: kill|memory allocation of \d+ bytes failed/.test(output);

/** The first error line, with the last line of what Scarb gives as its cause. */
function errorLine(output: string): string {
  const error = /^(?:[eE]rror(?:\[\w+\])?:|\[ERROR\]|thread .* panicked at .*\n) *(.*)/m.exec(
    output,
  )?.[1];
  const cause = /^Caused by:\n(?: +.*\n)*? +(?:\d+: )?(.*)(?!\n +\S)$/m.exec(output)?.[1];
  return [error ?? output.trim().split('\n').at(-1), cause]
    .filter(Boolean)
    .join(': ')
    .slice(0, 300);
}

/** For a failure that the tool gave no reason for. */
export const UNEXPLAINED = { blame: 'unknown', repeatable: false } as const;

/** A shell reports a signal as 128 plus its number. */
const SIGNAL_CODES = 128;
const SIGNAL_OF_CHILD = /\bsignal:? \d+|\(SIG[A-Z]+\)/;
/** How the tools word a lack of threads, files or memory, and a broken connection to a registry or a git host. */
const MACHINE_ERROR =
  /\(os error (4|5|11|12|23|24|122)\)|failed to spawn thread|failed to (download|fetch|clone|lookup)|could not resolve host/i;
const OWN_ERROR = /^([eE]rror(\[\w+\])?:|\[ERROR\]|thread .* panicked at)/m;
const COMPILE_ERROR = /^error(\[\w+\])?: .*\n +--> \S.*\.cairo:\d+/m;

/** Why a command of this stage did not succeed, and whose fault that is. */
export function diagnose(stage: Stage, finished: Finished): Diagnosis {
  const output = stripVTControlCharacters(finished.output);
  if (output.includes('No space left on device')) {
    throw machineError(
      'The disk is full.',
      'Free some space, or point TMPDIR at a larger disk.',
      excerptOf(output),
    );
  }
  const status = stage === 'tests' ? 'tests-failed' : 'build-failed';
  const ofMachine = (cause: string): Diagnosis => ({
    status,
    stage,
    cause,
    blame: 'machine',
    repeatable: false,
  });
  if (finished.kind === 'timed-out') {
    return {
      ...ofMachine(`still running after ${finished.seconds} s; raise --timeout if it needs longer`),
      status: 'timed-out',
    };
  }
  if (outOfMemory(finished, output))
    return ofMachine('killed, most likely for memory; lower --jobs');
  if (finished.kind === 'killed') return ofMachine(`ended by ${finished.signal}`);
  if (finished.kind === 'flooded')
    return ofMachine(`printed more than the limit of ${OUTPUT_LIMIT_MIB} MiB`);

  const atCasm = output.includes('failed to compile Sierra contract to CASM');
  const cause = errorLine(output) || `exit code ${finished.code}`;
  // Only the compiler's own verdict is sure to come again.
  if (atCasm || COMPILE_ERROR.test(output))
    return { status, stage: atCasm ? 'casm' : stage, cause, blame: 'project', repeatable: true };
  if (finished.code > SIGNAL_CODES || SIGNAL_OF_CHILD.test(output) || MACHINE_ERROR.test(output))
    return ofMachine(cause);
  const blame = OWN_ERROR.test(output) ? 'project' : 'unknown';
  return { status, stage, cause, blame, repeatable: false };
}

/** Ends the run if the machine cut a job short, since that says nothing about the project. `job` starts the message. */
export function throwIfMachineFault(
  job: string,
  { blame, cause, output }: Pick<Failure, 'blame' | 'cause' | 'output'>,
): void {
  if (blame === 'machine')
    throw machineError(`${job} did not finish: ${cause}.`, 'Run again.', output);
}

/** For a command whose failure is an answer, such as "not supported". One that the machine ended gave no answer. */
export function requireFinished(command: string, finished: Finished): void {
  if (exitedWith(finished, 0)) return;
  const output = excerptOf(finished.output);
  throwIfMachineFault(command, { ...diagnose('sierra', finished), output });
}
