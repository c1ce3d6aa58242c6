import type { ContractSize } from '../measurement.ts';
import type { Attribute } from '../variant.ts';

/** A function of the source, or one that a macro or the compiler made. */
export interface Origin {
  readonly name: string;
  readonly package: string;
  readonly kind: 'function' | 'generated' | 'wrapper' | 'constants' | 'unlocated';
  readonly owner: 'workspace' | 'dependency' | 'core' | 'compiler';
  readonly file: string | null;
  readonly line: number | null;
  readonly attribute: Attribute;
  /** Whether the compiler accepts `#[inline(always)]` on its signature. */
  readonly takesAlways: boolean;
  /** The function has generic parameters, or its impl or trait has. */
  readonly isGeneric: boolean;
  /** Its file is in the workspace or in a path dependency. */
  readonly isEditable: boolean;
  /** The function takes the state of a contract or of a component. */
  readonly takesState: boolean;
  /** Its signature names a storage path or pointer. The compiler may fold that argument away. */
  readonly takesStoragePath: boolean;
}

/** A line of the source. */
export type Place = Pick<Origin, 'owner' | 'package' | 'file' | 'line'>;

export const placeOf = ({ owner, package: name, file, line }: Place): Place => ({
  owner,
  package: name,
  file,
  line,
});

/** Whether a person wrote this function, in a file that the user can change. */
export const canEdit = ({ kind, isEditable }: Origin): boolean => isEditable && kind === 'function';

/** CASM felts are exact. Sierra felts are an estimate, since Sierra is packed over the whole class. */
export interface Felts {
  readonly casm: number;
  readonly sierra: number;
}

/** Sierra's declarations of types, libfuncs and constants, grouped so that the same bodies use all of a group. */
export interface Declarations extends Felts {
  /** Constant data, or the table of a circuit. Other declarations have no CASM felts. */
  readonly isData: boolean;
}

/** One copy of a function's body, with the bodies that were inlined into it. */
export interface Body {
  readonly origin: Origin;
  /** Copies of a generic function for other types have other numbers here. */
  readonly instance: number;
  /** The felts of its own statements. */
  readonly casmFelts: number;
  /** A guess that does not depend on the rest of the class, so that two builds can be compared. */
  readonly sierraFelts: number;
  /** The emitted functions that its own statements call, once for each call. */
  readonly calls: readonly string[];
  /** The line of each of those calls. */
  readonly callLines: readonly number[];
  /** For an inlined body, the line of the call that it replaced. */
  readonly inlinedAt?: number;
  /** Indexes into the class's `declarations`. Inlined core code leaves its own to its caller. */
  readonly declarations: readonly number[];
  readonly inlined: readonly Body[];
}

/** The arguments or the results of a function, without the builtins. A library call has to serialize them. */
export interface CallData {
  readonly felts: number;
  /** The numbers and the arrays in it, at any depth. */
  readonly values: number;
  readonly arrays: number;
  /** The variants of the enums in it, at any depth. */
  readonly variants: number;
  readonly hasByteArray: boolean;
  /** Some type in it cannot have a `Serde`: a dictionary, a storage path, a closure. */
  readonly isUnserializable: boolean;
  /** The user's types in it that would need `#[derive(Serde)]`. */
  readonly needsSerde: readonly string[];
}

export interface CallSignature {
  readonly arguments: CallData;
  readonly results: CallData;
}

/** The code that one `assert!` or `panic!` has for building its `ByteArray` message. */
export interface PanicText extends Pick<Body, 'origin' | 'casmFelts' | 'sierraFelts' | 'calls'> {
  readonly line: number;
}

/** A function as the compiler emitted it: for one set of generic and constant arguments. */
export interface EmittedFunction {
  readonly name: string;
  /** A loop or a closure, which is a part of the function that contains it. */
  readonly isPart: boolean;
  readonly isLoop: boolean;
  /** Whether its felts, which are exact as a sum, were shared among its bodies by an estimate. */
  readonly apportioned: boolean;
  /** The felts of its arguments and results, which a call has to move. */
  readonly signatureFelts: number;
  readonly signature: CallSignature;
  /** Its statements' share of the class's Sierra felts, without the declarations that they use. */
  readonly sierraFelts: number;
  /** Its own statements can replace the contract's class. */
  readonly canUpgrade?: boolean;
  /** Its own statements use a closure. */
  readonly hasClosure?: boolean;
  /** The branches that can only end in a panic. */
  readonly panicBranches: { readonly count: number; readonly sierraFelts: number };
  readonly panicTexts: readonly PanicText[];
  readonly body: Body;
}

/** An impl whose functions a contract exposes with `#[abi(embed_v0)]`. */
export interface AbiImpl extends Place {
  readonly name: string;
  readonly interface: string;
  /** The contract only names an impl that is written elsewhere: `impl A = Component::B<ContractState>;`. */
  readonly isAlias: boolean;
  /** The contract is in the workspace or in a path dependency. */
  readonly isEditable: boolean;
}

/** An impl as reports have it. */
export const implOf = (impl: AbiImpl): Omit<AbiImpl, 'isEditable'> => ({
  name: impl.name,
  interface: impl.interface,
  isAlias: impl.isAlias,
  ...placeOf(impl),
});

export interface EntryPoint {
  readonly name: string;
  /** The emitted function that it starts in. */
  readonly wrapper: string;
  readonly kind: 'external' | 'l1Handler' | 'constructor';
  readonly isView: boolean;
  readonly impl: AbiImpl | null;
  readonly signature: CallSignature;
}

export interface ClassCode {
  readonly size: ContractSize;
  readonly entryPoints: readonly EntryPoint[];
  readonly functions: readonly EmittedFunction[];
  readonly declarations: readonly Declarations[];
}

/** A body and all that were inlined into it, outermost first. */
export const bodiesOf = (body: Body): Body[] => [body, ...body.inlined.flatMap(bodiesOf)];

/** A figure of a body, and of those inlined into it that `counts`. */
export const feltsIn = (
  body: Body,
  figure: 'casmFelts' | 'sierraFelts',
  counts: (inner: Body) => boolean = () => true,
): number =>
  body.inlined
    .filter(counts)
    .reduce((felts, inner) => felts + feltsIn(inner, figure, counts), body[figure]);

/** The Sierra and CASM felts of a body, with all that was inlined into it. */
export const declaredFelts = (body: Body): number =>
  feltsIn(body, 'casmFelts') + feltsIn(body, 'sierraFelts');

/** The calls of a body, and of those inlined into it that `counts`. */
export const callsOf = (body: Body, counts: (inner: Body) => boolean = () => true): string[] => [
  ...body.calls,
  ...body.inlined.filter(counts).flatMap((inner) => callsOf(inner, counts)),
];

/** What to multiply the guessed Sierra felts of a function's bodies by, to get their share of the class. */
export const sierraScaleOf = ({ body, sierraFelts }: EmittedFunction): number =>
  sierraFelts / (feltsIn(body, 'sierraFelts') || 1);
