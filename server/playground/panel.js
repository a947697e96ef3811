// Writes results onto the page. Whatever came from a file or the server goes in as text, never as
// markup.

import { changeOf, propertiesOf } from "./drawing.js";

/**
 * @typedef {import("./drawing.js").Drawing} Drawing
 * @typedef {(box: import("./drawing.js").Box) => void} GoTo
 */

const LISTED_PLACES = 20;
const LISTED_FEATURES = 10;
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
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 */
export function make(tag, ...children) {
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

/** @param {Record<string, any> | null} reply the members of a reply */
export function showResult(reply) {
  part("report").hidden = !reply;
  showSuggestion(reply?.metrics ?? {});
  if (!reply) return;
  const { grid, units } = reply.metrics;
  part("counts").replaceChildren(
    ...terms(grid ? [["grid", units && units !== "other" ? `${grid} ${units}` : grid]] : []),
    ...figures({ ...reply.metrics, collapsed: reply.collapsed?.length }),
  );
  part("timings").replaceChildren(...figures(reply.metrics.timing_ms));
}

/**
 * Offers the options that would fill the slivers which /clean has left.
 * @param {Record<string, any>} metrics
 */
function showSuggestion({ suggested_gap, gaps_left, open_gaps_left }) {
  const isOpen = open_gaps_left && !(suggested_gap && gaps_left);
  const options = { ...(suggested_gap && { gap: suggested_gap }), ...(isOpen && { gaps: "open" }) };
  const words = Object.entries(options).map((option) => option.join("="));
  const button = element("suggestion", HTMLButtonElement);
  button.value = String(new URLSearchParams(options));
  button.textContent = `Fill the slivers with ${words.join(" and ")}`;
  button.hidden = words.length === 0;
}

/** @param {number | null} bytes of the file that Download gives */
export function showFileSize(bytes) {
  const [unit, name] = (bytes ?? 0) < 1e6 ? [1e3, "KB"] : [1e6, "MB"];
  const size = ((bytes ?? 0) / unit).toLocaleString("en", { maximumSignificantDigits: 3 });
  part("file-size").textContent = bytes === null ? "" : `${size} ${name}`;
}

/** @param {unknown} features a number or a list of them */
function featureList(features) {
  const all = [features].flat();
  const more = all.length > LISTED_FEATURES ? " and more" : "";
  return `feature${all.length > 1 ? "s" : ""} ${all.slice(0, LISTED_FEATURES).join(", ")}${more}`;
}

/** @param {Record<string, any>} reply the members of a reply */
export function showWarnings({ warnings = [], collapsed = [] }) {
  const detail = "Nothing is left of a feature's shape on this grid.";
  const lost = { code: "collapsed", count: collapsed.length, features: collapsed, detail };
  const notes = [...warnings, ...(lost.count ? [lost] : [])].map((warning) =>
    make(
      "details",
      make("summary", `Warning: ${warning.code} (${figure(warning.count)})`),
      warning.detail,
      warning.features?.length ? ` See ${featureList(warning.features)}.` : "",
    ),
  );
  if (notes[0]) notes[0].open = true;
  part("warnings").replaceChildren(...notes);
}

/**
 * An item of a list, which leads to a path on the map.
 * @param {string} text
 * @param {Drawing} drawing
 * @param {number} path
 * @param {GoTo} [goTo]
 */
function place(text, { boxes }, path, goTo) {
  const [left, bottom, right, top] = boxes.subarray(4 * path);
  const button = make("button", text);
  button.title = text;
  button.onclick = () => goTo?.([left, bottom, right, top]);
  return make("li", button);
}

/**
 * @param {Drawing | null} drawing of /clean?output=changes
 * @param {GoTo} [goTo]
 */
export function showChanges(drawing, goTo) {
  part("changes").hidden = !drawing;
  if (!drawing) return;
  const counts = { overlap: 0, filled: 0, gap: 0 };
  const changes = [...drawing.features.entries()]
    .filter(([path, feature]) => feature !== drawing.features[path - 1])
    .map(([path, feature]) => ({ path, properties: propertiesOf(drawing, feature) }));
  for (const { properties } of changes) counts[changeOf(properties)]++;
  part("change-counts").replaceChildren(
    ...figures({ overlaps: counts.overlap, "gaps filled": counts.filled, "gaps left": counts.gap }),
  );
  changes.sort((a, b) => Number(b.properties.width) - Number(a.properties.width));
  const places = changes.slice(0, LISTED_PLACES).map(({ path, properties }) => {
    const { kind, width, given_to } = properties;
    const fate = changeOf(properties) === "gap" ? "left" : `given to ${featureList(given_to)}`;
    return place(`${kind} ${figure(Number(width))} wide, ${fate}`, drawing, path, goTo);
  });
  part("change-places").replaceChildren(...places);
}

/**
 * @param {import("./reader.js").Reading | null} reply of /check
 * @param {GoTo} [goTo]
 */
export function showFindings(reply, goTo) {
  part("findings").hidden = !reply;
  part("cut-short").hidden = !reply?.members.truncated;
  if (!reply) return;
  const { drawing, members } = reply;
  // After a search that was cut short, a count of 0 does not mean that there are none.
  const counts = Object.entries(members.counts).filter(([, n]) => n > 0 || members.truncated);
  const written = (/** @type {number} */ count) =>
    members.truncated ? (count ? `${figure(count)}+` : "unknown") : figure(count);
  part("kinds").replaceChildren(...terms(counts.map(([kind, count]) => [kind, written(count)])));
  part("found").textContent = figure(drawing.propertyStarts.length - 1);
  part("verdict").textContent = members.ok
    ? `None of ${Object.keys(members.counts).join(", ")}.`
    : "";
  const places = Array.from(drawing.features.subarray(0, LISTED_PLACES), (feature, path) => {
    const [x, y] = drawing.xy.subarray(drawing.starts[path]);
    const where = [x, y].map((value) => Number(value.toPrecision(8))).join(", ");
    const { kind, reason, width } = propertiesOf(drawing, feature);
    const more = reason ? ` (${reason})` : width ? ` ${figure(Number(width))} wide` : "";
    return place(`${kind}${more} at ${where}`, drawing, path, goTo);
  });
  part("places").replaceChildren(...places);
}

/** @param {import("./painter.js").Feature[]} features */
export function showPicked(features) {
  const parts = features.flatMap(({ layer, index, properties }) => {
    const rows = Object.entries(properties).map(([name, value]) => {
      const text = typeof value === "string" ? value : JSON.stringify(value);
      return /** @type {[string, string]} */ ([
        name,
        text.length > LONGEST_VALUE ? `${text.slice(0, LONGEST_VALUE)}…` : text,
      ]);
    });
    const number = ["input", "second", "result"].includes(layer) ? `: feature ${index}` : "";
    const title = part(`key-${layer}`).textContent + number;
    return [make("h2", title), make("dl", ...terms(rows))];
  });
  part("inspector").replaceChildren(...parts);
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
