// Ties the controls to the server and the map. Any change starts one job, which cancels the last:
// read the input, round it, fetch its hot pixels, check it.

import { examples, feature } from "./examples.js";
import { curlCommand, post, read, ServerError } from "./jobs.js";
import { MapView } from "./map.js";
import {
  ask,
  copyCommand,
  download,
  element,
  part,
  showFeature,
  showFindings,
  showProgress,
  showResult,
} from "./panel.js";

/**
 * @typedef {import("./jobs.js").Job} Job
 *
 * @typedef {object} Input
 * @property {Blob} blob sent to the server as it is
 * @property {string} [file] its name on the user's disk, if it is there
 * @property {Blob} [plain] the same as UTF-8 text, once it has been read
 * @property {Input} [before] what it was before the last segment was drawn
 */

const LONGEST_INLINE_BODY = 20_000;

const sample = await (await fetch("playground/sample.geojson")).blob();
const exampleMenu = element("example", HTMLSelectElement);
const grid = element("grid", HTMLInputElement);
const mode = element("mode", HTMLSelectElement);
const output = element("output", HTMLSelectElement);
const check = element("check", HTMLSelectElement);
const distance = element("distance", HTMLInputElement);
const downloadButton = element("download", HTMLButtonElement);
const map = new MapView(element("map", HTMLCanvasElement), {
  onSegment: addSegment,
  onPick: showFeature,
  onHover: (position) => (part("position").textContent = position.join(", ")),
});

/** @type {Input} */ let input = { blob: new Blob() };
/** @type {Input | null} */ let inputOnMap = null;
/** @type {Blob | null} */ let result = null;
/** The grid whose hot pixels are on the map. */
let hotGrid = "";
let needsFit = false;
let gridIsChosen = false;
let token = "";
let running = new AbortController();
/** A text field reports its change on losing focus, which may be after a job has used it. */
let lastOptions = "";

// ---- The job ----

/**
 * @param {string} route
 * @param {Record<string, string>} options those that are empty are left out
 */
function urlOf(route, options) {
  const given = Object.entries(options)
    .map(([name, value]) => [name, value.trim()])
    .filter(([, value]) => value);
  return new URL(`${route}?${new URLSearchParams(given)}`, location.href);
}

function optionValues() {
  return [grid, mode, output, check, distance].map((control) => control.value).join("\n");
}

function roundUrl() {
  return urlOf("round", { grid: grid.value, mode: mode.value, output: output.value });
}

/** @param {string} text a decimal or a fraction */
function gridSize(text) {
  const [numerator, denominator = 1] = text.split("/").map(Number);
  const size = numerator / denominator;
  return size > 0 && size < Infinity ? size : 0;
}

/**
 * Input that the page cannot read still goes to the server, which explains faults better.
 * @param {Job} job
 * @returns {Promise<unknown>} the reason why the input is not drawn, if it is not
 */
async function drawInput(job) {
  if (inputOnMap === input) return null;
  hotGrid = "";
  try {
    const { drawing, plain } = await read(job, input.blob, true);
    if (needsFit && !gridIsChosen && !exampleMenu.value && drawing.typicalLength)
      grid.value = String(Number(`1e${Math.floor(Math.log10(drawing.typicalLength / 5))}`));
    map.setLayers(["input"], drawing);
    if (needsFit) map.fit();
    input.plain = plain;
    inputOnMap = input;
    needsFit = false;
    return null;
  } catch (error) {
    job.signal.throwIfAborted();
    return error;
  }
}

/**
 * @param {Job} job
 * @returns {Promise<Blob>}
 */
async function drawResult(job) {
  const asked = { grid: grid.value, mode: mode.value, output: output.value };
  const reply = await post(job, "Rounding", urlOf("round", asked), input.blob, token);
  const { drawing, members } = await read(job, reply, false);
  setResult(reply);
  showResult(members);
  if (hotGrid !== asked.grid) map.setLayers(["hot"], null);
  map.setGrid(gridSize(members.metrics.grid));

  // The hot pixels are the nodes of the classic graph. Any other result may lack some.
  const isWhole = asked.mode === "classic" && asked.output !== "features";
  map.setLayers(isWhole ? ["result", "hot"] : ["result"], drawing);
  if (!isWhole && hotGrid !== asked.grid) {
    const url = urlOf("round", { grid: asked.grid, output: "lines" });
    const lines = await post(job, "Finding hot pixels", url, input.blob, token);
    map.setLayers(["hot"], (await read(job, lines, false)).drawing);
  }
  hotGrid = asked.grid;
  return reply;
}

