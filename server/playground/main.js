// Ties the controls to the server and the map. Any change starts one job, which cancels the last:
// read the input, run the operation, check.

import { Answers, clearAnswers, clearFindings, gridSize, urlOf } from "./answers.js";
import { examples, feature } from "./examples.js";
import { connectOwnData } from "./inputs.js";
import { curlCommand, read, ServerError } from "./jobs.js";
import { MapView } from "./map.js";
import { operations, OptionsForm } from "./options.js";
import { ask, copyCommand, download, element, part, showPicked, showProgress } from "./panel.js";

/**
 * @typedef {import("./jobs.js").Job} Job
 * @typedef {import("./options.js").Options} Options
 *
 * @typedef {object} Input
 * @property {Blob[]} layers one or two
 * @property {Blob} body what is sent; two layers are joined once they have been read
 * @property {string} [file] the body's name on the user's disk, if it is there
 * @property {Blob} [plain] the body as UTF-8 text, once it has been read
 * @property {Input} [before] what it was before the last segment was drawn
 */

const LONGEST_INLINE_BODY = 20_000;
/** These options stand in front, and all others under "More options". */
const COMMON = "keep size grid mode output gap gaps fit overlap how by into".split(" ");
const COMMON_FOR_CHECK = ["kinds"];
/** The layers that each button leaves in sight. */
const VIEWS = {
  before: ["input", "second", "overlap", "filled", "gap"],
  after: ["result", "gap"],
};

const sample = await (await fetch("playground/sample.geojson")).blob();
const exampleMenu = element("example", HTMLSelectElement);
const operationMenu = element("operation", HTMLSelectElement);
const subjectMenu = element("subject", HTMLSelectElement);
const downloadButton = element("download", HTMLButtonElement);
const slider = element("slider", HTMLInputElement);
const gridRow = part("grid-row");
const gridButtons = [part("finer"), part("coarser")];
const map = new MapView(element("map", HTMLCanvasElement), {
  onSegment: addSegment,
  onPick: showPicked,
  onHover: (position) => (part("position").textContent = position.join(", ")),
  onLayer: (name, isThere) => (part(`key-${name}`).hidden = !isThere),
});

/** @type {OptionsForm} */ let form;
/** @type {OptionsForm} */ let checkForm;
/** @type {Input} */ let input = { layers: [], body: new Blob() };
/** @type {Input | null} */ let inputOnMap = null;
let needsFit = false;
let gridIsChosen = false;
/** @type {Options} what an operation with other ideas must not make the page forget */
let remembered = {};
let token = "";
let running = new AbortController();
/** A text field reports its change on losing focus, which may be after a job has used it. */
let lastSettings = "";

// ---- The job ----

function settings() {
  return JSON.stringify([form.values(), checkForm.values(), subjectMenu.value]);
}

/** The request that Download and Copy as curl make. */
function request() {
  const operation = operationMenu.value;
  return { operation, options: (operation === "check" ? checkForm : form).values() };
}

/** Input is not held to the operation's grid unasked: every vertex would be a finding. */
function checkOptions() {
  const { grid, decimals, skip_bad } = form.values();
  const own = checkForm.values();
  const takesGrid = (subjectMenu.value === "result" || own.kinds) && !own.grid && !own.decimals;
  return { skip_bad, ...(takesGrid && { grid, decimals }), ...own };
}

/**
 * Input that the page cannot read still goes to the server, which explains faults better.
 * @param {Job} job
 * @returns {Promise<unknown>} the reason why the input is not drawn, if it is not
 */
async function drawInput(job) {
  if (inputOnMap === input) return null;
  try {
    const asLayer = input.layers.length > 1;
    const [first, second] = await Promise.all(
      input.layers.map((blob) => read(job, { blob, keepProperties: true, asLayer })),
    );
    const { typicalLength } = first.drawing;
    if (needsFit && !gridIsChosen && !exampleMenu.value && typicalLength) {
      remembered.grid = String(Number(`1e${Math.floor(Math.log10(typicalLength / 5))}`));
      if (form.operation !== "simplify") form.set("grid", remembered.grid);
    }
    map.setLayers(["input"], first.drawing);
    map.setLayers(["second"], second?.drawing ?? null);
    if (second) input.body = new Blob([first.plain, "\n", second.plain]);
    else input.plain = first.plain;
    inputOnMap = input;
    return null;
  } catch (error) {
    job.signal.throwIfAborted();
    return error;
  }
}

/** @param {Job} job */
async function answer(job) {
  const undrawn = await drawInput(job);
  if (needsFit) map.fit();
  needsFit &&= !map.hasInput();
  lastSettings = settings();
  const { operation, options } = request();
  const next = new Answers(map, input.body);
  if (operation === "check") await next.showCheck(job, options, input.body);
  else await next.showOperation(job, operation, options);
  if (needsFit) map.fit();
  needsFit = false;
  const name = `${inputName().split(".")[0]}-${operation}.${options.format ?? "geojson"}`;
  downloadButton.disabled = false;
  downloadButton.onclick = () =>
    perform(async (saving) => download(await next.reply(saving, operation, options), name));
  if (operation !== "check") {
    const subject = { input: input.body, result: next.result }[subjectMenu.value];
    if (subject) await next.showCheck(job, checkOptions(), subject);
    else clearFindings(map);
  }
  if (undrawn) throw undrawn;
}

