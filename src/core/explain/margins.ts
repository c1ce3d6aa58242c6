import type { CallData, ClassCode, Felts, Signature } from './class-code.ts';

// Upper estimates of the code that a library call adds, in CASM felts. They were fitted to builds of
// dispatchers and entry points for 15 signatures, from `()` to arrays of structs.

const toWrite = ({ values, arrays, hasByteArray }: CallData): number =>
  6 * values + 70 * arrays + (hasByteArray ? 40 : 0);
const toRead = ({ values, arrays, hasByteArray }: CallData): number =>
  60 * values + 130 * arrays + (hasByteArray ? 400 : 0);

/** The function that reads the class hash, makes the system call and handles its errors. */
export const forwarderFelts = (signature: Signature): number =>
  115 + toWrite(signature.arguments) + toRead(signature.results);

/** The entry point that the library gets for a function. */
export const wrapperFelts = (signature: Signature): number =>
  85 + toRead(signature.arguments) + toWrite(signature.results);

/** A caller has to pass the builtins of the library call on. It may also have to handle a panic, or to make a call. */
export const callSiteFelts = (wasCallThatCanPanic: boolean): number =>
  wasCallThatCanPanic ? 5 : 20;

/** A `ForwardImpl` passes the calldata of each entry point on, unread. */
export const FORWARDED_ENTRY_POINT_FELTS = 90;

/** The constructor takes and stores each class hash. A contract that has no constructor gets one. */
export const constructorFelts = ({ entryPoints }: ClassCode, libraries: number): number =>
  85 * libraries + (entryPoints.some(({ kind }) => kind === 'constructor') ? 0 : 65);

/** All this code has fewer Sierra felts than CASM felts. */
export const marginOf = (casm: number): Felts => ({ casm, sierra: Math.ceil(casm * 0.75) });

/** The names of the libfuncs and the small numbers, which the parts of a large class share. */
export const EMPTY_CLASS: Felts = { casm: 0, sierra: 100 };
