// A worker that holds the layers and paints a view of them into a bitmap. The page slides and
// scales the last bitmap until the next arrives, so panning never waits for a large map. Paths out
// of sight are skipped, and those smaller than a screen pixel become at most one dot each pixel.

import { HOLE, POINT, propertiesOf, SHELL } from "./drawing.js";

/**
 * @typedef {import("./drawing.js").Drawing} Drawing
 * @typedef {"input" | "result" | "hot" | "findings"} LayerName
 *
 * @typedef {object} View
 * @property {number} x the map position at the centre
 * @property {number} y
 * @property {number} scale CSS pixels per map unit
 * @property {number} width in CSS pixels
 * @property {number} height
 *
 * @typedef {object} Scene
 * @property {View} view
 * @property {number} density device pixels per CSS pixel
 * @property {number} grid the side of a grid pixel in map units, or 0
 * @property {string[]} hidden names of layers
 * @property {Record<LayerName | "grid", string>} colours
 *
 * @typedef {{index: number, properties: Record<string, unknown>}} Feature
 * @typedef {{names: LayerName[], drawing: Drawing | null} | {scene: Scene}
 *   | {pick: [number, number], reach: number} | {near: [number, number]}} PainterRequest
 * @typedef {{bitmap: ImageBitmap, view: View} | {picked: Feature | null}
 *   | {vertex: [number, number]}} PainterReply
 */

// All in CSS pixels.
const MARGIN = 16;
const SMALLEST_HOT_PIXEL = 3;
const SMALLEST_GRID_PIXEL = 6;
// The rasteriser slows more than linearly with the size of a path.
const POINTS_PER_STROKE = 200;

/** @type {Partial<Record<LayerName, Drawing | null>>} */
const layers = {};

/** One view being painted. */
class Frame {
  /**
   * @param {OffscreenCanvasRenderingContext2D} pen
   * @param {View} view
   */
  constructor(pen, view) {
    this.pen = pen;
    this.view = view;
    this.right = view.width + MARGIN;
    this.bottom = view.height + MARGIN;
  }

  /** @param {number} x */
  screenX(x) {
    return (x - this.view.x) * this.view.scale + this.view.width / 2;
  }

  /** @param {number} y */
  screenY(y) {
    return (this.view.y - y) * this.view.scale + this.view.height / 2;
  }

  /**
   * Calls `visit` for each path that may be in sight, with its size on the screen.
   * @param {Drawing} drawing
   * @param {(path: number, size: number) => void} visit
   */
  forEachPath({ boxes }, visit, margin = MARGIN) {
    const { x, y, scale, width, height } = this.view;
    const reachX = (width / 2 + margin) / scale;
    const reachY = (height / 2 + margin) / scale;
    for (let at = 0; at < boxes.length; at += 4) {
      if (boxes[at] > x + reachX || boxes[at + 2] < x - reachX) continue;
      if (boxes[at + 1] > y + reachY || boxes[at + 3] < y - reachY) continue;
      visit(at / 4, Math.max(boxes[at + 2] - boxes[at], boxes[at + 3] - boxes[at + 1]) * scale);
    }
  }

  /**
   * Wraps `mark` so that it runs once at most in each square of the screen, and not far outside.
   * @param {number} side of a square
   * @param {(x: number, y: number) => void} mark
   * @returns {(x: number, y: number) => void}
   */
  thinned(side, mark) {
    const columns = Math.ceil(this.view.width / side) + 2;
    const rows = Math.ceil(this.view.height / side) + 2;
    const taken = new Uint8Array(columns * rows);
    return (x, y) => {
      const column = Math.floor(x / side) + 1;
      const row = Math.floor(y / side) + 1;
      if (!(column >= 0 && column < columns && row >= 0 && row < rows)) return;
      if (taken[row * columns + column]) return;
      taken[row * columns + column] = 1;
      mark(x, y);
    };
  }

