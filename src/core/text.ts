export const grouped = (value: number): string =>
  String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');

export const signed = (value: number): string => (value > 0 ? '+' : '') + grouped(value);

export const counted = (count: number, one: string, many = `${one}s`): string =>
  `${grouped(count)} ${count === 1 ? one : many}`;

/** Null when a value grew from zero, which no percentage describes. */
export function percentChange(before: number, after: number): number | null {
  if (before === after) return 0;
  return before === 0 ? null : ((after - before) / before) * 100;
}

/** Keeps a digit of a small change, so that it never reads as no change. */
export function signedPercent(percent: number | null): string {
  if (percent === null) return 'from 0';
  if (percent === 0) return '0%';
  const size = Math.abs(percent);
  const digits = Math.min(6, Math.max(2, Math.ceil(-Math.log10(size))));
  return `${percent > 0 ? '+' : '-'}${size.toFixed(digits)}%`;
}

export function listed(items: readonly string[], most = 8): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${grouped(items.length - most)} more` : shown;
}

const quoted = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

export const shellLine = (words: readonly string[]): string => words.map(quoted).join(' ');

/** Orders by code unit, so that no locale can change a report. */
export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

/** JSON with the keys of each object in order, so that equal data gives equal text. */
export const canonicalJson = (value: unknown): string =>
  JSON.stringify(value, (_, item: unknown) =>
    typeof item === 'object' && item !== null && !Array.isArray(item)
      ? Object.fromEntries(sortedBy(Object.entries(item), ([key]) => key))
      : item,
  );

export const sortedBy = <T>(items: Iterable<T>, key: (item: T) => string): T[] =>
  [...items].sort((a, b) => compareText(key(a), key(b)));