/**
 * Work that was started since the last `run` is cancelled together.
 * @param {(job: Job) => Promise<void>} work
 */
async function perform(work) {
  if (running.signal.aborted) running = new AbortController();
  const { signal } = running;
  /** @type {Job} */
  const job = {
    signal,
    token,
    report: (step, fraction) => signal.aborted || showProgress(step, fraction),
  };
  job.report("Reading");
  try {
    await work(job);
  } catch (error) {
    if (running.signal === signal) showFailure(error, signal.aborted);
  }
  if (running.signal === signal) showProgress(null);
}

function run() {
  running.abort();
  lastSettings = settings();
  const keep = parseFloat(form.values().keep);
  if (keep > 0 && document.activeElement !== slider) slider.value = String(Math.log10(keep));
  downloadButton.disabled = true;
  part("error").textContent = part("status").textContent = "";
  part("command").hidden = true;
  perform((job) =>
    answer(job).catch((error) => {
      // Whatever the job did not renew would pass for the answer.
      if (running.signal === job.signal)
        (downloadButton.disabled ? clearAnswers : clearFindings)(map);
      throw error;
    }),
  );
}

/**
 * @param {unknown} error
 * @param {boolean} cancelled
 */
async function showFailure(error, cancelled) {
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
  part("draw").hidden = input.layers.length > 1;
  showPicked([]);
  run();
}

/**
 * @param {Blob[]} layers
 * @param {string} about
 * @param {string} [file]
 */
function replaceInput(layers, about, file) {
  part("about").textContent = about;
  needsFit = true;
  inputOnMap = null;
  map.setLayers(["input", "second"], null);
  clearAnswers(map);
  setInput({ layers, body: new Blob(layers), file });
}

/**
 * @param {Blob[]} blobs files, or text that was pasted
 * @param {boolean} isSecond
 */
function openOwn(blobs, isSecond) {
  const layers = isSecond ? [input.layers[0], ...blobs] : blobs;
  if (layers.length > 2) {
    part("error").textContent = `The page takes one file or two, not ${layers.length}.`;
    return;
  }
  // An example's distances and property names mean nothing for other data.
  const { options = {}, check = {} } = isSecond ? {} : (examples[exampleMenu.value] ?? {});
  form.forget({ ...options, grid: "" });
  form.set("fit", layers.length > 1 ? "last" : "");
  checkForm.forget(check);
  exampleMenu.value = "";
  setDrawing(false);
  const files = layers.map((blob) => (blob instanceof File ? blob.name : undefined));
  const about = layers.map(
    ({ size }, place) => `${files[place] ?? "Pasted text"}, ${size.toLocaleString("en")} bytes`,
  );
  replaceInput(layers, about.join("; then "), layers.length === 1 ? files[0] : undefined);
}

function openExample() {
  const { about, operation, options, check = {}, subject, layers } = examples[exampleMenu.value];
  operationMenu.value = operation;
  subjectMenu.value = subject ?? "input";
  checkForm = new OptionsForm(part("check"), "check", COMMON_FOR_CHECK, check);
  remembered = { output: "features" };
  showOptions(options);
  gridIsChosen = false;
  setDrawing(layers?.[0].length === 0);
  if (!layers) return replaceInput([sample], about, "docs/sample.geojson");
  const texts = layers.map((features) => JSON.stringify({ type: "FeatureCollection", features }));
  replaceInput(
    texts.map((text) => new Blob([text])),
    about,
  );
}

/**
 * The server takes several GeoJSON objects in a row, so a segment is just appended.
 * @param {[number, number][]} ends
 */
function addSegment(...ends) {
  const text = JSON.stringify(feature("LineString", ends));
  const body = new Blob([input.plain ?? input.body, "\n", text]);
  setInput({ layers: [body], body, before: input });
}

/** @param {boolean} drawing */
function setDrawing(drawing) {
  part("draw").ariaPressed = String(drawing);
  map.setDrawing(drawing);
}

function inputName() {
  return input.file?.split("/").at(-1) ?? "input.geojson";
}

// ---- Controls ----

/**
 * A check has its options in its own section. The hidden form then only remembers the grid.
 * @param {Options} chosen
 */