/**
 * @param {Job} job
 * @param {Blob} rounded
 */
async function drawFindings(job, rounded) {
  if (!check.value) return clearFindings();
  const ofResult = check.value === "result";
  const url = urlOf("check", { grid: ofResult ? grid.value : "", distance: distance.value });
  const reply = await post(job, "Checking", url, ofResult ? rounded : input.blob, token);
  const reading = await read(job, reply, true);
  showFindings(reading, (position) => {
    map.closeUp(position);
    part("map").scrollIntoView({ block: "nearest" });
  });
  map.setLayers(["findings"], reading.drawing);
}

/** @param {Blob | null} blob */
function setResult(blob) {
  result = blob;
  downloadButton.disabled = !blob;
}

function clearFindings() {
  showFindings(null);
  map.setLayers(["findings"], null);
}

function clearResult() {
  setResult(null);
  showResult(null);
  map.setLayers(["result", "hot"], null);
  hotGrid = "";
}

async function run() {
  running.abort();
  const controller = (running = new AbortController());
  const { signal } = controller;
  /** @type {Job} */
  const job = {
    signal,
    report: (step, fraction) => signal.aborted || showProgress(step, fraction),
  };
  lastOptions = optionValues();
  setResult(null);
  job.report("Reading");
  part("error").textContent = part("status").textContent = "";
  part("command").hidden = true;
  try {
    const undrawn = await drawInput(job);
    lastOptions = optionValues();
    await drawFindings(job, await drawResult(job));
    if (undrawn) throw undrawn;
  } catch (error) {
    if (running === controller) showFailure(error, signal.aborted);
  }
  if (running === controller) showProgress(null);
}

/**
 * Takes whatever the job did not renew off the page, where it would pass for the answer.
 * @param {unknown} error
 * @param {boolean} cancelled
 */
async function showFailure(error, cancelled) {
  if (!result) clearResult();
  clearFindings();
  if (cancelled) part("status").textContent = "Cancelled.";
  else part("error").textContent = error instanceof Error ? error.message : String(error);
  if (!(error instanceof ServerError && error.status === 401)) return;
  token = (await ask("token-dialog", element("token", HTMLInputElement))).trim();
  if (token) run();
}

// ---- Inputs ----

/** @param {Input} next */
function setInput(next) {
  input = next;
  part("undo").hidden = !input.before;
  showFeature(null);
}

/**
 * @param {Input} next
 * @param {string} about
 */
function replaceInput(next, about) {
  setInput(next);
  part("about").textContent = about;
  needsFit = true;
  inputOnMap = null;
  map.setLayers(["input"], null);
  clearResult();
  clearFindings();
}

/** @param {Blob} blob a file, or text that was pasted */
function openBlob(blob) {
  const file = blob instanceof File ? blob.name : undefined;
  exampleMenu.value = "";
  setDrawing(false);
  replaceInput({ blob, file }, `${file ?? "Pasted text"}, ${blob.size.toLocaleString("en")} bytes`);
  run();
}

function openExample() {
  const { about, features, ...options } = examples[exampleMenu.value];
  grid.value = options.grid;
  output.value = options.output;
  gridIsChosen = false;
  setDrawing(features?.length === 0);
  if (features) {
    const blob = new Blob([JSON.stringify({ type: "FeatureCollection", features })]);
    replaceInput({ blob }, about);
  } else {
    replaceInput({ blob: sample, file: "docs/sample.geojson" }, about);
  }
  run();
}

/**
 * The server takes several GeoJSON objects in a row as one layer, so a segment is just appended.
 * @param {[number, number][]} ends
 */
function addSegment(...ends) {
  const text = JSON.stringify(feature("LineString", ends));
  const blob = new Blob([input.plain ?? input.blob, "\n", text]);
  setInput({ blob, before: input });
  run();
}

