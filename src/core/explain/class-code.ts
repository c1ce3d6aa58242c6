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

/** A function as the compiler emitted it: for one set of generic and constant arguments. */
export interface EmittedFunction {
  readonly name: string;
  /** A loop or a closure, which is a part of the function that it stands in. */
  readonly isPart: boolean;
  /** Whether its felts, which are exact as a sum, were shared among its bodies by an estimate. */
  readonly apportioned: boolean;
  /** The felts of its arguments and results, which a call has to move. */
  readonly signatureFelts: number;
  readonly body: Body;
}

export interface ClassCode {
  readonly size: Pick<ContractSize, 'path' | 'sierraFelts' | 'casmFelts'>;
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

export const callsOf = (body: Body): string[] => [...body.calls, ...body.inlined.flatMap(callsOf)];
