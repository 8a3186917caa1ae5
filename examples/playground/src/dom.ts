/** The element that the page is known to hold. */
export function find<T extends HTMLElement = HTMLElement>(parent: ParentNode, selector: string): T {
  const found = parent.querySelector<T>(selector);
  if (!found) throw new Error(`The page has no ${selector}`);
  return found;
}

/** A new element. Strings among the children stay text. */
export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

/** The names whose condition holds, as a `className`. */
export function classes(conditions: Readonly<Record<string, boolean>>): string {
  return Object.keys(conditions)
    .filter((name) => conditions[name])
    .join(' ');
}

/** A sentence, and under it the reasons for it, if there are any. */
export function explanation(sentence: string, reasons: readonly string[] = []): HTMLElement[] {
  const list = create('ul', {}, ...reasons.map((reason) => create('li', {}, reason)));
  return [create('p', {}, sentence), ...(reasons.length > 0 ? [list] : [])];
}

/** Makes one of some buttons the only one that Tab stops at. */
export function keepInTabOrder(buttons: readonly HTMLElement[], kept: HTMLElement | undefined): void {
  for (const button of buttons) button.tabIndex = button === kept ? 0 : -1;
}

/** Which way each arrow key goes. */
export const ARROWS: Readonly<Record<string, readonly [down: number, right: number]>> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** Runs actions one after another, since a solver answers one question at a time. */
export function queue(): (action: () => unknown) => void {
  let pending = Promise.resolve();
  return (action) => {
    pending = pending.then(async () => void (await action())).catch(reportError);
  };
}