/** @param {boolean} drawing */
function setDrawing(drawing) {
  part("draw").ariaPressed = String(drawing);
  map.setDrawing(drawing);
}

// ---- Controls ----

/** @param {1 | -1} direction along the series 0.1, 0.2, 0.5, 1, 2, 5... */
function stepGrid(direction) {
  const size = gridSize(grid.value) || 1;
  const power = Math.floor(Math.log10(size));
  const series = [0.5, 1, 2, 5, 10, 20].map((digit) => Number(`${digit}e${power}`));
  const next =
    direction > 0 ? series.find((step) => step > size) : series.findLast((step) => step < size);
  grid.value = String(next ?? size);
  gridIsChosen = true;
  run();
}

function inputName() {
  return input.file?.split("/").at(-1) ?? "input.geojson";
}

async function copyAsCurl() {
  const { blob, file } = input;
  const inline = !file && blob.size <= LONGEST_INLINE_BODY;
  const body = inline ? { text: await blob.text() } : { file: file ?? inputName() };
  await copyCommand(curlCommand(roundUrl(), body, token !== ""));
  if (!file && !inline) part("status").append(` It reads ${inputName()}, which Save gives you.`);
}

/** @param {DataTransfer | null} carried by a drop or a paste */
function openCarried(carried) {
  const text = carried?.getData("text");
  if (carried?.files[0]) openBlob(carried.files[0]);
  else if (text) openBlob(new Blob([text]));
}

function connectInputs() {
  const chooser = element("file", HTMLInputElement);
  const stage = /** @type {HTMLElement} */ (document.querySelector("main"));
  const own = new Option("Your own data", "");
  own.hidden = own.disabled = true;
  exampleMenu.append(
    ...Object.entries(examples).map(([key, { title }]) => new Option(title, key)),
    own,
  );
  exampleMenu.onchange = openExample;
  part("open").onclick = () => chooser.click();
  chooser.onchange = () => {
    if (chooser.files?.[0]) openBlob(chooser.files[0]);
    chooser.value = "";
  };
  part("paste").onclick = async () => {
    const text = await ask("paste-dialog", element("pasted", HTMLTextAreaElement));
    if (text) openBlob(new Blob([text]));
  };
  part("save-input").onclick = () => download(input.blob, inputName());
  document.addEventListener("paste", ({ target, clipboardData }) => {
    if (!(target instanceof Element && target.matches("input, textarea")))
      openCarried(clipboardData);
  });
  document.ondragover = (event) => {
    event.preventDefault();
    stage.classList.add("dropping");
  };
  document.ondragleave = () => stage.classList.remove("dropping");
  document.ondrop = (event) => {
    event.preventDefault();
    stage.classList.remove("dropping");
    openCarried(event.dataTransfer);
  };
}

function connectOptions() {
  part("options").onsubmit = (event) => {
    event.preventDefault();
    run();
  };
  part("options").onchange = () => optionValues() === lastOptions || run();
  grid.oninput = () => (gridIsChosen = true);
  part("finer").onclick = () => stepGrid(-1);
  part("coarser").onclick = () => stepGrid(1);
  part("cancel").onclick = () => running.abort();
  part("copy").onclick = copyAsCurl;
  downloadButton.onclick = () =>
    result && download(result, `${inputName().split(".")[0]}-rounded.geojson`);
}

function connectMap() {
  part("draw").onclick = () => setDrawing(part("draw").ariaPressed !== "true");
  part("undo").onclick = () => {
    setInput(input.before ?? input);
    run();
  };
  part("fit").onclick = () => map.fit();
  part("zoom-pixels").onclick = () => map.closeUpNearby();
  part("zoom-in").onclick = () => map.zoom(2);
  part("zoom-out").onclick = () => map.zoom(1 / 2);
  part("legend").onchange = () => {
    const boxes = [...part("legend").querySelectorAll("input")];
    map.hideLayers(boxes.filter((box) => !box.checked).map((box) => box.name));
  };
}

connectInputs();
connectOptions();
connectMap();
openExample();
