/** What the page shows. The address holds all of it, so that links, reload and Back work. */
export interface View {
  readonly contract: string;
  /** The name of the selected function, or empty. */
  readonly selected: string;
  /** The package, and then the module, that the treemap is zoomed into. */
  readonly zoom: readonly string[];
  readonly search: string;
}

/** Changes the view, and adds a step to the browser's history. */
export type Navigate = (change: Partial<View>) => void;

/** A part of the page that follows the view. */
export interface Panel {
  readonly node: HTMLElement;
  show(view: View): void;
}

export function viewAt(hash: string): View {
  const fields = new URLSearchParams(hash.slice(1));
  return {
    contract: fields.get('contract') ?? '',
    selected: fields.get('function') ?? '',
    zoom: fields.getAll('zoom'),
    search: fields.get('search') ?? '',
  };
}

export function hashOf({ contract, selected, zoom, search }: View): string {
  const fields = new URLSearchParams({ contract });
  if (selected) fields.set('function', selected);
  for (const label of zoom) fields.append('zoom', label);
  if (search) fields.set('search', search);
  // A colon needs no escape here, and Cairo paths are easier to read without one.
  return `#${fields.toString().replaceAll('%3A', ':')}`;
}