  /**
   * @param {Drawing} drawing
   * @param {number} spacing
   * @param {(x: number, y: number) => void} mark
   */
  markVertices(drawing, spacing, mark) {
    const { xy, starts } = drawing;
    const markOnce = this.thinned(spacing, mark);
    const markPath = (/** @type {number} */ path) => {
      for (let at = starts[path]; at < starts[path + 1]; at += 2)
        markOnce(this.screenX(xy[at]), this.screenY(xy[at + 1]));
    };
    this.forEachPath(drawing, markPath, MARGIN + spacing);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  holds(x, y) {
    return x >= -MARGIN && x <= this.right && y >= -MARGIN && y <= this.bottom;
  }

  /**
   * @param {number} x
   * @param {number} y
   * @returns {[number, number]}
   */
  clamp(x, y) {
    return [
      Math.max(-MARGIN, Math.min(x, this.right)),
      Math.max(-MARGIN, Math.min(y, this.bottom)),
    ];
  }

  /**
   * A canvas loses precision far outside itself. So the parts of a segment that are out there are
   * pressed onto a border just out of sight, which changes neither a stroke nor a fill.
   * @param {number} x0
   * @param {number} y0
   * @param {number} x1
   * @param {number} y1
   */
  traceClamped(x0, y0, x1, y1) {
    const [dx, dy] = [x1 - x0, y1 - y0];
    const cuts = [
      (-MARGIN - x0) / dx,
      (this.right - x0) / dx,
      (-MARGIN - y0) / dy,
      (this.bottom - y0) / dy,
    ];
    for (const t of cuts.filter((cut) => cut > 0 && cut < 1).sort((a, b) => a - b))
      this.pen.lineTo(...this.clamp(x0 + t * dx, y0 + t * dy));
    this.pen.lineTo(...this.clamp(x1, y1));
  }

  /**
   * Adds a path to the pen, less the vertices too close to tell apart.
   * @param {Drawing} drawing
   * @param {number} path
   * @returns {number} how many segments were added
   */
  trace({ xy, starts }, path) {
    const end = starts[path + 1];
    let lastX = this.screenX(xy[starts[path]]);
    let lastY = this.screenY(xy[starts[path] + 1]);
    let count = 0;
    this.pen.moveTo(...this.clamp(lastX, lastY));
    for (let at = starts[path] + 2; at < end; at += 2) {
      const x = this.screenX(xy[at]);
      const y = this.screenY(xy[at + 1]);
      if (Math.abs(x - lastX) + Math.abs(y - lastY) < 1.5 && at + 2 < end) continue;
      if (this.holds(x, y) && this.holds(lastX, lastY)) this.pen.lineTo(x, y);
      else this.traceClamped(lastX, lastY, x, y);
      lastX = x;
      lastY = y;
      count++;
    }
    return count;
  }

  /** @param {Drawing} drawing */
  fillPolygons(drawing) {
    const { pen } = this;
    pen.beginPath();
    this.forEachPath(drawing, (path, size) => {
      const kind = drawing.kinds[path];
      if (size < 4 || (kind !== SHELL && kind !== HOLE)) return;
      if (kind === SHELL) {
        pen.fill("evenodd");
        pen.beginPath();
      }
      this.trace(drawing, path);
    });
    pen.fill("evenodd");
  }

  /**
   * @param {Drawing} drawing
   * @param {number} width
   */
  strokePaths(drawing, width) {
    const { pen } = this;
    const { xy, starts, kinds } = drawing;
    const dot = this.thinned(1, (x, y) => pen.fillRect(x - width / 2, y - width / 2, width, width));
    const point = this.thinned(1, (x, y) =>
      pen.fillRect(x - width, y - width, 2 * width, 2 * width),
    );
    let traced = 0;
    pen.lineWidth = width;
    pen.beginPath();
    this.forEachPath(drawing, (path, size) => {
      if (size >= 1.5) traced += this.trace(drawing, path);
      else {
        const mark = kinds[path] === POINT && width > 1 ? point : dot;
        mark(this.screenX(xy[starts[path]]), this.screenY(xy[starts[path] + 1]));
      }
      if (traced < POINTS_PER_STROKE) return;
      pen.stroke();
      pen.beginPath();
      traced = 0;
    });
    pen.stroke();
  }

  /**
   * @param {Drawing} drawing
   * @param {number} radius
   * @param {"fill" | "stroke"} style
   * @param {number} spacing circles much closer than this are thinned out
   */
  circleVertices(drawing, radius, style, spacing = radius) {
    this.markVertices(drawing, spacing, (x, y) => {
      this.pen.beginPath();
      this.pen.arc(x, y, radius, 0, 2 * Math.PI);
      this.pen[style]();
    });
  }

  /**
   * Pixel borders lie halfway between the multiples of the grid.
   * @param {number} grid
   */
  drawGrid(grid) {
    const { x, y, scale, width, height } = this.view;
    const side = grid * scale;
    const firstX = this.screenX((Math.round(x / grid) + 0.5) * grid) % side;
    const firstY = this.screenY((Math.round(y / grid) + 0.5) * grid) % side;
    for (let at = firstX; at < width; at += side) this.pen.fillRect(Math.floor(at), 0, 1, height);
    for (let at = firstY; at < height; at += side) this.pen.fillRect(0, Math.floor(at), width, 1);
  }

  /** @param {string} colour */
  use(colour, opacity = 1) {
    this.pen.fillStyle = this.pen.strokeStyle = colour;
    this.pen.globalAlpha = opacity;
  }
}

/**
 * @param {Frame} frame
 * @param {Scene} scene
 */
function paintLayers(frame, { view, grid, hidden, colours }) {
  const shown = (/** @type {LayerName} */ name) => (hidden.includes(name) ? null : layers[name]);
  const [input, result, hot, findings] = [
    shown("input"),
    shown("result"),
    shown("hot"),
    shown("findings"),
  ];
  const side = grid * view.scale;
  const close = side >= SMALLEST_GRID_PIXEL;
  if (hot && side >= SMALLEST_HOT_PIXEL) {
    frame.use(colours.hot);
    frame.markVertices(hot, side / 2, (x, y) =>
      frame.pen.fillRect(x - side / 2, y - side / 2, side, side),
    );
  }
  if (close) {
    frame.use(colours.grid);
    frame.drawGrid(grid);
  }
  if (result) {
    frame.use(colours.result, 0.1);
    frame.fillPolygons(result);
  }
  if (input) {
    frame.use(colours.input);
    frame.strokePaths(input, 1);
    if (side >= 4 * SMALLEST_GRID_PIXEL) frame.circleVertices(input, 1.8, "fill");
  }
  if (result) {
    frame.use(colours.result);
    frame.strokePaths(result, close ? Math.min(1.2 + side / 30, 2.2) : 1);
    if (close) frame.circleVertices(result, Math.min(1 + side / 12, 4), "fill");
  }
  if (findings) {
    frame.use(colours.findings);
    frame.pen.lineWidth = close ? 1.5 : 1.2;
    frame.circleVertices(findings, close ? 6 : 3, "stroke", close ? 6 : 14);
  }
}

const canvas = new OffscreenCanvas(1, 1);
// Asking to read often keeps the work on this thread, and off the GPU that the page shares.
const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
  canvas.getContext("2d", { willReadFrequently: true })
);

