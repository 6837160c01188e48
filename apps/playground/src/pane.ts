import { find } from "./dom";
import { formatBytes, textOf } from "./format";
import { replaceShown, withEdit } from "./line-ends";

/** A text area is slow with more than this. */
const EDITABLE_BYTES = 200_000;
const INVITATION = "Type here, or drop a file.";

/** One input: typed text, or the exact bytes of a file. */
export class Pane {
  readonly element: HTMLElement;
  content: Blob = new Blob();
  readonly #area: HTMLTextAreaElement;
  /** What the text area shows, with its true line ends. */
  #text = "";

  constructor(element: HTMLElement, onChange: () => void) {
    const name = element.dataset.name ?? "";
    element.append(find<HTMLTemplateElement>("#pane").content.cloneNode(true));
    this.element = element;
    this.#area = find("textarea", element);
    const picker = find<HTMLInputElement>("input", element);
    const [open, clear] = [find(".open", element), find(".clear", element)];
    find("h2", element).textContent = name;
    this.#area.ariaLabel = name;
    open.ariaLabel = `Open file as ${name.toLowerCase()}`;
    clear.ariaLabel = `Clear ${name.toLowerCase()}`;

    const take = (content: Blob | undefined): void => {
      if (!content) return;
      this.load(content);
      onChange();
    };
    this.#area.oninput = () => {
      this.#text = withEdit(this.#text, this.#area.value);
      this.#hold(new Blob([this.#text]));
      onChange();
    };
    // Long text is kept out of the text area, which would freeze the page while it laid it out.
    const divertLong = (event: Event, text: string | null | undefined): void => {
      const { selectionStart, selectionEnd, value } = this.#area;
      if (!text || value.length - (selectionEnd - selectionStart) + text.length <= EDITABLE_BYTES) return;
      event.preventDefault();
      take(new Blob([replaceShown(this.#text, selectionStart, selectionEnd, text)]));
    };
    this.#area.onpaste = (event) => divertLong(event, event.clipboardData?.getData("text/plain"));
    this.#area.onbeforeinput = (event) => divertLong(event, event.data);
    open.onclick = () => picker.click();
    clear.onclick = () => take(new Blob());
    picker.onchange = () => {
      take(picker.files?.[0]);
      picker.value = "";
    };
    element.ondragover = () => element.classList.add("dropping");
    element.ondragleave = () => element.classList.remove("dropping");
    element.ondrop = (event) => {
      element.classList.remove("dropping");
      take(event.dataTransfer?.files[0]);
    };
  }

  async load(content: Blob): Promise<void> {
    this.#hold(content);
    const bytes =
      content.size <= EDITABLE_BYTES ? await content.arrayBuffer().catch(() => undefined) : undefined;
    if (content !== this.content) return;
    const text = bytes && textOf(new Uint8Array(bytes));
    this.#text = text ?? "";
    this.#area.value = this.#text;
    this.#area.readOnly = text === undefined;
    this.#area.placeholder =
      text === undefined
        ? `This is ${bytes ? "binary" : "too long to edit"}. It is used as it is.`
        : INVITATION;
  }

  #hold(content: Blob): void {
    this.content = content;
    find("p", this.element).textContent =
      (content instanceof File ? `${content.name}, ` : "") + formatBytes(content.size);
  }
}
