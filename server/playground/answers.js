// Asks the server for all that the page shows of one operation, and shows it.

import { post, read } from "./jobs.js";
import { showChanges, showFileSize, showFindings, showResult, showWarnings } from "./panel.js";

/**
 * @typedef {import("./options.js").Options} Options
 * @typedef {import("./reader.js").Reading} Reading
 */

/** A larger reply is drawn, but its features cannot be inspected. */
const LARGEST_INSPECTED_BYTES = 50e6;

/**
 * @param {string} operation
 * @param {Options} options those that are empty are left out
 */
export function urlOf(operation, options) {
  const given = Object.entries(options).filter(([, value]) => value);
  return new URL(`${operation}?${new URLSearchParams(given)}`, location.href);
}

/** @param {string} text a decimal or a fraction */
export function gridSize(text) {
  const [numerator, denominator = 1] = text.split("/").map(Number);
  const size = numerator / denominator;
  return size > 0 && size < Infinity ? size : 0;
}

/** The replies for one body. */
export class Answers {
  /** @type {Map<string, Blob>} by URL */ #replies = new Map();
  /** @type {Blob | null} */ result = null;

  /**
   * @param {import("./map.js").MapView} map
   * @param {Blob} body
   */
  constructor(map, body) {
    this.map = map;
    this.body = body;
  }

  /**
   * @param {import("./jobs.js").Job} job
   * @param {string} operation
   * @param {Options} options
   */
  async reply(job, operation, options, body = this.body) {
    const url = urlOf(operation, options);
    const known = body === this.body && this.#replies.get(url.href);
    const reply = known || (await post(job, `Running ${operation}`, url, body));
    if (body === this.body) this.#replies.set(url.href, reply);
    return reply;
  }

  /**
   * The page needs GeoJSON with metrics, whatever a download is to be.
   * @param {import("./jobs.js").Job} job
   * @param {string} operation
   * @param {Options} options
   */
  async #reading(job, operation, options, body = this.body) {
    const blob = await this.reply(job, operation, { ...options, format: "", metrics: "" }, body);
    const isListed = operation === "check" || options.output === "changes";
    const keepProperties = isListed || blob.size <= LARGEST_INSPECTED_BYTES;
    return { ...(await read(job, { blob, keepProperties })), blob };
  }

  /** @param {Reading} reading */
  #showFigures({ members }) {
    showResult(members);
    showWarnings(members);
    const grid = gridSize(members.metrics.grid ?? "");
    if (grid !== this.map.grid()) this.map.setLayers(["hot"], null);
    this.map.setGrid(grid);
  }

  /**
   * Shows the size of a simplified map's file. The page draws GeoJSON, so a `size` of TopoJSON
   * becomes the vertices that fit in it.
   * @param {import("./jobs.js").Job} job
   * @param {Options} options
   * @returns {Promise<Options>} those to change for drawing
   */
  async #weigh(job, options) {
    showFileSize((await this.reply(job, "simplify", options)).size);
    if (!options.size || !options.format) return {};
    const reply = await this.reply(job, "simplify", { ...options, metrics: "" });
    return { size: "", vertices: String(JSON.parse(await reply.text()).metrics.vertices || 1) };
  }

  /**
   * @param {import("./jobs.js").Job} job
   * @param {string} operation any but check
   * @param {Options} options
   */
  async showOperation(job, operation, options) {
    const { map } = this;
    const isClean = operation === "clean";
    const reading = await this.#reading(job, operation, {
      ...options,
      ...(isClean && { output: "" }),
      ...(operation === "simplify" && (await this.#weigh(job, options))),
    });
    this.result = reading.blob;
    this.#showFigures(reading);

    // The hot pixels are the nodes of the classic graph. Any other result may lack some, and
    // they explain nothing where features are rounded apart or snapped.
    const { grid, decimals, skip_bad, output = "lines", ...others } = options;
    const isWhole = operation === "round" && output === "lines" && !Object.keys(others).length;
    map.setLayers(isWhole ? ["result", "hot"] : ["result"], reading.drawing);
    if (others.within || others.snap) map.setLayers(["hot"], null);
    else if (operation === "round" && !isWhole) {
      const classic = { grid, decimals, skip_bad, output: "lines" };
      const blob = await this.reply(job, "round", classic);
      map.setLayers(["hot"], (await read(job, { blob })).drawing);
    }
    if (isClean) {
      const changes = await this.#reading(job, "clean", { ...options, output: "changes" });
      showChanges(changes.drawing, (box) => map.show(box));
      map.setLayers(["overlap", "filled", "gap"], changes.drawing);
    }
  }

  /**
   * @param {import("./jobs.js").Job} job
   * @param {Options} options
   * @param {Blob} subject
   */
  async showCheck(job, options, subject) {
    const reading = await this.#reading(job, "check", options, subject);
    if (!this.result) this.#showFigures(reading);
    this.result ??= reading.blob;
    showFindings(reading, (box) => this.map.show(box));
    this.map.setCutShort(reading.members.truncated);
    this.map.setLayers(["findings"], reading.drawing);
  }
}

/** @param {import("./map.js").MapView} map */
export function clearFindings(map) {
  showFindings(null);
  map.setLayers(["findings"], null);
}

/** @param {import("./map.js").MapView} map */
export function clearAnswers(map) {
  showResult(null);
  showFileSize(null);
  showWarnings({});
  showChanges(null);
  map.setLayers(["result", "hot", "overlap", "filled", "gap"], null);
  clearFindings(map);
}
