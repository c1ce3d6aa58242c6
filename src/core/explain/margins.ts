import type { CallData, Felts, CallSignature } from './class-code.ts';
import type { Movable } from './split.ts';

// Upper estimates of the code that a library call adds, in CASM felts. They were fitted to builds of
// dispatchers and entry points for 15 signatures, from `()` to arrays of structs.

const toWrite = ({ values, arrays, variants, hasByteArray }: CallData): number =>
  6 * values + 70 * arrays + 10 * variants + (hasByteArray ? 40 : 0);
const toRead = ({ values, arrays, variants, hasByteArray }: CallData): number =>
  60 * values + 130 * arrays + 14 * variants + (hasByteArray ? 400 : 0);

/** The function that makes the system call and handles its errors. */
export const forwarderFelts = (signature: CallSignature): number =>
  115 + toWrite(signature.arguments) + toRead(signature.results);

/** The entry point that the library gets for a function. */
export const wrapperFelts = (signature: CallSignature): number =>
  85 + toRead(signature.arguments) + toWrite(signature.results);

/** A caller has to pass the builtins of the library call on. It may also have to handle a panic, or to make a call. */
export const callSiteFelts = (wasCallThatCanPanic: boolean): number =>
  wasCallThatCanPanic ? 5 : 20;

/** A `ForwardImpl` passes the calldata of each entry point on, unread. */
export const FORWARDED_ENTRY_POINT_FELTS = 90;

/** The code that passes a library's panic on with its data unchanged. */
const PANIC_FELTS = 150;
/** The one function that makes the system call for all moved entry points. */
const SYSTEM_CALL_FELTS = 110;

/** What the library calls of a contract share, for moves of these kinds. */
export const sharedCallFelts = (kinds: readonly Movable['kind'][]): number =>
  (kinds.length > 0 ? PANIC_FELTS : 0) + (kinds.includes('entryPoint') ? SYSTEM_CALL_FELTS : 0);

/** The new body of a moved entry point, which calls that function. */
export const entryPointForwarderFelts = (signature: CallSignature): number =>
  40 + toWrite(signature.arguments) + toRead(signature.results);

/** All this code has fewer Sierra felts than CASM felts. */
export const marginOf = (casm: number): Felts => ({ casm, sierra: Math.ceil(casm * 0.75) });

/** The names of the libfuncs and the small numbers, which the parts of a large class share. */
export const EMPTY_CLASS: Felts = { casm: 0, sierra: 100 };

const SHARED_NUMBERS = 0.25;

/**
 * A class stores each number of its Sierra program once, and our estimate shares that felt among the
 * code that uses it. The larger part of a divided class needs all of those felts by itself. Beside a long
 * string, they were about a quarter of the smaller part.
 */
export function sharedNumberFelts(part: Felts, whole: Felts): Felts {
  const rest = whole.sierra - part.sierra;
  return { casm: 0, sierra: part.sierra > rest ? Math.ceil(SHARED_NUMBERS * rest) : 0 };
}
