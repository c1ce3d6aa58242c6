import { unique } from '../lists.ts';
import { hasEnding, nearest } from '../names.ts';
import { bodiesOf, type ClassCode, type EntryPoint } from './class-code.ts';
import type { Movable } from './split.ts';

/** What the user has said about the moves. */
export interface MoveRules {
  /** Functions, modules, packages, impls and entry points that must not move. */
  readonly keep?: readonly string[];
  /** The calls that matter most: `transfer`, `Vault::deposit`, or `all` for those that change state. */
  readonly entryPoints?: readonly { readonly name: string; readonly weight: number }[] | undefined;
  /** The names are from `[tool.tune]` and only some contracts are selected, so a name may match nothing. */
  readonly lenientEntryPoints?: boolean;
}

/** `--keep` names a function, a module or a package by any whole segments of its path. */
export const isKeptBy = (word: string, { name }: { readonly name: string }): boolean =>
  `::${name}::`.includes(`::${word}::`);

/** The paths by which `--keep` can name an entry point. */
const entryPointPaths = (
  { size }: ClassCode,
  { name, impl }: Pick<EntryPoint, 'name'> & Pick<Movable, 'impl'>,
): string[] => {
  const contract = size.path.replace(/@.*/, '');
  return [`${contract}::${name}`, ...(impl ? [`${contract}::${impl.name}::${name}`] : [])];
};

export function isKept(code: ClassCode, movable: Movable, { keep = [] }: MoveRules): boolean {
  const paths = [
    ...(movable.function === null ? [] : [movable.function]),
    ...movable.entryPoints.flatMap((name) => entryPointPaths(code, { name, impl: movable.impl })),
  ];
  return keep.some((word) => paths.some((name) => isKeptBy(word, { name })));
}

/** Whether a name of `--entry-points` stands for this entry point. */
export const namesEntryPoint = (word: string, code: ClassCode, entry: EntryPoint): boolean =>
  word === 'all'
    ? entry.kind !== 'constructor' && !entry.isView
    : entryPointPaths(code, entry).some((path) => hasEnding(path, word));

/** Warnings for the names that match nothing, since a misspelt one would leave the plan as it is. */
export function unmatchedNames(
  classes: readonly ClassCode[],
  { keep = [], entryPoints = [], lenientEntryPoints = false }: MoveRules,
): string[] {
  const pathsIn = (code: ClassCode): string[] => [
    ...code.functions.flatMap(({ body }) => bodiesOf(body).map(({ origin }) => origin.name)),
    ...code.entryPoints.flatMap((entry) => entryPointPaths(code, entry)),
  ];
  const paths = keep.length > 0 ? unique(classes.flatMap(pathsIn)) : [];
  const entries = classes.flatMap((code) => code.entryPoints.map((entry) => ({ code, entry })));
  const hint = (word: string, names: readonly string[]): string =>
    nearest(word, names)
      .map((name) => ` The nearest is ${name}.`)
      .join('');
  return [
    ...keep
      .filter((word) => !paths.some((name) => isKeptBy(word, { name })))
      .map(
        (word) =>
          `--keep names "${word}", which matches nothing in these classes.${hint(word, paths)}`,
      ),
    ...(lenientEntryPoints ? [] : entryPoints)
      .filter(
        ({ name }) =>
          name !== 'all' && !entries.some(({ code, entry }) => namesEntryPoint(name, code, entry)),
      )
      .map(
        ({ name }) =>
          `--entry-points names "${name}", which is no entry point of these classes.${hint(
            name,
            entries.map(({ entry }) => entry.name),
          )}`,
      ),
  ];
}
