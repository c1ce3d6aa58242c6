import type { Attribute } from '../../core/variant.ts';
import { genericsOf, type Item, itemsOf } from './items.ts';
import { closerOf, type Span, spanOf, textsOf, tokensOf } from './tokens.ts';

/** A function with a body. Its span runs from its first attribute to its closing brace. */
export interface SourceFunction extends Span {
  /** From the file's module: `Pool::PoolImpl::swap`. */
  readonly path: string;
  /** How many segments of that are modules. */
  readonly modules: number;
  /** The line of `fn`, from 1. */
  readonly line: number;
  /** Where `pub`, `const` or `fn` starts, after the attributes. */
  readonly head: number;
  readonly attribute: Attribute;
  readonly attributeSpan: Span | undefined;
  /** The compiler refuses `#[inline(always)]` on a function that has these. */
  readonly hasImplParameters: boolean;
  /** The function has generic parameters, or its impl or trait has. */
  readonly isGeneric: boolean;
  /** The words of its parameters and its result. */
  readonly signature: readonly string[];
}

const INLINE = new Map<string, Attribute>([
  ['#[inline]', 'hint'],
  ['#[inline()]', 'hint'],
  ['#[inline(always)]', 'always'],
  ['#[inline(never)]', 'never'],
]);

type Scope = Pick<SourceFunction, 'path' | 'modules' | 'isGeneric'>;

function functionsIn(item: Item, scope: Scope): SourceFunction[] {
  const generics = genericsOf(item);
  const isGeneric = scope.isGeneric || generics.length > 0;
  if (item.kind !== 'fn' || item.body.length === 0) {
    const inner = {
      path: `${scope.path}${item.name}::`,
      modules: scope.modules + (item.kind === 'mod' ? 1 : 0),
      isGeneric,
    };
    return item.children.flatMap((child) => functionsIn(child, inner));
  }
  const inline = item.attributes.find(({ text }) => INLINE.has(text));
  return [
    {
      path: scope.path + item.name,
      modules: scope.modules,
      isGeneric,
      signature: textsOf(item.header.slice(2 + generics.length)),
      line: item.line,
      ...spanOf([item]),
      head: item.head,
      attribute: INLINE.get(inline?.text ?? '') ?? 'none',
      attributeSpan: inline && spanOf([inline]),
      hasImplParameters: generics.some(({ text }) => text === '+' || text === 'impl'),
    },
  ];
}

/** The calls of macros that panic with a `ByteArray`. */
export function findPanicMacros(source: string): Span[] {
  const tokens = tokensOf(source);
  return tokens.flatMap(({ text }, at) =>
    /^(assert(_\w\w)?|panic|unreachable)$/.test(text) && tokens[at + 1]?.text === '!'
      ? spanOf(tokens.slice(at, closerOf(tokens, at + 2) + 1))
      : [],
  );
}

/** The impl of this name in a module of this name, at any depth. `isAlias` is for `impl A = B;`. */
export function findImpl(
  source: string,
  module: string,
  name: string,
): { line: number; isAlias: boolean } | undefined {
  const modulesIn = (items: readonly Item[]): Item[] =>
    items
      .filter(({ kind }) => kind === 'mod')
      .flatMap((item) => [item, ...modulesIn(item.children)]);
  const impl = modulesIn(itemsOf(source))
    .filter((item) => item.name === module)
    .flatMap(({ children }) => children)
    .find((item) => item.kind === 'impl' && item.name === name);
  return impl && { line: impl.line, isAlias: impl.body.length === 0 };
}

/** In the order of the text. What a macro's rules would write is no function yet. */
export const findFunctions = (source: string): SourceFunction[] =>
  itemsOf(source).flatMap((item) => functionsIn(item, { path: '', modules: 0, isGeneric: false }));
