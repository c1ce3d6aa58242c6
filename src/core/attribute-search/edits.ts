import { sortedBy } from '../text.ts';
import type { AttributeEdit, Variant } from '../variant.ts';
import type { EditCandidate } from './candidates.ts';

/** The variant with these attributes too. An edit that restores the source's own attribute is dropped. */
export function withEdits(variant: Variant, edits: readonly AttributeEdit[]): Variant {
  const all = new Map(variant.attributes.map((edit) => [edit.name, edit]));
  for (const edit of edits)
    all.set(edit.name, { ...edit, from: all.get(edit.name)?.from ?? edit.from });
  const attributes = sortedBy(all.values(), ({ name }) => name).filter(
    ({ from, to }) => from !== to,
  );
  return { ...variant, attributes };
}

export const editOf = ({
  origin: { name, file, line, attribute },
  to,
}: Pick<EditCandidate, 'origin' | 'to'>): AttributeEdit => ({
  name,
  file: file ?? '',
  line: line ?? 1,
  from: attribute,
  to,
});

export const undone = (edit: AttributeEdit): AttributeEdit => ({
  ...edit,
  from: edit.to,
  to: edit.from,
});

/** By how many edits these candidates lengthen the variant. One that takes an edit back shortens it. */
export const addedEdits = (
  variant: Variant,
  candidates: readonly Pick<EditCandidate, 'origin' | 'to'>[],
): number =>
  withEdits(variant, candidates.map(editOf)).attributes.length - variant.attributes.length;
