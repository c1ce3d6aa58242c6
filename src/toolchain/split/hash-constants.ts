// A split contract holds the class hash of each library in a constant, which its comment marks.
import { attributeOf, type Item, itemsOf } from '../cairo/items.ts';
import { replaced, type Span } from '../cairo/tokens.ts';

const MARK = 'scarb-tune finds it by this comment';
const COMMENT = new RegExp(String.raw`The class hash of \x60(\w+)\x60[^]*${MARK}`);

/** Every hash has 64 digits, so that a new one never changes how `scarb fmt` breaks the line. */
export const hashLiteral = (hash: bigint): string => `0x${hash.toString(16).padStart(64, '0')}`;

export const hashConstant = ({ name, constant }: { name: string; constant: string }): string[] => [
  `/// The class hash of \`${name}\`, which \`scarb-tune --split\` refreshes.`,
  `/// ${MARK}.`,
  `const ${constant}: felt252 = ${hashLiteral(0n)};`,
];

export interface HashConstant {
  /** The names of the two contracts' modules. */
  readonly contract: string;
  readonly library: string;
  readonly name: string;
  /** All that stands after the `=`. */
  readonly value: Span & { readonly text: string };
}

function constantsOf(contract: Item, source: string): HashConstant[] {
  return contract.children.flatMap((item, index, siblings) => {
    const comment = source.slice(siblings[index - 1]?.end ?? contract.head, item.start);
    const library = COMMENT.exec(comment)?.[1];
    const first = item.header[item.header.findIndex(({ text }) => text === '=') + 1];
    if (item.kind !== 'const' || library === undefined || !first) return [];
    const [start, end] = [first.start, item.header.at(-1)?.end ?? first.end];
    const value = { start, end, text: source.slice(start, end) };
    return { contract: contract.name, library, name: item.name, value };
  });
}

export function hashConstantsIn(source: string): HashConstant[] {
  const within = (items: readonly Item[]): HashConstant[] =>
    items.flatMap((item) =>
      attributeOf(item, 'starknet::contract') ? constantsOf(item, source) : within(item.children),
    );
  return source.includes(MARK) ? within(itemsOf(source)) : [];
}

/** Whether a constant has this hash, however many leading zeros it is written with. */
export const holds = ({ value }: HashConstant, hash: string): boolean =>
  /^(0x[\da-f]+|\d+)$/i.test(value.text) && BigInt(value.text) === BigInt(hash);

/** Sets the constants of the libraries that `hashes` names. No line moves. */
export const withHashes = (source: string, hashes: Readonly<Record<string, string>>): string =>
  replaced(
    source,
    hashConstantsIn(source).flatMap((constant) => {
      const hash = hashes[constant.library];
      return hash === undefined || holds(constant, hash) ? [] : { ...constant.value, text: hash };
    }),
  );
