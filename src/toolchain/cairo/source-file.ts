import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { join, relative } from 'node:path';
import { least, once } from '../../core/lists.ts';
import type { AttributeEdit, Variant } from '../../core/variant.ts';
import { isInside } from '../../files/paths.ts';
import { setAttributes } from './attributes.ts';
import { findFunctions, findImpl, findPanicMacros, type SourceFunction } from './functions.ts';
import type { Span } from './tokens.ts';

export interface SourcePackage {
  readonly name: string;
  readonly root: string;
  readonly isMember: boolean;
  /** A member or a path dependency. */
  readonly isEditable: boolean;
}

/** The sources of a build: these files, with these edits. */
export interface Workspace {
  readonly root: string;
  /** The members, and all that they depend on. */
  readonly packages: readonly SourcePackage[];
  readonly edits: readonly AttributeEdit[];
  readonly texts?: Variant['texts'];
}

interface Position {
  readonly line: number;
  readonly col: number;
}

export interface SourceFile {
  readonly package: string;
  readonly isInMember: boolean;
  readonly isEditable: boolean;
  /** From the workspace root in a member, and from its own package's root elsewhere. */
  readonly path: string;
  /** `a::b` for `src/a/b.cairo`, and empty for `src/lib.cairo`. */
  readonly module: string;
  /** As they were built, but each with the line that it had before the edits. */
  readonly functions: readonly SourceFunction[];
  /** The function around a position of the built text, which is counted from 0. */
  readonly functionAt: (position: Position) => SourceFunction | undefined;
  /** The line of a position before the edits, counted from 1. */
  readonly lineOf: (position: Position) => number;
  /** The line where the `assert!` or `panic!` around a position starts. */
  readonly panicMacroAt: (position: Position) => number | undefined;
  readonly findImpl: (module: string, name: string) => ReturnType<typeof findImpl>;
}

/** A file that is not on disk, as a macro's output is not, has no functions. */
export function openSourceFile(
  given: string,
  { root, packages, edits, texts }: Workspace,
): SourceFile {
  // An edit is made to the file itself, and not through a link to its folder.
  const file = isInside(root, given) && existsSync(given) ? realpathSync(given) : given;
  const owner = least(
    packages.filter((candidate) => isInside(candidate.root, given)),
    (a, b) => b.root.length - a.root.length,
  );
  const isInMember = owner?.isMember ?? false;
  const inPackage = owner ? relative(owner.root, given) : file.replace(/^.*\/(?=src\/)/, '');

  const original =
    texts?.[relative(root, file)] ?? (existsSync(file) ? readFileSync(file, 'utf8') : '');
  const built = setAttributes(
    original,
    edits.filter((edit) => join(root, edit.file) === file),
  );
  const lines = findFunctions(original).map(({ line }) => line);
  const functions = findFunctions(built).map((found, at) => {
    const line = lines[at] ?? 1;
    return { ...found, line, movedBy: found.line - line };
  });
  const lineStarts = [0, ...Array.from(built.matchAll(/\n/g), ({ index }) => index + 1)];
  const panics = once(() => findPanicMacros(built));
  const around = <T extends Span>(spans: readonly T[], { line, col }: Position): T | undefined => {
    const offset = (lineStarts[line] ?? Infinity) + col;
    return spans.find(({ start, end }) => start <= offset && offset < end);
  };
  const lineOf = (position: Position): number =>
    position.line + 1 - (around(functions, position)?.movedBy ?? 0);
  return {
    package: owner?.name ?? '',
    isInMember,
    isEditable: owner?.isEditable ?? false,
    path: isInMember ? relative(root, file) : inPackage,
    module: inPackage.replace(/^src\/(lib\.cairo$)?|\.cairo$/g, '').replaceAll('/', '::'),
    functions,
    functionAt: (position) => around(functions, position),
    lineOf,
    panicMacroAt: (position) => {
      const macro = around(panics(), position);
      if (!macro) return undefined;
      const line = lineStarts.findLastIndex((start) => start <= macro.start);
      return lineOf(position) - (position.line - line);
    },
    findImpl: (module, name) => findImpl(original, module, name),
  };
}

/** The files that could declare the module of this path, the likeliest first. */
export function filesAround(path: string, packages: readonly SourcePackage[]): string[] {
  const [name, ...modules] = path.split('::').slice(0, -1);
  const names = modules.map((_, index) => modules.slice(0, index + 1).join('/')).reverse();
  return packages
    .filter((candidate) => candidate.name === name)
    .flatMap(({ root }) => [...names, 'lib'].map((file) => join(root, 'src', `${file}.cairo`)))
    .filter((file) => existsSync(file));
}
