// The inputs on the menu. Two show cases from de Berg, Halperin and Overmars, "An
// intersection-sensitive algorithm for snap rounding" (2007).

/**
 * @typedef {object} Example
 * @property {string} title
 * @property {string} about
 * @property {string} grid
 * @property {string} output
 * @property {object[]} [features] absent from the sample, which is a file
 */

/**
 * @param {string} type
 * @param {unknown[]} coordinates
 * @param {Record<string, unknown>} properties
 */
export function feature(type, coordinates, properties = {}) {
  return { type: "Feature", properties, geometry: { type, coordinates } };
}

/** @param {string} text positions as "x y, x y" */
function positions(text) {
  return text.split(",").map((position) => position.trim().split(" ").map(Number));
}

/** @param {string[]} texts */
function lines(...texts) {
  return texts.map((text) => feature("LineString", positions(text)));
}

/**
 * @param {string} name
 * @param {string[]} rings
 */
function polygon(name, ...rings) {
  return feature("Polygon", rings.map(positions), { name });
}

/** Tangents of a flat parabola, spaced by a Golomb ruler so that no two crossings share an x. */
function oneRow() {
  return [0, 1, 4, 9, 11].map((mark) => {
    const touch = 2 * mark - 11;
    const height = (/** @type {number} */ x) => (2300 + 19 * touch * (2 * (x - 11) - touch)) / 1e4;
    return feature(
      "LineString",
      [0, 22].map((x) => [x, height(x)]),
    );
  });
}

/** @type {Record<string, Example>} */
export const examples = {
  sample: {
    title: "The Low Countries",
    about:
      "Inlets close and islets collapse, yet borders stay shared. Made with Natural Earth (public domain).",
    grid: "0.05",
    output: "features",
  },
  crossings: {
    title: "Crossing lines",
    about:
      "Ends and crossings make their pixels hot, and a line bends to every hot pixel that it meets. Compare the modes.",
    grid: "1",
    output: "graph",
    features: lines(
      "0.2 0.7, 14.3 8.8",
      "0.8 8.2, 13.7 1.4",
      "2.3 -0.2, 5.4 9.7",
      "-0.3 4.3, 14.2 3.6",
      "9.3 9.6, 11.8 -0.3",
      "6.2 0.9, 8.3 2.8, 7.2 7.7",
    ),
  },
  redundant: {
    title: "Redundant nodes",
    about:
      "The case of figure 2 of de Berg, Halperin and Overmars. Where lines cross and then merge, a needless kink stays. The simplified mode removes it.",
    grid: "1",
    output: "graph",
    features: lines(
      "-0.3 0.4, 9.4 2.6",
      "0.3 -0.3, 8.6 3.45",
      "0.4 7.4, 9.3 4.6",
      "-0.4 6.7, 8.7 5.3",
    ),
  },
  cubic: {
    title: "The cubic case",
    about:
      "The case of figure 1 of de Berg, Halperin and Overmars. Each of n lines meets all of about n² hot pixels, yet the result is one path.",
    grid: "1",
    output: "graph",
    features: oneRow(),
  },
  sliver: {
    title: "A sliver polygon",
    about:
      "A thin neck, a spike, a thin hole and a sliver between neighbours. What is left of each polygon is valid.",
    grid: "1",
    output: "features",
    features: [
      polygon(
        "Field",
        "0.2 0.3, 5.3 -0.2, 5.8 2.8, 10.2 2.9, 10.7 0.2, 15.2 0.7, 14.8 6.2, 10.3 5.8, 9.9 3.3, 6.2 3.2, 5.2 6.3, 3.3 6.1, 2.2 10.3, 2.7 6.2, -0.3 5.7, 0.2 0.3",
        "1.2 1.8, 3.8 4.3, 4.2 3.9, 1.2 1.8",
      ),
      polygon("Sliver", "10.3 5.8, 14.8 6.2, 10.2 6.3, 10.3 5.8"),
      polygon("Meadow", "10.2 6.3, 14.8 6.2, 14.3 9.8, 8.7 9.2, 10.2 6.3"),
    ],
  },
  blank: {
    title: "A blank page to draw on",
    about: "Drag, or click twice, to add a segment.",
    grid: "1",
    output: "graph",
    features: [],
  },
};
