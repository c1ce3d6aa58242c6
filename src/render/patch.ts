import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';

/**
 * It has no `diff --git` lines, with which git would take the paths from the top of the repository
 * and not from the folder that it runs in.
 */
export const toPatch = (
  files: readonly { file: string; before: Buffer; after: Buffer }[],
): string =>
  files
    .filter(({ before, after }) => !before.equals(after))
    .map(({ file, before, after }) =>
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
