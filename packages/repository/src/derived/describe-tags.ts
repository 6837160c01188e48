// The line that Fossil's timeline shows for a control artifact. Its words must be Fossil's, as a rebuild writes them anew.
import { SYMBOL, type TagCard } from "../artifact/tags";

const ENTITIES: Record<string, string> = {
  "<": "&lt;",
  ">": "&gt;",
  "&": "&amp;",
  '"': "&quot;",
  "'": "&#39;",
};

function html(text = ""): string {
  return text.replace(/[<>&"']/g, (character) => ENTITIES[character]);
}

function describe({ sign, name, target, value }: TagCard, hasMoved: boolean): string {
  const shown = html(value);
  const note = value ? ` with note "${shown}".` : ".";
  const special = new Map([
    ["*branch", ` Move to branch [/timeline?r=${shown}&nd&dp=${target.slice(0, 16)}&unhide | ${shown}].`],
    ["*bgcolor", ` Change branch background color to "${shown}".`],
    ["+bgcolor", ` Change background color to "${shown}".`],
    ["-bgcolor", ` Cancel background color${note}`],
    ["+comment", " Edit check-in comment."],
    ["+user", ` Change user to "${shown}".`],
    ["+date", ` Timestamp ${shown}.`],
    ["+closed", ` Mark "Closed"${note}`],
    ["-closed", ` Remove the "Closed" mark${note}`],
  ]).get(sign + name);
  if (special) return special;
  const verb = { "+": "Add", "*": "Add propagating", "-": "Cancel" }[sign];
  if (!name.startsWith(SYMBOL)) return ` ${verb} "${html(name)}"${value ? ` with value "${shown}"` : ""}.`;
  // A move to another branch implies these.
  return hasMoved && sign !== "+" ? "" : ` ${verb} tag "${html(name.slice(SYMBOL.length))}"${note}`;
}

export function describeTags(tags: TagCard[]): string {
  let text = "";
  let hasMoved = false;
  for (const [index, tag] of tags.entries()) {
    if (tag.target !== tags[index - 1]?.target) {
      text += ` Edit [${tag.target.slice(0, 16)}|${tag.target.slice(0, 10)}]:`;
      hasMoved = false;
    }
    text += describe(tag, hasMoved);
    hasMoved ||= tag.sign + tag.name === "*branch";
  }
  return text.slice(1);
}
