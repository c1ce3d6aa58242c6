import { z } from 'zod';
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

/** What is changed in a copy of the project. */
export const variantSchema = z.object({
  strategy: strategySchema,
  attributes: z.array(attributeEditSchema).readonly(),
});
export type Variant = z.infer<typeof variantSchema>;

export const describeVariant = ({ strategy, attributes }: Variant): string =>
  attributes.length > 0
    ? `${strategy} with ${counted(attributes.length, 'attribute')}`
    : String(strategy);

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
