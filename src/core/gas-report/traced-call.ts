import { sum } from '../lists.ts';

export interface SyscallUse {
  readonly count: number;
  /** The felts of calldata, for a syscall that is charged by them. */
  readonly felts: number;
}

/** One call of a saved trace. */
export interface TracedCall {
  /** The contract's name without its path. Undefined for a mock, or for a contract of a fork. */
  readonly contract: string | undefined;
  readonly entryPoint: string;
  /** The name of the file that holds its class. */
  readonly classFile: string | undefined;
  /** No code ran, and snforge does not print the call: a mock, or a deployment with no constructor. */
  readonly isEmpty: boolean;
  /** snforge's figure, if it printed one for this very call. */
  gas?: number | undefined;
  /** The gas of its code and of its callees' code, without syscalls. */
  readonly codeGas: number;
  /** Its syscalls, with those of its callees. */
  readonly syscalls: Readonly<Record<string, SyscallUse>>;
  /** Its own events, in order. */
  readonly events: readonly { keys: number; data: number }[];
  readonly callees: readonly TracedCall[];
  /** Visits each of its own steps: the offset in the class's code, and the frame pointer. */
  readonly eachStep: (visit: (offset: number, frame: number) => void) => void;
}

/** The calls below this one, in the order in which they began. */
export const callsBelow = ({ callees }: TracedCall): TracedCall[] =>
  callees.filter(({ isEmpty }) => !isEmpty).flatMap((callee) => [callee, ...callsBelow(callee)]);

/** What the call itself has of a figure that includes its callees. */
export const ownShare = (call: TracedCall, figureOf: (one: TracedCall) => number): number =>
  figureOf(call) - sum(call.callees.map(figureOf));