function showOptions(chosen) {
  const name = operationMenu.value;
  const isCheck = name === "check";
  form = new OptionsForm(part("option"), name, COMMON, chosen);
  part("summary").textContent = operations[operationMenu.selectedIndex].summary;
  part("option").hidden = part("subject-row").hidden = isCheck;
  part("slider-row").hidden = name !== "simplify";
  for (const view of Object.keys(VIEWS)) {
    part(view).hidden = name !== "clean";
    if (part(view).ariaPressed === "true") part(view).click();
  }
  const grid = part("option-grid");
  grid.oninput = () => (gridIsChosen = true);
  grid.replaceWith(gridRow);
  gridRow.replaceChildren(grid, ...gridButtons);
}

/** Simplifying chooses its own grid, and only rounding has the output "graph". */
function changeOperation() {
  const { grid, decimals, output } = form.values();
  if (form.operation !== "simplify") Object.assign(remembered, { grid, decimals });
  if (form.operation === "round") remembered.output = output;
  if (operationMenu.value === "simplify") showOptions({ keep: "10" });
  else showOptions({ ...remembered, ...(operationMenu.value !== "round" && { output: "" }) });
  clearAnswers(map);
  run();
}

function slide() {
  for (const name of ["vertices", "detail", "size"]) form.set(name, "");
  form.set("keep", String(Number((10 ** slider.valueAsNumber).toPrecision(2))));
  if (settings() !== lastSettings) run();
}

/** Only one option may say how far to simplify, so the one that is typed in empties the others. */
function keepOneGoal(/** @type {Event} */ { target }) {
  const goals = ["keep", "vertices", "detail", "size"];
  const typed = goals.find((name) => form.controls.get(name) === target);
  for (const name of typed ? goals : []) if (name !== typed) form.set(name, "");
}

/** @param {1 | -1} direction along the series 0.1, 0.2, 0.5, 1, 2, 5... */
function stepGrid(direction) {
  const size = gridSize(form.values().grid ?? "") || map.grid() || 1;
  const power = Math.floor(Math.log10(size));
  const series = [0.5, 1, 2, 5, 10, 20].map((digit) => Number(`${digit}e${power}`));
  const next =
    direction > 0 ? series.find((step) => step > size) : series.findLast((step) => step < size);
  form.set("grid", String(next ?? size));
  form.set("decimals", "");
  gridIsChosen = true;
  run();
}

async function copyAsCurl() {
  const { body, file } = input;
  const { operation, options } = request();
  const inline = !file && body.size <= LONGEST_INLINE_BODY;
  const sent = inline ? { text: await body.text() } : { file: file ?? inputName() };
  await copyCommand(curlCommand(urlOf(operation, options), sent, token !== ""));
  if (!file && !inline) part("status").append(` It reads ${inputName()}, which Save gives you.`);
}

function connectInputs() {
  const own = new Option("Your own data", "");
  own.hidden = own.disabled = true;
  exampleMenu.append(
    ...Object.entries(examples).map(([key, { title }]) => new Option(title, key)),
    own,
  );
  exampleMenu.onchange = openExample;
  part("save-input").onclick = () => download(input.body, inputName());
  connectOwnData(openOwn);
}

function connectOptions() {
  operationMenu.append(...operations.map(({ name }) => new Option(name, name)));
  operationMenu.onchange = changeOperation;
  slider.oninput = slide;
  part("option").oninput = keepOneGoal;
  for (const id of ["options", "checking"]) {
    part(id).onsubmit = (event) => {
      event.preventDefault();
      run();
    };
    part(id).onchange = () => settings() === lastSettings || run();
  }
  part("finer").onclick = () => stepGrid(-1);
  part("coarser").onclick = () => stepGrid(1);
  part("find-more").onclick = () => {
    checkForm.set("limit", `${part("found").textContent?.replaceAll(",", "")}0`);
    run();
  };
  const suggestion = element("suggestion", HTMLButtonElement);
  suggestion.onclick = () => {
    for (const [name, value] of new URLSearchParams(suggestion.value)) form.set(name, value);
    run();
  };
  part("cancel").onclick = () => running.abort();
  part("copy").onclick = copyAsCurl;
}

function connectMap() {
  part("draw").onclick = () => setDrawing(part("draw").ariaPressed !== "true");
  part("undo").onclick = () => setInput(input.before ?? input);
  part("fit").onclick = () => map.fit();
  part("zoom-pixels").onclick = () => map.closeUpNearby();
  part("zoom-in").onclick = () => map.zoom(2);
  part("zoom-out").onclick = () => map.zoom(1 / 2);
  const boxes = [...part("legend").querySelectorAll("input")];
  const showTicked = (view = "") => {
    for (const name of Object.keys(VIEWS)) part(name).ariaPressed = String(name === view);
    map.hideLayers(boxes.filter((box) => !box.checked).map((box) => box.name));
  };
  part("legend").onchange = () => showTicked();
  for (const [view, layers] of Object.entries(VIEWS))
    part(view).onclick = () => {
      const wasOn = part(view).ariaPressed === "true";
      for (const box of boxes) box.checked = wasOn || layers.includes(box.name);
      showTicked(wasOn ? "" : view);
    };
}

connectInputs();
connectOptions();
connectMap();
openExample();
