import { genericsOf, type Item } from './items.ts';
import { closerOf, insideOf, splitAtCommas, type Token } from './tokens.ts';

export interface Parameter {
  readonly name: string;
  readonly mode: 'value' | 'ref' | 'snapshot';
  /** Without the `@` of a snapshot. */
  readonly type: readonly Token[];
}

export interface Signature {
  readonly parameters: readonly Parameter[];

  /** Empty if the function returns nothing. */
  readonly returnType: readonly Token[];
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

    returnType: returnType.length === 2 && returnType[0]?.text === '(' ? [] : returnType,
  };
}
