import type { Attribute } from '../../core/variant.ts';
import { genericsOf, type Item, itemsOf } from './items.ts';
import { closerOf, type Span, spanOf, tokensOf } from './tokens.ts';

/** A function with a body. Its span runs from its first attribute to its closing brace. */
export interface SourceFunction extends Span {
  /** From the file's module: `Pool::PoolImpl::swap`. */
  readonly path: string;
  /** How many segments of that are modules. */
  readonly modules: number;
  /** That of `fn`, from 1. */
  readonly line: number;
  /** Where `pub`, `const` or `fn` starts, after the attributes. */
  readonly head: number;
  readonly attribute: Attribute;
  readonly attributeSpan: Span | undefined;
  /** The compiler refuses `#[inline(always)]` on a function that has these. */
  readonly hasImplParameters: boolean;
  /** It has generic parameters, or its impl or trait has. */
  readonly isGeneric: boolean;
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

/** In the order of the text. What a macro's rules would write is no function yet. */
export const findFunctions = (source: string): SourceFunction[] =>
  itemsOf(source).flatMap((item) => functionsIn(item, { path: '', modules: 0, isGeneric: false }));
