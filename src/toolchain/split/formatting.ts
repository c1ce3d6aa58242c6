import { diffArrays } from 'diff';
import { type Item, itemsOf } from '../cairo/items.ts';
import { type Replacement, replaced } from '../cairo/tokens.ts';

/** Code is rewritten with `\n` alone. `withLineEndsOf` brings the file's own line ends back. */
export const withUnixLineEnds = (text: string): string => text.replaceAll('\r\n', '\n');

const linesOf = (text: string): string[] => text.split(/(?<=\n)/);

/** Lines that did not change keep their bytes. New lines end as most lines of the original do. */
export function withLineEndsOf(original: string, text: string): string {
  const lines = linesOf(original);
  const isCrlf = lines.filter((line) => line.endsWith('\r\n')).length > lines.length / 2;
  let at = 0;
  return diffArrays(lines.map(withUnixLineEnds), linesOf(text))
    .flatMap(({ added, removed, value }) => {
      if (added) return value.map((line) => (isCrlf ? line.replace('\n', '\r\n') : line));
      at += value.length;
      return removed ? [] : lines.slice(at - value.length, at);
    })
    .join('');
}

/** The item of another text that has the same kind and name, and as many of those before it. */
function counterpartOf(item: Item, siblings: readonly Item[], others: readonly Item[]) {
  const isAlike = ({ kind, name }: Item): boolean => kind === item.kind && name === item.name;
  return others.filter(isAlike)[siblings.filter(isAlike).indexOf(item)];
}

/** The texts of one file. */
interface FileTexts {
  readonly original: string;
  readonly edited: string;
  /** What `scarb fmt` makes of `original`. */
  readonly formattedOriginal: string;
  readonly formattedEdited: string;
}

/** Formats what was edited. In a file that was not formatted before, other items stay as they were. */
export function formattedWhereEdited(versions: FileTexts): string {
  const { original, edited, formattedOriginal, formattedEdited } = versions;
  if (original === formattedOriginal) return formattedEdited;

  const changed = (items: readonly Item[], before: readonly Item[], formatted: readonly Item[]) =>
    items.flatMap((item): Replacement[] => {
      const [old, neat] = [before, formatted].map((others) => counterpartOf(item, items, others));
      // The formatter sorts and merges `use` items, so they have no counterparts.
      if (item.kind === 'use' || !neat) return [];
      if (old && original.slice(old.start, old.end) === edited.slice(item.start, item.end))
        return [];
      if (old && old.children.length > 0)
        return changed(item.children, old.children, neat.children);
      return [
        { start: item.start, end: item.end, text: formattedEdited.slice(neat.start, neat.end) },
      ];
    });
  return replaced(edited, changed(itemsOf(edited), itemsOf(original), itemsOf(formattedEdited)));
}
