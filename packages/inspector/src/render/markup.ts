// The pieces of HTML that the page's sections share.
import { count } from "./wording";

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function section(name: string, remark: string, body: string): string {
  return `<section><h2>${name} <small>${remark}</small></h2>\n${body}</section>`;
}

/** Shows a list in folds of `size` items. With `isOpen` the first fold is open, and a short list has none. */
export function folded<Item>(
  items: Item[],
  size: number,
  isOpen: boolean,
  show: (part: Item[]) => string,
): string {
  if (items.length <= size && isOpen) return show(items);
  let markup = "";
  for (let start = 0; start < items.length; start += size) {
    const part = items.slice(start, start + size);
    markup += `<details${isOpen && start === 0 ? " open" : ""}><summary>${count(start + 1)} to ${count(start + part.length)}</summary>${show(part)}</details>\n`;
  }
  return markup;
}

export function shownOf(shown: number, total: number): string {
  return shown < total ? `the first ${count(shown)} of ${count(total)}` : count(total);
}