/** @param {Scene} scene */
function paint(scene) {
  canvas.width = Math.max(1, Math.round(scene.view.width * scene.density));
  canvas.height = Math.max(1, Math.round(scene.view.height * scene.density));
  pen.scale(scene.density, scene.density);
  pen.lineJoin = "bevel";
  paintLayers(new Frame(pen, scene.view), scene);
  return canvas.transferToImageBitmap();
}

/**
 * The feature whose linework passes nearest to a position, if any is within `reach`.
 * @param {Drawing} drawing
 * @param {[number, number]} position
 * @param {number} reach
 * @returns {Feature | null}
 */
function pick(drawing, [x, y], reach) {
  const { xy, starts, features } = drawing;
  let index = -1;
  for (let path = 0; path < features.length; path++) {
    for (let at = starts[path]; at < starts[path + 1]; at += 2) {
      const before = Math.max(at - 2, starts[path]);
      const [dx, dy] = [xy[at] - xy[before], xy[at + 1] - xy[before + 1]];
      const [px, py] = [x - xy[before], y - xy[before + 1]];
      const along = Math.max(0, Math.min((px * dx + py * dy) / (dx * dx + dy * dy) || 0, 1));
      const distance = Math.hypot(px - along * dx, py - along * dy);
      if (distance < reach) [reach, index] = [distance, features[path]];
    }
  }
  return index < 0 ? null : { index, properties: propertiesOf(drawing, index) };
}

/**
 * @param {ArrayLike<number>} xy
 * @param {[number, number]} position which is the answer if there is no vertex
 */
function nearestVertex(xy, [x, y]) {
  let [vertex, least] = [[x, y], Infinity];
  for (let at = 0; at < xy.length; at += 2) {
    const distance = Math.abs(xy[at] - x) + Math.abs(xy[at + 1] - y);
    if (distance < least) [vertex, least] = [[xy[at], xy[at + 1]], distance];
  }
  return vertex;
}

self.onmessage = (/** @type {MessageEvent<PainterRequest>} */ { data }) => {
  if ("names" in data) {
    for (const name of data.names) layers[name] = data.drawing;
  } else if ("pick" in data) {
    self.postMessage({ picked: layers.input ? pick(layers.input, data.pick, data.reach) : null });
  } else if ("near" in data) {
    self.postMessage({ vertex: nearestVertex(layers.input?.xy ?? [], data.near) });
  } else {
    const bitmap = paint(data.scene);
    self.postMessage({ bitmap, view: data.scene.view }, { transfer: [bitmap] });
  }
};
