// Writes results onto the page. Whatever came from a file or the server goes in as text, never as
// markup.

import { propertiesOf } from "./drawing.js";

const LISTED_FINDINGS = 20;
const LONGEST_VALUE = 500;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new TypeError(`#${id} is not a ${type.name}`);
  return found;
}

/** @param {string} id */
export function part(id) {
  return element(id, HTMLElement);
}

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function make(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

/** @param {[string, string][]} pairs */
function terms(pairs) {
  return pairs.map(([name, value]) => make("div", make("dt", name), make("dd", value)));
}

/** @param {number} value */
function figure(value) {
  return value.toLocaleString(
    "en",
    Number.isInteger(value) || value >= 100
      ? { maximumFractionDigits: 0 }
      : { maximumSignificantDigits: 2 },
  );
}

/** @param {Record<string, unknown>} record */
function figures(record) {
  return terms(
    Object.entries(record).flatMap(([name, value]) =>
      typeof value === "number" ? [/** @type {[string, string]} */ ([name, figure(value)])] : [],
    ),
  );
}

/**
 * @param {string | null} step null when nothing is running
 * @param {number} fraction
 */
export function showProgress(step, fraction = NaN) {
  const bar = element("progress", HTMLProgressElement);
  part("working").hidden = step === null;
  part("step").textContent = step;
  if (Number.isFinite(fraction)) bar.value = fraction;
  else bar.removeAttribute("value");
}

/** @param {Record<string, any> | null} reply the members of a reply of /round */
export function showResult(reply) {
  part("report").hidden = !reply;
  if (!reply) return;
  part("counts").replaceChildren(
    ...figures({ ...reply.metrics, collapsed: reply.collapsed?.length }),
  );
  part("timings").replaceChildren(...figures(reply.metrics.timing_ms));
}

/**
 * @param {import("./reader.js").Reading | null} reply of /check
 * @param {(position: [number, number]) => void} [goTo]
 */
export function showFindings(reply, goTo) {
  part("findings").hidden = !reply;
  if (!reply) return;
  const { drawing, members } = reply;
  const counts = Object.entries(members.counts).filter(([, count]) => count > 0);
  part("kinds").replaceChildren(...figures(Object.fromEntries(counts)));
  part("verdict").textContent = members.ok
    ? "None."
    : members.truncated
      ? "The search stopped at its limit; there may be more."
      : "";
  const places = Array.from(drawing.features.subarray(0, LISTED_FINDINGS), (feature, path) => {
    const [x, y] = drawing.xy.subarray(drawing.starts[path]);
    const where = [x, y].map((value) => Number(value.toPrecision(8))).join(", ");
    const button = make("button", `${propertiesOf(drawing, feature).kind} at ${where}`);
    button.onclick = () => goTo?.([x, y]);
    return make("li", button);
  });
  part("places").replaceChildren(...places);
}

/** @param {import("./painter.js").Feature | null} feature */
export function showFeature(feature) {
  if (!feature) return part("inspector").replaceChildren();
  const rows = Object.entries(feature.properties).map(([name, value]) => {
    const text = typeof value === "string" ? value : JSON.stringify(value);
    return /** @type {[string, string]} */ ([
      name,
      text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text,
    ]);
  });
  part("inspector").replaceChildren(
    make("h2", `Input feature ${feature.index}`),
    make("dl", ...terms(rows)),
  );
}

/**
 * Opens a dialog, and resolves to what was typed in it, or "" if it was dismissed.
 * @param {string} dialogId
 * @param {HTMLInputElement | HTMLTextAreaElement} field
 * @returns {Promise<string>}
 */
export function ask(dialogId, field) {
  const dialog = element(dialogId, HTMLDialogElement);
  dialog.returnValue = "";
  if (!dialog.open) dialog.showModal();
  field.select();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue ? field.value : "");
  });
}

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function download(blob, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/**
 * Shows the command as well, because a page served over plain HTTP may have no clipboard.
 * @param {string} command
 */
export async function copyCommand(command) {
  const box = element("command", HTMLTextAreaElement);
  box.value = command;
  box.hidden = false;
  try {
    await navigator.clipboard.writeText(command);
    part("status").textContent = "Copied.";
  } catch {
    box.select();
    part("status").textContent = "The command is selected, ready to copy.";
  }
}
