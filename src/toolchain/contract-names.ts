import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { unique } from '../core/lists.ts';
import { listTree } from '../files/inventory.ts';
import { attributeOf, type Item, itemsOf } from './cairo/items.ts';
import { membersOf, type Metadata, usesRustMacros } from './scarb/metadata.ts';
import type { Project } from './scarb/project.ts';
import { filesIn } from './tree.ts';

/** Any other item is a macro or the call of one, and could expand to a contract. */
const PLAIN_ITEMS = 'mod use fn struct enum impl trait const type extern component'.split(' ');

const withInnerItems = (item: Item): Item[] => [item, ...item.children.flatMap(withInnerItems)];

/** The members, and the dependencies whose contracts they build with `build-external-contracts`. */
function packagesWithContracts(metadata: Metadata): Metadata['packages'] {
  const members = membersOf(metadata);
  const external = members
    .flatMap(({ targets }) =>
      targets.flatMap(({ params }) => params['build-external-contracts'] ?? []),
    )
    .map((path) => path.split('::')[0]);
  return metadata.packages.filter((one) => members.includes(one) || external.includes(one.name));
}

/**
 * The names of all contract modules in the sources, including those that only tests or a feature
 * would build. Undefined if a macro or a build script could make others.
 */
export function contractNamesIn(project: Project, metadata: Metadata): string[] | undefined {
  if (usesRustMacros(metadata) || project.members.some(({ hasBuildScript }) => hasBuildScript))
    return undefined;
  const items = packagesWithContracts(metadata)
    .flatMap(({ root }) => filesIn(listTree(root, (path) => basename(path) === 'node_modules')))
    .filter((path) => path.endsWith('.cairo'))
    .flatMap((path) => itemsOf(readFileSync(path, 'utf8')).flatMap(withInnerItems));
  if (items.some(({ kind }) => !PLAIN_ITEMS.includes(kind))) return undefined;
  const contracts = items.filter((item) => attributeOf(item, 'starknet::contract'));
  return unique(contracts.map(({ name }) => name));
}
