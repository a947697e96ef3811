// Geometry as flat typed arrays, which pass between threads without being copied.

export const POINT = 0;
export const LINE = 1;
export const SHELL = 2;
export const HOLE = 3;

/**
 * @typedef {[left: number, bottom: number, right: number, top: number]} Box
 *
 * @typedef {object} Drawing
 * @property {Float64Array} xy x and y of every vertex
 * @property {Uint32Array} starts path p is xy[starts[p]] up to xy[starts[p + 1]]
 * @property {Uint8Array} kinds POINT, LINE, SHELL or HOLE, per path
 * @property {Float64Array} boxes a Box per path
 * @property {Uint32Array} features the feature of each path
 * @property {string} properties the JSON text of every feature's properties, end to end
 * @property {Uint32Array} propertyStarts where each feature's text starts
 * @property {Box | null} bounds
 * @property {number} typicalLength the geometric mean of the segments' lengths, or 0
 */

/**
 * @param {Drawing} drawing
 * @returns {Transferable[]}
 */
export function buffersOf(drawing) {
  return Object.values(drawing).flatMap((value) =>
    ArrayBuffer.isView(value) ? [/** @type {ArrayBuffer} */ (value.buffer)] : [],
  );
}

/**
 * @param {Drawing} drawing
 * @param {number} feature
 * @returns {Record<string, unknown>}
 */
export function propertiesOf({ properties, propertyStarts }, feature) {
  return JSON.parse(properties.slice(propertyStarts[feature], propertyStarts[feature + 1]) || "{}");
}

/**
 * @param {Record<string, unknown>} properties of a feature of /clean?output=changes
 * @returns {"overlap" | "filled" | "gap"} the layer that shows it
 */
export function changeOf({ kind, given_to }) {
  if (kind === "overlap") return kind;
  return [given_to ?? []].flat().length ? "filled" : "gap";
}

/**
 * The same arrays, with the boxes of other features' paths emptied so that they are never in sight.
 * @param {Drawing} drawing
 * @param {(feature: number) => boolean} isKept
 * @returns {Drawing}
 */
export function subset(drawing, isKept) {
  const boxes = drawing.boxes.slice();
  drawing.features.forEach((feature, path) => isKept(feature) || boxes.set(emptyBox(), 4 * path));
  return { ...drawing, boxes };
}

/**
 * @param {unknown} value
 * @returns {any[]}
 */
export function list(value) {
  return Array.isArray(value) ? value : [];
}

/**
 * @param {Box} box
 * @param {number} x
 * @param {number} y
 */
function extend(box, x, y) {
  box[0] = Math.min(box[0], x);
  box[1] = Math.min(box[1], y);
  box[2] = Math.max(box[2], x);
  box[3] = Math.max(box[3], y);
}

/**
 * @param {(Box | null | undefined)[]} boxes
 * @returns {Box | null}
 */
export function union(boxes) {
  const all = emptyBox();
  for (const box of boxes) {
    if (!box) continue;
    extend(all, box[0], box[1]);
    extend(all, box[2], box[3]);
  }
  return all[0] <= all[2] ? all : null;
}

/** @returns {Box} */
function emptyBox() {
  return [Infinity, Infinity, -Infinity, -Infinity];
}

export class DrawingBuilder {
  /** @type {number[]} */ xy = [];
  /** @type {number[]} */ kinds = [];
  /** @type {number[]} */ boxes = [];
  /** @type {number[]} */ features = [];
  starts = [0];
  featureCount = 0;
  properties = "";
  propertyStarts = [0];
  bounds = emptyBox();
  segmentCount = 0;
  logLengthSum = 0;

  /** @param {boolean} keepProperties */
  constructor(keepProperties) {
    this.keepProperties = keepProperties;
  }

  /** @param {any} feature a Feature, a bare geometry, or an array or a collection of them */
  addFeature(feature) {
    const members = feature?.features ?? feature;
    if (Array.isArray(members)) {
      for (const member of members) this.addFeature(member);
      return;
    }
    const isHeader = !["type", "geometry", "coordinates"].some((name) => name in Object(feature));
    if (isHeader) return;
    this.addGeometry(feature.geometry ?? feature);
    this.featureCount++;
    if (!this.keepProperties) return;
    this.properties += JSON.stringify({ ...feature.properties, location: feature.location });
    this.propertyStarts.push(this.properties.length);
  }

  /** @param {any} geometry */
  addGeometry(geometry) {
    const type = String(geometry?.type).toLowerCase();
    if (type === "geometrycollection") {
      for (const member of list(geometry.geometries)) this.addGeometry(member);
      return;
    }
    const parts = type.startsWith("multi") ? list(geometry.coordinates) : [geometry?.coordinates];
    for (const part of parts) {
      if (type.endsWith("point")) this.addPath([part], POINT);
      else if (type.endsWith("linestring")) this.addPath(list(part), LINE);
      else list(part).forEach((ring, index) => this.addPath(list(ring), index ? HOLE : SHELL));
    }
  }

  /**
   * @param {any[]} positions
   * @param {number} kind
   */
  addPath(positions, kind) {
    const { xy } = this;
    const start = xy.length;
    const box = emptyBox();
    for (const position of kind >= SHELL ? [...positions, positions[0]] : positions) {
      const x = Number(position?.[0]);
      const y = Number(position?.[1]);
      if (!Number.isFinite(x) || !Number.isFinite(y)) continue;
      if (xy.length > start) {
        const length = Math.abs(x - xy[xy.length - 2]) + Math.abs(y - xy[xy.length - 1]);
        if (length === 0) continue;
        this.segmentCount++;
        this.logLengthSum += Math.log(length);
      }
      xy.push(x, y);
      extend(box, x, y);
    }
    if (xy.length === start) return;
    extend(this.bounds, box[0], box[1]);
    extend(this.bounds, box[2], box[3]);
    this.starts.push(xy.length);
    this.kinds.push(kind);
    this.boxes.push(box[0], box[1], box[2], box[3]);
    this.features.push(this.featureCount);
  }

  /** @returns {Drawing} */
  finish() {
    return {
      xy: new Float64Array(this.xy),
      starts: new Uint32Array(this.starts),
      kinds: new Uint8Array(this.kinds),
      boxes: new Float64Array(this.boxes),
      features: new Uint32Array(this.features),
      properties: this.properties,
      propertyStarts: new Uint32Array(this.propertyStarts),
      bounds: this.kinds.length ? this.bounds : null,
      typicalLength: this.segmentCount ? Math.exp(this.logLengthSum / this.segmentCount) : 0,
    };
  }
}
