import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';

/**
 * Each `file` leads from the top of the repository. With `diff --git` lines, git takes them that way
 * in every folder. Without, it guesses, and guesses wrong where two folders have one name.
 */
export const toPatch = (
  files: readonly { file: string; before: Buffer; after: Buffer }[],
): string =>
  files
    .filter(({ before, after }) => !before.equals(after))
    .map(
      ({ file, before, after }) =>
        `diff --git a/${file} b/${file}\n` +
        createTwoFilesPatch(
          `a/${file}`,
          `b/${file}`,
          before.toString(),
          after.toString(),
          undefined,
          undefined,
          { context: 3, headerOptions: FILE_HEADERS_ONLY },
        ),
    )
    .join('');
