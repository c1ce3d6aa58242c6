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
  /** It has generic parameters, or its impl or trait has. */
  readonly isGeneric: boolean;
}

/** One copy of a function's body, with the bodies that were inlined into it. */
export interface Body {
  readonly origin: Origin;
  /** Copies of a generic function for other types have other numbers here. */
  readonly instance: number;
  /** Of its own statements. */
  readonly casmFelts: number;
  /** An estimate, since Sierra is packed over the whole class. */
  readonly sierraFelts: number;
  /** The emitted functions that its own statements call, once for each call. */
  readonly calls: readonly string[];
  readonly inlined: readonly Body[];
}

/** What a function takes and returns, without the builtins. A library call has to serialize it. */
export interface CallData {
  readonly felts: number;
  /** The numbers and the arrays in it, at any depth. */
  readonly values: number;
  readonly arrays: number;
  readonly hasDictionary: boolean;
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
  readonly data: CallData;
  /** The constants that it reads from the end of the class. Several functions can share one. */
  readonly constants: readonly { readonly id: number; readonly casmFelts: number }[];
  /** Its code that builds the `ByteArray` text of a panic, as `assert!` does. */
  readonly panicText: Pick<Body, 'casmFelts' | 'calls'>;
  readonly body: Body;
}

export interface EntryPoint {
  readonly name: string;
  /** The emitted function that it starts in. */
  readonly wrapper: string;
  readonly kind: 'external' | 'l1Handler' | 'constructor';
}

export interface ClassCode {
  readonly size: ContractSize;
  readonly entryPoints: readonly EntryPoint[];
  readonly functions: readonly EmittedFunction[];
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
