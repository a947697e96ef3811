// A worker that turns one GeoJSON blob into flat arrays for drawing. It parses a few features at a
// time, so a reply of hundreds of megabytes never exists as one string or one tree of objects.
// TopoJSON is parsed whole. It only previews: the server is the judge of what is valid.

import { buffersOf, DrawingBuilder } from "./drawing.js";
import { featuresOf } from "./topology.js";

/**
 * @typedef {object} Reading
 * @property {import("./drawing.js").Drawing} drawing
 * @property {Record<string, any>} members the last document, less its features
 * @property {Blob} plain the same text as uncompressed UTF-8
 *
 * @typedef {object} ReaderRequest
 * @property {Blob} blob
 * @property {boolean} [keepProperties]
 * @property {boolean} [asLayer] makes loose features a FeatureCollection in `plain`, so that the
 *   server does not take them as one layer with the next file's
 *
 * @typedef {{progress: number} | {reading: Reading} | {error: string}} ReaderReply
 */

/** @param {Blob} blob */
async function firstBytes(blob) {
  return new Uint8Array(await blob.slice(0, 2).arrayBuffer());
}

/**
 * @param {Blob} blob gzip or not, in UTF-8 or UTF-16
 * @returns {Promise<Blob>}
 */
async function toPlain(blob) {
  let [first, second] = await firstBytes(blob);
  if (first === 0x1f && second === 0x8b) {
    blob = await new Response(blob.stream().pipeThrough(new DecompressionStream("gzip"))).blob();
    [first, second] = await firstBytes(blob);
  }
  const bigEndian = first === 0xfe || first === 0;
  if (!bigEndian && first !== 0xff && second !== 0) return blob;
  const decoder = new TextDecoder(bigEndian ? "utf-16be" : "utf-16le");
  return new Blob([decoder.decode(await blob.arrayBuffer())]);
}

/**
 * JSON.parse that takes NaN and Infinity as null, as the server does.
 * @param {string} text
 */
function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    const stringOrWord = /("(?:[^"\\]|\\.)*")|-?(?:Infinity|NaN)/g;
    return JSON.parse(text.replace(stringOrWord, (_, string) => string ?? "null"));
  }
}

/**
 * In the order written. JavaScript would sort names such as "2020", and put them first.
 * @param {Record<string, any>} topology
 * @param {string} text
 */
function objectNames(topology, text) {
  const names = Object.keys(topology.objects ?? {});
  if (!names.some((name) => /^\d+$/.test(name))) return names;
  const prefixed = text.replace(/"((?:[^"\\]|\\.)*)"/g, '"_$1"');
  return Object.keys(parse(prefixed)._objects).map((name) => name.slice(1));
}

const [QUOTE, BACKSLASH, COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [
  ...'"\\,[]{}',
].map((character) => character.charCodeAt(0));

/** Cuts a run of JSON documents, given in pieces, into features and what is left around them. */
class Splitter {
  depth = 0;
  inString = false;
  escaped = false;
  inFeatures = false;
  document = "";
  features = "";

  /**
   * @param {(feature: unknown) => void} onFeature
   * @param {(document: Record<string, any>, text: string) => void} onDocument
   */
  constructor(onFeature, onDocument) {
    this.onFeature = onFeature;
    this.onDocument = onDocument;
  }

  /** @param {string} text */
  push(text) {
    let start = 0;
    let lastComma = -1;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (this.inString) {
        this.inString = this.escaped || code !== QUOTE;
        this.escaped = !this.escaped && code === BACKSLASH;
      } else if (code === QUOTE) {
        this.inString = true;
      } else if (code === COMMA) {
        if (this.inFeatures && this.depth === 2) lastComma = at;
      } else if (code === OPEN_ARRAY || code === OPEN_OBJECT) {
        if (++this.depth === 1) start = at;
        else if (this.depth === 2 && code === OPEN_ARRAY) {
          this.document += text.slice(start, at + 1);
          this.inFeatures = /"features"\s*:\s*\[$/.test(this.document.slice(-100));
          start = at + 1;
        }
      } else if (code === CLOSE_ARRAY || code === CLOSE_OBJECT) {
        if (--this.depth === 0) this.endDocument(text.slice(start, at + 1));
        else if (this.depth === 1 && this.inFeatures) {
          this.endFeatures(text.slice(start, at));
          this.inFeatures = false;
          start = at;
        }
      }
    }
    if (this.inFeatures && lastComma >= start) {
      this.endFeatures(text.slice(start, lastComma));
      start = lastComma + 1;
    }
    if (this.inFeatures) this.features += text.slice(start);
    else if (this.depth > 0) this.document += text.slice(start);
  }

  /** @param {string} rest */
  endFeatures(rest) {
    for (const feature of parse(`[${this.features}${rest}]`)) this.onFeature(feature);
    this.features = "";
  }

  /** @param {string} rest */
  endDocument(rest) {
    const text = this.document + rest;
    this.onDocument(parse(text), text);
    this.document = "";
  }
}

/**
 * @param {ReaderReply} message
 * @param {Transferable[]} transfer
 */
function reply(message, transfer = []) {
  self.postMessage(message, { transfer });
}

/** @param {ReaderRequest} request */
async function read({ blob, keepProperties = false, asLayer = false }) {
  let plain = await toPlain(blob);
  const builder = new DrawingBuilder(keepProperties);
  let members = {};
  /** @type {string[]} */
  const loose = [];
  const splitter = new Splitter(
    (feature) => builder.addFeature(feature),
    (document, text) => {
      members = document;
      const count = builder.featureCount;
      const isTopology = String(document.type).toLowerCase() === "topology";
      if (isTopology)
        for (const feature of featuresOf(document, objectNames(document, text)))
          builder.addFeature(feature);
      if (isTopology || document.features) asLayer = false;
      else builder.addFeature(document);
      if (!asLayer || builder.featureCount === count) return;
      if (Array.isArray(document)) loose.push(text.slice(1, -1));
      else loose.push("geometry" in document ? text : `{"type":"Feature","geometry":${text}}`);
    },
  );
  const decoder = new TextDecoder();
  const PIECE = 1 << 20;
  for (let at = 0; at < plain.size; at += PIECE) {
    reply({ progress: at / plain.size });
    const bytes = await plain.slice(at, at + PIECE).arrayBuffer();
    splitter.push(decoder.decode(bytes, { stream: true }));
  }
  if (asLayer && loose.length)
    plain = new Blob(['{"type":"FeatureCollection","features":[', loose.join(",\n"), "]}"]);
  const drawing = builder.finish();
  reply({ reading: { drawing, members, plain } }, buffersOf(drawing));
}

self.onmessage = (event) => read(event.data).catch((error) => reply({ error: String(error) }));
