import { genericsOf, type Item } from './items.ts';
import { closerOf, insideOf, type Span, splitAtCommas, type Token } from './tokens.ts';

export interface Parameter {
  readonly name: string;
  readonly mode: 'value' | 'ref' | 'snapshot';
  /** Without the `@` of a snapshot. */
  readonly type: readonly Token[];
  /** The keyword `mut`, with the space after it. */
  readonly mut: Span | undefined;
}

export interface Signature {
  readonly parameters: readonly Parameter[];
  /** The list of parameters, with its parentheses. */
  readonly list: readonly Token[];
  /** Empty if the function returns nothing. */
  readonly returnType: readonly Token[];
  /** Whether the signature ends in `nopanic` or `implicits(...)`. */
  readonly restrictsEffects: boolean;
}

function parameterOf(tokens: readonly Token[]): Parameter {
  const colon = tokens.findIndex(({ text }) => text === ':');
  const [first, name] = [tokens[0], tokens[colon - 1]];
  const isRef = first?.text === 'ref';
  const isSnapshot = !isRef && tokens[colon + 1]?.text === '@';
  return {
    name: name?.text ?? '',
    mode: isRef ? 'ref' : isSnapshot ? 'snapshot' : 'value',
    type: tokens.slice(colon + (isSnapshot ? 2 : 1)),
    mut: first?.text === 'mut' && name ? { start: first.start, end: name.start } : undefined,
  };
}

export function signatureOf(item: Item): Signature {
  const { header } = item;
  const open = 2 + genericsOf(item).length;
  const close = closerOf(header, open);
  const rest = header.slice(close + 1);
  const effects = rest.findIndex(({ text }) => text === 'nopanic' || text === 'implicits');
  const returnType = rest.slice(1, effects < 0 ? undefined : effects);
  return {
    parameters: splitAtCommas(insideOf(header, open)).map(parameterOf),
    list: header.slice(open, close + 1),
    returnType: returnType.length === 2 && returnType[0]?.text === '(' ? [] : returnType,
    restrictsEffects: effects >= 0,
  };
}
