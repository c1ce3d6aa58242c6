import { unique } from '../../core/lists.ts';
import { hiddenItems } from '../cairo/import-path.ts';
import type { Item } from '../cairo/items.ts';
import { inserted, type Replacement } from '../cairo/tokens.ts';
import { forwardingItems } from './forwarders.ts';
import type { SplitLayout } from './layout.ts';
import { libraryModule } from './library.ts';
import { linesAfter, removalOf } from './text.ts';
import { moduleBeside, privateTypesIn } from './types.ts';

/** The private items of the contract that its libraries name. */
function itemsToExpose({ contract, libraries }: SplitLayout): Item[] {
  const { module } = contract;
  const isHidden = (item: Item): boolean =>
    hiddenItems({ kind: 'item', name: item.name, module, item }, moduleBeside(contract)).length > 0;
  return unique(
    libraries
      .flatMap(({ entryPoints }) => entryPoints)
      .flatMap((entry) => [...[entry.holder].filter(isHidden), ...privateTypesIn(entry, contract)]),
  );
}

/**
 * The edits of a contract's file that move entry points into libraries, which are written below it.
 * The contract's own code only loses attributes and gains `pub(crate)`, so it does what it did before.
 */
export function writeSplit(layout: SplitLayout): Replacement[] {
  const { contract, libraries, rewritten } = layout;
  const { source, item } = contract;
  return [
    ...unique(rewritten.map(({ exposedBy }) => exposedBy)).map((one) => removalOf(source, one)),
    ...itemsToExpose(layout).map(({ head }) => inserted(head, 'pub(crate) ')),
    linesAfter(source, item.children.at(-1) ?? item, ['', ...forwardingItems(layout)]),
    ...libraries.map((one) => linesAfter(source, item, ['', ...libraryModule(one, contract)])),
  ];
}
