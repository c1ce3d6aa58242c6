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
/** How snforge words a fork's node that does not answer, or answers with an error. */
const NODE_ERROR =
  /Error while calling RPC method|Failed to parse RPC|Unable to reach the node|JsonRpc provider error|Unable to get .* from fork|error sending request/;

/** `scarb metadata` has passed before snforge starts, so only the machine can make snforge's own call fail. */
const METADATA_ERROR = /^\[ERROR\] .*`scarb metadata`/m;

/** The Sierra compiler that snforge starts has ended by itself with an error, or the one inside cairo-test has. */
const SIERRA_COMPILER_ERROR =
  /^\[ERROR\] [^]*Error while compiling Sierra[^]*exit status: (1|2|101)\b|^Error: .*Failed setting up runner/m;

export const tellsOfFailedNode = (words: string): boolean => NODE_ERROR.test(words);

/** A test fails with such words if the machine kills a program that snforge has started for it. */
export const tellsOfKilledHelper = (words: string): boolean =>
  /\bsignal: \d+ \(SIG[A-Z]+\)/.test(words);

const statusAt = (stage: Stage) => (stage === 'tests' ? 'tests-failed' : 'build-failed');

export const ofMachine = (stage: Stage, cause: string): Diagnosis => ({
  status: statusAt(stage),
  stage,
  cause,
  blame: 'machine',
  repeatable: false,
});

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
  const status = statusAt(stage);
  if (finished.kind === 'timed-out') {
    return {
      ...ofMachine(
        stage,
        `still running after ${finished.seconds} s; raise --timeout if it needs longer`,
      ),
      status: 'timed-out',
    };
  }
  if (outOfMemory(finished, output))
    return ofMachine(stage, 'killed, most likely for memory; lower --jobs');
  if (stage !== 'tests' && output.includes('has overflowed its stack'))
    return {
      status,
      stage,
      cause: 'the compiler overflowed its stack',
      blame: 'project',
      repeatable: false,
    };
  if (finished.kind === 'killed') return ofMachine(stage, `ended by ${finished.signal}`);
  if (finished.kind === 'flooded')
    return ofMachine(stage, `printed more than the limit of ${OUTPUT_LIMIT_MIB} MiB`);

  const atCasm = output.includes('failed to compile Sierra contract to CASM');
  const cause = errorLine(output) || `exit code ${finished.code}`;
  // Only the compiler's own verdict is sure to come again.
  if (atCasm || COMPILE_ERROR.test(output))
    return { status, stage: atCasm ? 'casm' : stage, cause, blame: 'project', repeatable: true };
  if (finished.code > SIGNAL_CODES || SIGNAL_OF_CHILD.test(output) || MACHINE_ERROR.test(output))
    return ofMachine(stage, cause);
  if (stage === 'tests' && (tellsOfFailedNode(output) || METADATA_ERROR.test(output)))
    return ofMachine(stage, cause);
  // Only a compiler's words, or a test's, blame the project. snforge is no compiler, and its errors can be anyone's.
  const ofCompiler = stage === 'tests' ? SIERRA_COMPILER_ERROR : OWN_ERROR;
  const blame = ofCompiler.test(output) ? 'project' : 'unknown';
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
