type Child = Node | string;

/** A string becomes a text node, so a name can never turn into markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

export function button(
  attributes: Readonly<Record<string, string>>,
  onClick: () => void,
  ...children: Child[]
): HTMLButtonElement {
  const made = element('button', { type: 'button', ...attributes }, ...children);
  made.addEventListener('click', onClick);
  return made;
}

/** A path that a narrow screen may break after each `::` or `/`. */
export const breakable = (path: string): Child[] =>
  path.split(/(?<=::|\/)/).flatMap((part) => [part, element('wbr')]);

export const link = (onClick: () => void, text: string): HTMLButtonElement =>
  button({ class: 'link', 'data-key': text }, onClick, ...breakable(text));

/**
 * Replaces the children of `parent`. If one had the focus, the focus goes to the new element with
 * the same `data-key`, or else to the first button. The page does not scroll.
 */
export function redraw(parent: HTMLElement, children: readonly Child[]): void {
  const focused = document.activeElement;
  const hadFocus = focused !== parent && parent.contains(focused);
  parent.replaceChildren(...children);
  if (!hadFocus) return;
  const buttons = [...parent.querySelectorAll('button')];
  const same = buttons.find(({ dataset }) => dataset.key === focused?.getAttribute('data-key'));
  (same ?? buttons[0])?.focus({ preventScroll: true });
}
