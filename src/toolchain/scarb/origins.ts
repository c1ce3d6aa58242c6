import type { AbiImpl, Origin } from '../../core/explain/class-code.ts';
import { lastSegment } from '../../core/names.ts';
import type { SourceFunction } from '../cairo/functions.ts';
import type { SourceFile } from '../cairo/source-file.ts';
import type { Location } from './debug-info.ts';

/** One of the functions that a statement was inlined through, and the place in it. */
export interface Frame {
  readonly origin: Origin;
  readonly place: string;
  readonly line: number;
  /** Whether the origin is named after a macro, and is no function. */
  readonly isMacro?: boolean;
  /** Set if the code is what an `assert!` or a `panic!` expands to: the line of that macro. */
  readonly panicMacroLine?: number | undefined;
}

const ofCompiler = (name: string, kind: Origin['kind']): Origin => ({
  name,
  package: '(compiler)',
  kind,
  owner: 'compiler',
  file: null,
  line: null,
  attribute: 'none',
  takesAlways: false,
  isGeneric: false,
  isEditable: false,
  takesState: false,
  takesStoragePath: false,
});
export const CONSTANTS = ofCompiler('(constants)', 'constants');
export const UNLOCATED = ofCompiler('(no location)', 'unlocated');

const packageOf = (name: string): string => name.split('::')[0] ?? name;

const ownerOf = (name: string, file: SourceFile | undefined): Origin['owner'] =>
  file?.isInMember ? 'workspace' : packageOf(name) === 'core' ? 'core' : 'dependency';

/** Where a contract has the impl of this name. An impl that a macro wrote is in none of the `files`. */
export function locateImpl(
  files: readonly SourceFile[],
  contract: string,
  name: string,
): Omit<AbiImpl, 'name' | 'interface'> {
  const inPackage = { owner: ownerOf(contract, files[0]), package: packageOf(contract) };
  for (const file of files) {
    const found = file.findImpl(lastSegment(contract), name);
    if (found) return { ...inPackage, file: file.path, isEditable: file.isEditable, ...found };
  }
  return { ...inPackage, file: null, line: null, isEditable: false, isAlias: false };
}

function originOf(name: string, file: SourceFile, line: number, found?: SourceFunction): Origin {
  const isWrapper = lastSegment(name).startsWith('__wrapper_');
  const takes = (type: RegExp): boolean =>
    found?.signature.some((word) => type.test(word)) ?? false;
  return {
    name,
    package: packageOf(name),
    kind: found ? 'function' : isWrapper ? 'wrapper' : 'generated',
    owner: ownerOf(name, file),
    file: file.path,
    line: found?.line ?? line + 1,
    attribute: found?.attribute ?? 'none',
    takesAlways: found !== undefined && !found.hasImplParameters,
    isGeneric: found?.isGeneric ?? false,
    isEditable: file.isEditable,
    takesState: takes(/^(T?ContractState|ComponentState)$/),
    takesStoragePath: takes(/^(Pending)?Storage(Path|Pointer|Pointer0Offset|Base|BaseAddress)$/),
  };
}

/** The path of a file's module, if it is where its name would put it. */
const moduleOf = (name: string, { module }: SourceFile): string =>
  [packageOf(name), module].filter(Boolean).join('::');

/** The path of a function, from the name of some code in it. Under `#[path]`, only that tells its module. */
function pathOf({ path, modules }: SourceFunction, name: string, file: SourceFile): string {
  const scope = name.split('::').slice(0, -1).join('::');
  if (scope === '' || name.startsWith(`${moduleOf(name, file)}::`))
    return `${moduleOf(name, file)}::${path}`;
  // The name of a macro's code leaves out the modules inside the file, and that of a trait's has them.
  const inFile = path
    .split('::')
    .slice(0, modules)
    .map((module) => `::${module}`)
    .join('');
  return `${scope.endsWith(inFile) ? scope.slice(0, scope.length - inFile.length) : scope}::${path}`;
}

/**
 * The compiler names the function around each location. But it names what `array![]` expands to
 * after the macro, and leaves a trait out of the name of its default function, or gives no name.
 */
function resolve(name: string, [, { start }]: Location, file: SourceFile): Origin {
  const around = file.functionAt(start);
  // A macro that rewrites a whole module may keep its functions' names, and not their places.
  const named = [...(around ? [around] : []), ...file.functions].find(
    ({ path }) => name === `${moduleOf(name, file)}::${path}`,
  );
  if (named) return originOf(name, file, start.line, named);
  if (around && name.endsWith(`::${around.path}`)) return originOf(name, file, start.line, around);
  if (!around || lastSegment(name).startsWith('__wrapper_'))
    return originOf(name, file, start.line);
  return originOf(pathOf(around, name, file), file, start.line, around);
}

/** Gives the frames of a statement, outermost first. */
export function frameReader(
  fileAt: (path: string) => SourceFile,
): (stack: { names: readonly string[]; locations: readonly Location[] }) => Frame[] {
  const frames = new Map<string, Frame>();

  const isNamedBy = (name: string, [path, { start }, isMacro]: Location): boolean => {
    const file = fileAt(path);
    const around = file.functionAt(start);
    return isMacro === true || name.endsWith(`::${around?.path ?? lastSegment(name)}`);
  };
  const frameOf = (name: string, location: Location): Frame => {
    const [path, { start, end }, isMacro] = location;
    const place = `${name} ${start.line}:${start.col}-${end.line}:${end.col} ${path}`;
    const known = frames.get(place);
    if (known) return known;
    const origin = resolve(name, location, fileAt(path));
    const frame = {
      origin,
      isMacro: origin.kind === 'generated' && name.endsWith('_macro'),
      place,
      line: fileAt(path).lineOf(start),
      panicMacroLine: isMacro ? fileAt(path).panicMacroAt(start) : undefined,
    };
    frames.set(place, frame);
    return frame;
  };

  return ({ names, locations }) => {
    const left = [...names];
    return locations
      .flatMap((location, at) => {
        const [name] = left;
        if (
          name !== undefined &&
          (left.length >= locations.length - at || isNamedBy(name, location))
        ) {
          left.shift();
          return frameOf(name, location);
        }
        const file = fileAt(location[0]);
        return file.functionAt(location[1].start) ? frameOf(file.package, location) : [];
      })
      .reverse();
  };
}
