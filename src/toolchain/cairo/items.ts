import { closerOf, joined, type Span, spanOf, type Token, tokensOf } from './tokens.ts';

export interface ItemAttribute extends Span {
  /** Without white space, as in `#[abi(embed_v0)]`. */
  readonly text: string;
}

/** An item of a module, an impl or a trait. Its span starts at its first attribute. */
export interface Item extends Span {
  /** The item's keyword, such as `fn`, `mod` or `use`. For the call of a macro, the macro's name. */
  readonly kind: string;
  readonly name: string;
  /** The line of its keyword, from 1. */
  readonly line: number;
  readonly attributes: readonly ItemAttribute[];
  readonly visibility: 'pub' | 'pub(crate)' | 'private';

  /** Where `pub`, `const` or the keyword starts, after the attributes. */
  readonly head: number;
  /** From the keyword up to the body or the `;`, with neither of those. */
  readonly header: readonly Token[];
  /** With its braces. Empty if the item ends in `;`. */
  readonly body: readonly Token[];
  /** The items in the body of a module, an impl or a trait. */
  readonly children: readonly Item[];
}

const WITH_CHILDREN = ['mod', 'impl', 'trait'];
const WITH_GENERICS = ['fn', 'impl', 'trait', 'struct', 'enum'];
const UNTIL_SEMICOLON = ['use', 'const', 'type'];

/** The index of the `{` or `;` that ends the header of the item whose keyword is at `keyword`. */
function headerEndOf(tokens: readonly Token[], keyword: number): number {
  const kind = tokens[keyword]?.text ?? '';
  for (let at = keyword; at < tokens.length; at++) {
    const text = tokens[at]?.text;
    if (text === ';' || (text === '{' && !UNTIL_SEMICOLON.includes(kind))) return at;
    if (text === '(' || text === '[' || text === '{') at = closerOf(tokens, at);
    // A generic argument may be a block, as in `Bounded<{ N + 1 }>`.
    else if (text === '<' && WITH_GENERICS.includes(kind)) {
      if (tokens[closerOf(tokens, at)]?.text === '>') at = closerOf(tokens, at);
    }
  }
  return tokens.length - 1;
}

function itemsAmong(tokens: readonly Token[]): Item[] {
  const items: Item[] = [];
  for (let first = 0; first < tokens.length;) {
    const attributes: ItemAttribute[] = [];
    let at = first;
    while (tokens[at]?.text === '#' && tokens[at + 1]?.text === '[') {
      const attribute = tokens.slice(at, closerOf(tokens, at + 1) + 1);
      attributes.push({ ...spanOf(attribute), text: joined(attribute) });
      at += attribute.length;
    }
    const head = tokens[at];
    let visibility: Item['visibility'] = 'private';
    if (head?.text === 'pub') {
      visibility = tokens[at + 1]?.text === '(' ? 'pub(crate)' : 'pub';
      at = visibility === 'pub' ? at + 1 : closerOf(tokens, at + 1) + 1;
    }
    if (tokens[at]?.text === 'const' && tokens[at + 1]?.text === 'fn') at++;
    const [keyword, name] = [tokens[at], tokens[at + 1]];
    if (!head || !keyword || !name) break;

    const open = headerEndOf(tokens, at);
    const hasBody = tokens[open]?.text === '{';
    const last = hasBody ? closerOf(tokens, open) : open;
    const body = hasBody ? tokens.slice(open, last + 1) : [];
    items.push({
      kind: keyword.text,
      name: name.text,
      line: keyword.line,
      attributes,
      visibility,

      head: head.start,
      header: tokens.slice(at, open),
      body,
      children: WITH_CHILDREN.includes(keyword.text) ? itemsAmong(body.slice(1, -1)) : [],
      ...spanOf(tokens.slice(first, last + 1)),
    });
    first = last + 1;
  }
  return items;
}

/** The items of a file, in the order of the text. Macros are not expanded. */
export const itemsOf = (source: string): Item[] => itemsAmong(tokensOf(source));

/** The attribute of this name, with or without arguments. */
export const attributeOf = (item: Item, name: string): ItemAttribute | undefined =>
  item.attributes.find(({ text }) => text === `#[${name}]` || text.startsWith(`#[${name}(`));

/** The tokens of an item's generic parameters, with the angle brackets. Empty if it has none. */
export const genericsOf = ({ header }: Item): Token[] =>
  header[2]?.text === '<' ? header.slice(2, closerOf(header, 2) + 1) : [];
