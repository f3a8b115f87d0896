/** Helpers for the page's elements. */
import type { Markup } from '../player/markup';

export function element<T extends HTMLElement = HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

export const select = (id: string): HTMLSelectElement => element<HTMLSelectElement>(id);

/** Only `Markup` is ever parsed as HTML, and it has escaped all text. */
export function show(id: string, content: Markup | null): void {
  element(id).innerHTML = content?.text ?? '';
}

export function onClick(id: string, act: () => void): void {
  element(id).addEventListener('click', act);
}

/** Listens on the element for clicks on its buttons, since the buttons are replaced whenever it is drawn. */
export function onChoice(id: string, key: string, act: (value: string) => void): void {
  element(id).addEventListener('click', ({ target }) => {
    const value = (target as Element).closest<HTMLElement>(`[data-${key}]`)?.dataset[key];
    if (value !== undefined) act(value);
  });
}
