import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { listTree } from '../../files/inventory.ts';
import { isFile } from '../../files/paths.ts';
import { readIfValid, tableAt } from '../manifest/read.ts';
import { filesIn } from '../tree.ts';

/** Crates that only transform what they are given. */
const PURE_CRATE =
  /^(cairo-lang-.*|anyhow|convert_case|heck|indoc|insta|itertools|nom|num-\w+|proc-macro2|quote|regex|serde(_json)?|syn|thiserror)$/;

/** The ways in which Rust code reaches variables, files, programs or the network without a crate. */
const REACHES_OUTSIDE = [
  /\bstd::(\{[^;]*?)?(\b(env|fs|io|net|os|path|process)\b|\*)/,
  /\b(env|option_env|include\w*)!/,
  /\bunsafe\b|\bextern\b|\bstd as\b|#\[path\b/,
];

const reachesOutside = (source: string): boolean => REACHES_OUTSIDE.some((way) => way.test(source));

export const isRustSource = (path: string): boolean => /(\.rs|\bCargo\.(toml|lock))$/.test(path);

/** Whether the source of the Rust macro in `root` shows that it reads only the code that it is given. */
export async function readsOnlyItsInput(root: string): Promise<boolean> {
  const [cargo] = await readIfValid(join(root, 'Cargo.toml'));
  if (!cargo || isFile(join(root, 'build.rs')) || 'target' in cargo.table) return false;
  const crates = Object.entries(tableAt(cargo.table, 'dependencies'));
  const isPure = ([name, source]: [string, unknown]): boolean =>
    PURE_CRATE.test(name) && !['path', 'package'].some((key) => key in tableAt(source));
  const sources = filesIn(listTree(join(root, 'src'), () => false)).filter(isRustSource);
  return (
    crates.every(isPure) &&
    sources.length > 0 &&
    !sources.some((path) => reachesOutside(readFileSync(path, 'utf8')))
  );
}
