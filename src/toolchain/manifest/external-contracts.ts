import { getStaticTOMLValue, parseTOML } from 'toml-eslint-parser';
import { inserted, replaced } from '../cairo/tokens.ts';
import { pairsIn } from './edit.ts';

/** Adds `paths` to each `build-external-contracts` list that has an entry for which `isContract` holds. */
export function withExternalContracts(
  text: string,
  isContract: (entry: string) => boolean,
  paths: readonly string[],
): string {
  const [top] = parseTOML(text.replace(/^\uFEFF/, ' '), { tomlVersion: '1.1' }).body;
  const edits = pairsIn(top, []).flatMap(({ node: { value: list }, path }) => {
    if (path.at(-1) !== 'build-external-contracts' || list.type !== 'TOMLArray') return [];
    const entry = list.elements.find((one) => {
      const value = getStaticTOMLValue(one);
      return typeof value === 'string' && isContract(value);
    });
    if (!entry) return [];
    const [start, end] = entry.range;
    const gap = /\r?\n[ \t]*$/.exec(text.slice(list.range[0], start))?.[0] ?? ' ';
    return inserted(end, paths.map((one) => `,${gap}"${one}"`).join(''));
  });
  return replaced(text, edits);
}
