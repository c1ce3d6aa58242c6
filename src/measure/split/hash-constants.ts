import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { least, once } from '../../core/lists.ts';
import type { Variant } from '../../core/variant.ts';
import { isInside } from '../../files/paths.ts';
import type { Snapshot } from '../../sandbox/snapshot.ts';
import type { Member, Project } from '../../toolchain/scarb/project.ts';
import { type HashConstant, hashConstantsIn } from '../../toolchain/split/hash-constants.ts';
import { filesIn } from '../../toolchain/tree.ts';

/** A constant with a library's class hash, and where it stands. */
export interface PlacedConstant extends HashConstant {
  readonly member: Member;
  /** From the workspace root. */
  readonly file: string;
  /** The text of that file. */
  readonly source: string;
}

export type FindConstants = (variant: Variant) => PlacedConstant[];

/** Gives the function that lists the hash constants in the members' sources at a variant. */
export function constantFinder({ root, members }: Project, snapshot: Snapshot): FindConstants {
  function constantsIn(file: string, source: string): PlacedConstant[] {
    const member = least(
      members.filter((one) => isInside(one.root, join(root, file))),
      (a, b) => b.root.length - a.root.length,
    );
    if (!member || !file.endsWith('.cairo')) return [];
    return hashConstantsIn(source).map((constant) => ({ ...constant, member, file, source }));
  }
  const today = once(() =>
    filesIn(snapshot.copied)
      .filter((path) => path.endsWith('.cairo'))
      .flatMap((path) =>
        constantsIn(relative(root, path), readFileSync(join(snapshot.prefix, path), 'utf8')),
      ),
  );
  return ({ texts = {} }) => [
    ...today().filter(({ file }) => !(file in texts)),
    ...Object.entries(texts).flatMap(([file, source]) => constantsIn(file, source)),
  ];
}
