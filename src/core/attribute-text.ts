import type { Attribute } from './variant.ts';

/** As it is written in Cairo. */
export const ATTRIBUTE_TEXT: Record<Attribute, string> = {
  always: '#[inline(always)]',
  never: '#[inline(never)]',
  hint: '#[inline]',
  none: '',
};
