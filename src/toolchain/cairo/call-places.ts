import { readFileSync } from 'node:fs';

/** The lines of these Cairo files that call a function, as `file:line`. `pathToRead` gives the copy of a file to read. */
export function placesCalling(
  name: string,
  files: readonly string[],
  pathToRead: (path: string) => string,
): string[] {
  const call = new RegExp(String.raw`^(?:(?!//).)*(?<!\bfn )\b${name}\s*(::<.*>)?\(`);
  return files.flatMap((file) =>
    readFileSync(pathToRead(file), 'utf8')
      .split('\n')
      .flatMap((line, index) => (call.test(line) ? `${file}:${index + 1}` : [])),
  );
}
