import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Origin } from '../../core/explain/class-code.ts';
import { least, memoized } from '../../core/lists.ts';
import type { Options } from '../../core/options.ts';
import { isInside } from '../../files/paths.ts';
import type { Project } from '../../toolchain/scarb/project.ts';
import type { GeneratedFiles } from './generated-files.ts';

/** `--keep` names a function, a module or a package by any whole segments of its path. */
export const isKeptBy = (word: string, { name }: Pick<Origin, 'name'>): boolean =>
  `::${name}::`.includes(`::${word}::`);

/** Only files that really lie in the workspace are edited. Generated files and excluded members are not. */
export function editRule(
  { root, members }: Pick<Project, 'root' | 'members'>,
  { excluded, keep }: Pick<Options, 'excluded' | 'keep'>,
  generated: GeneratedFiles,
): (origin: Origin) => boolean {
  const isEditable = memoized((file: string) => {
    const path = resolve(root, file);
    const owner = least(
      members.filter((member) => isInside(member.root, path)),
      (a, b) => b.root.length - a.root.length,
    );
    const isOwn = isInside(root, path) && existsSync(path) && realpathSync(path) === path;
    return isOwn && !generated.has(file) && !excluded.includes(owner?.name ?? '');
  });
  return (origin) =>
    origin.owner === 'workspace' &&
    origin.file !== null &&
    isEditable(origin.file) &&
    !keep.some((word) => isKeptBy(word, origin));
}
