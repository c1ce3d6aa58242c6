import { basename, dirname, join } from 'node:path';
import { hasEnding, lastSegment } from '../../core/names.ts';
import { attributeOf, type Item, itemsOf } from '../cairo/items.ts';
import { isTestOnly } from '../cairo/modules.ts';
import { inserted, insideOf, joined, type Replacement } from '../cairo/tokens.ts';
import { importsOf } from '../cairo/use-tree.ts';
import { endWithComment, indentAt } from './text.ts';

/** A function of the tests. */
export interface TestFunction {
  readonly file: string;
  readonly item: Item;
  /** How its module can name snforge's `declare`. */
  readonly declare: string;
}

const SNFORGE = /^snforge_std(_deprecated)?$/;

/** A cheatcode works in no contract, not even in a mock. */
const isContractCode = (item: Item): boolean =>
  ['starknet::contract', 'starknet::component'].some((name) => attributeOf(item, name));

/**
 * The test code of the crate that starts in `rootFile`: all of it if the crate is a test, and else the
 * items under `#[cfg(test)]` and the modules that import from snforge.
 */
export function testFunctionsOf(
  rootFile: string,
  isTestCrate: boolean,
  read: (file: string) => string | undefined,
): TestFunction[] {
  function inModule(items: Item[], file: string, path: string[], inTests: boolean): TestFunction[] {
    const fromSnforge = items.flatMap(importsOf).filter((one) => SNFORGE.test(one.path[0] ?? ''));
    const imported = fromSnforge.find((one) => one.path.at(-1) === 'declare');
    const declare = imported?.name ?? `${fromSnforge[0]?.path[0] ?? 'snforge_std'}::declare`;
    return items.flatMap((item): TestFunction[] => {
      const isTest = inTests || isTestOnly(item) || attributeOf(item, 'test') !== undefined;
      if (item.kind !== 'mod') {
        const functions = [item, ...item.children].filter(({ kind }) => kind === 'fn');
        return isTest || fromSnforge.length > 0
          ? functions.map((one) => ({ file, item: one, declare }))
          : [];
      }
      const inner = [...path, item.name];
      if (isContractCode(item))
        return inModule(item.children.filter(isTestModule), file, inner, true);
      if (item.body.length > 0) return inModule([...item.children], file, inner, isTest);
      return inFile(`${join(dirname(rootFile), ...inner)}.cairo`, inner, isTest);
    });
  }
  const inFile = (file: string, path: string[], inTests: boolean): TestFunction[] =>
    inModule(itemsOf(read(file) ?? ''), file, path, inTests);
  // Scarb makes a root file of another name a module of the crate.
  const root = basename(rootFile, '.cairo');
  return inFile(rootFile, root === 'lib' ? [] : [root], isTestCrate);
}

const isTestModule = (item: Item): boolean => item.kind === 'mod' && isTestOnly(item);

/** Whether a function names the contract: for `declare`, for a helper that calls it, or by its artifact. */
function namesContract({ body }: Item, path: string): boolean {
  const strings = body
    .filter(({ text }) => text.startsWith('"'))
    .map(({ text }) => text.slice(1, -1));
  const ofMacros = body.flatMap(({ text }, at) =>
    text === 'declare' && body[at + 1]?.text === '!' ? joined(insideOf(body, at + 2)) : [],
  );
  return [...strings, ...ofMacros].some(
    (name) =>
      hasEnding(path, name.replace(/^::/, '')) ||
      name.endsWith(`_${lastSegment(path)}.contract_class.json`),
  );
}

/** Makes a function declare the libraries first, if it names the contract. */
export function declaringEdits(
  { item, declare }: TestFunction,
  source: string,
  contractPath: string,
  libraries: readonly string[],
): Replacement[] {
  const [open, first] = item.body;
  if (!open || !first || !namesContract(item, contractPath)) return [];
  const gap = first.line === open.line ? ' ' : `\n${indentAt(source, first.start)}`;
  const statements = libraries.map((name) => `${gap}${declare}("${name}").unwrap();`);
  return [inserted(endWithComment(source, open), statements.join(''))];
}
