export type Field = string | number | boolean | null | undefined;

function field(value: Field): string {
  if (typeof value !== 'string') return String(value ?? '');
  // A spreadsheet would run a text that starts like a formula.
  const safe = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

export const csv = (rows: readonly (readonly Field[])[]): string =>
  rows.map((row) => `${row.map(field).join(',')}\n`).join('');
