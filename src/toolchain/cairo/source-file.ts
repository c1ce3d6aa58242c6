import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { least, once } from '../../core/lists.ts';
import type { AttributeEdit } from '../../core/variant.ts';
import { isInside } from '../../files/paths.ts';
import { setAttributes } from './attributes.ts';
import { findFunctions, findPanicMacros, type SourceFunction } from './functions.ts';
import type { Span } from './tokens.ts';

/** The sources of a build: these files, with these edits. */
export interface Workspace {
  readonly root: string;
  /** Its members, and all that they depend on. */
  readonly packages: readonly { name: string; root: string; isMember: boolean }[];
  readonly edits: readonly AttributeEdit[];
}

interface Position {
  readonly line: number;
  readonly col: number;
}

export interface SourceFile {
  readonly package: string;
  readonly isInMember: boolean;
  /** From the workspace root in a member, and from its own package's root elsewhere. */
  readonly path: string;
  /** `a::b` for `src/a/b.cairo`, and empty for `src/lib.cairo`. */
  readonly module: string;
  /** As they were built, but each with the line that it had before the edits. */
  readonly functions: readonly SourceFunction[];
  /** The function around a position of the built text, which is counted from 0. */
  readonly functionAt: (position: Position) => SourceFunction | undefined;
  readonly isInPanicMacro: (position: Position) => boolean;
}

/** A file that is not on disk, as a macro's output is not, has no functions. */
export function openSourceFile(given: string, { root, packages, edits }: Workspace): SourceFile {
  // An edit is made to the file itself, and not through a link to its folder.
  const file = isInside(root, given) && existsSync(given) ? realpathSync(given) : given;
  const owner = least(
    packages.filter((candidate) => isInside(candidate.root, given)),
    (a, b) => b.root.length - a.root.length,
  );
  const isInMember = owner?.isMember ?? false;
  const inPackage = owner ? relative(owner.root, given) : file.replace(/^.*\/(?=src\/)/, '');

  const original = existsSync(file) ? readFileSync(file, 'utf8') : '';
  const built = setAttributes(
    original,
    edits.filter((edit) => join(root, edit.file) === file),
  );
  const lines = findFunctions(original).map(({ line }) => line);
  const functions = findFunctions(built).map((found, at) => ({ ...found, line: lines[at] ?? 1 }));
  const lineStarts = [0, ...Array.from(built.matchAll(/\n/g), ({ index }) => index + 1)];
  const panics = once(() => findPanicMacros(built));
  const around = <T extends Span>(spans: readonly T[], { line, col }: Position): T | undefined => {
    const offset = (lineStarts[line] ?? Infinity) + col;
    return spans.find(({ start, end }) => start <= offset && offset < end);
  };
  return {
    package: owner?.name ?? '',
    isInMember,
    path: isInMember ? relative(root, file) : inPackage,
    module: inPackage.replace(/^src\/(lib\.cairo$)?|\.cairo$/g, '').replaceAll('/', '::'),
    functions,
    functionAt: (position) => around(functions, position),
    isInPanicMacro: (position) => around(panics(), position) !== undefined,
  };
}
