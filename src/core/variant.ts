import { z } from 'zod';
import { unique } from './lists.ts';
import { type Strategy, strategySchema } from './strategy.ts';
import { canonicalJson, counted } from './text.ts';

/** `hint` is a bare `#[inline]`. */
export const attributeSchema = z.enum(['always', 'never', 'hint', 'none']);
export type Attribute = z.infer<typeof attributeSchema>;

export const attributeEditSchema = z.object({
  name: z.string().describe("The function's path"),
  file: z.string().describe('From the workspace root'),
  line: z.int().positive().describe('The line of `fn`, in the file as it was before any edit'),
  from: attributeSchema,
  to: attributeSchema,
});
export type AttributeEdit = z.infer<typeof attributeEditSchema>;

/** What is changed in a copy of the project: the strategy, and edits of the source. */
export const variantSchema = z.object({
  strategy: strategySchema,
  attributes: z.array(attributeEditSchema).readonly(),
  /**
   * The new text of sources and manifests that exist, by their path from the workspace root. The lines
   * of `attributes` count in these texts.
   */
  texts: z.record(z.string(), z.string()).readonly().optional(),
});
export type Variant = z.infer<typeof variantSchema>;

export const withTexts = (variant: Variant, texts: Variant['texts']): Variant => ({
  ...variant,
  texts: { ...variant.texts, ...texts },
});

export function describeVariant({ strategy, attributes, texts = {} }: Variant): string {
  const files = Object.keys(texts).length;
  const edits = [
    ...(attributes.length > 0 ? [counted(attributes.length, 'attribute')] : []),
    ...(files > 0 ? [counted(files, 'edited file')] : []),
  ];
  return edits.length > 0 ? `${strategy} with ${edits.join(' and ')}` : String(strategy);
}

/** The files that a variant changes beside the strategy, from the workspace root. */
export const editedFiles = ({ attributes, texts = {} }: Variant): string[] =>
  unique([...Object.keys(texts), ...attributes.map(({ file }) => file)]);

export const sameVariant = (a: Variant, b: Variant): boolean =>
  canonicalJson(a) === canonicalJson(b);

export const atStrategy = (strategy: Strategy): Variant => ({ strategy, attributes: [] });

/** As it is written in Cairo. */
export const ATTRIBUTE_TEXT: Record<Attribute, string> = {
  always: '#[inline(always)]',
  never: '#[inline(never)]',
  hint: '#[inline]',
  none: '',
};
