// Controls for an operation's options, built from the server's description of them.

import { make } from "./panel.js";

/**
 * @typedef {{name: string, values: string, help: string, is_switch: boolean}} OptionInfo
 * @typedef {{name: string, summary: string, options: OptionInfo[]}} Operation
 * @typedef {Record<string, string>} Options
 */

/** @type {Operation[]} */
export const operations = (await (await fetch("playground/operations.json")).json()).operations;

/** @type {Record<string, string | undefined>} a few words on a choice, where they help */
const GLOSSES = {
  classic: "via all hot pixels",
  simplified: "no redundant nodes",
  stable: "never moves twice",
  iterated: "half a pixel clear",
  graph: "nodes and edges",
  lines: "the noded network",
  features: "with properties",
  split: "cut at junctions",
  changes: "gaps and overlaps",
};

/**
 * A control's value is empty while it stands at the default.
 * @param {OptionInfo} option
 */
function makeControl({ values, help }) {
  const fallback = /\(default (.*)\)$/.exec(help)?.[1] ?? "";
  // A placeholder, as in "SIZE|auto", is in capitals.
  if (values.includes("|") && !/^[A-Z]/.test(values)) {
    const words = values.split("|");
    const menu = document.createElement("select");
    if (!words.includes(fallback)) menu.append(new Option(fallback, ""));
    for (const word of words) {
      const isDefault = word === fallback;
      const text = GLOSSES[word] ? `${word}: ${GLOSSES[word]}` : word;
      menu.append(new Option(text, isDefault ? "" : word, isDefault, isDefault));
    }
    return menu;
  }
  const field = document.createElement("input");
  field.placeholder = /^\S+$/.test(fallback) ? fallback : values;
  field.autocomplete = "off";
  field.spellcheck = false;
  return field;
}

export class OptionsForm {
  /** @type {Map<string, HTMLInputElement | HTMLSelectElement>} */
  controls = new Map();

  /**
   * @param {HTMLElement} box which the controls take over; its id starts theirs
   * @param {string} operation
   * @param {string[]} common the options that are not folded away
   * @param {Options} chosen
   */
  constructor(box, operation, common, chosen) {
    this.operation = operation;
    const [front, rest, hint] = [make("div"), make("div"), make("p")];
    const more = make("details", make("summary", "More options"), rest);
    front.className = rest.className = "fields";
    hint.className = "hint help";
    for (const option of operations.find(({ name }) => name === operation)?.options ?? []) {
      const { name, help } = option;
      const label = make("label", name);
      const control = makeControl(option);
      control.id = label.htmlFor = `${box.id}-${name}`;
      control.title = label.title = help;
      control.value = chosen[name] ?? "";
      control.value ||= ""; // a menu has no item for the name of its default
      control.onfocus = () => (hint.textContent = `${name}: ${help}`);
      (common.includes(name) || control.value ? front : rest).append(label, control);
      this.controls.set(name, control);
      const words = /^some of (.*?)(?: \(|;|$)/.exec(help)?.[1].split(/, | and | or /) ?? [];
      if (!words.length) continue;
      const list = rest.appendChild(make("datalist", ...words.map((word) => new Option(word))));
      control.setAttribute("list", (list.id = `${control.id}-words`));
    }
    box.replaceChildren(front, more, hint);
  }

  /** @returns {Options} those that are set; `decimals` takes the place of `grid` */
  values() {
    const all = [...this.controls].map(([name, { value }]) => [name, value.trim()]);
    const chosen = Object.fromEntries(all.filter(([, value]) => value));
    if (chosen.decimals) delete chosen.grid;
    return chosen;
  }

  /**
   * @param {string} name ignored if the operation has no such option
   * @param {string} value
   */
  set(name, value) {
    const control = this.controls.get(name);
    if (control) control.value = value;
  }

  /** @param {Options} options the text fields that still hold these are emptied */
  forget(options) {
    for (const [name, control] of this.controls)
      if (control instanceof HTMLInputElement && control.value === options[name])
        control.value = "";
  }
}
