import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { listTree } from '../../files/inventory.ts';
import { isFolder } from '../../files/paths.ts';
import type { Metadata } from '../scarb/metadata.ts';
import { filesIn } from '../tree.ts';
import { SNFORGE_LIBRARIES } from '../versions.ts';

/** The functions and cheatcodes through which a test can read a file of the project. */
const READS_A_FILE =
  /\b(read_txt|read_json|parse_txt|parse_json|declare_from_file|oracle_invoke)\b/;

const isOfTools = (name: string): boolean =>
  ['core', 'starknet', ...SNFORGE_LIBRARIES].includes(name);

/** Whether any source of the project or of its dependencies could make a test read a file. It needs no build. */
export const mayReadFiles = ({ packages }: Metadata): boolean =>
  packages
    .filter(({ name, root }) => !isOfTools(name) && isFolder(root))
    .flatMap(({ root }) => filesIn(listTree(root, (path) => basename(path) === 'node_modules')))
    .some((path) => path.endsWith('.cairo') && READS_A_FILE.test(readFileSync(path, 'utf8')));
