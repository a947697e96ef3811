// The inputs on the menu. Two show cases from de Berg, Halperin and Overmars, "An
// intersection-sensitive algorithm for snap rounding" (2007).

/**
 * @typedef {object} Example
 * @property {string} title
 * @property {string} about
 * @property {string} operation
 * @property {Record<string, string>} options
 * @property {Record<string, string>} [check] the options of the check
 * @property {string} [subject] of the check, if that is not the input
 * @property {object[][]} [layers] absent from the sample, which is a file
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

/**
 * @param {string} name
 * @param {string} text
 */
function road(name, text, level = 0) {
  return feature("LineString", positions(text), { name, level });
}

/**
 * @param {string} name
 * @param {string} crop
 * @param {string} ring
 */
function field(name, crop, ring) {
  return feature("Polygon", [positions(ring)], { name, crop });
}

const fields = [
  field("Mill Field", "wheat", "0 0, 14 1, 13 10, 1 9, 0 0"),
  field("Long Acre", "wheat", "14 1, 30 0, 29 11, 13 10, 14 1"),
  field("Oak Close", "barley", "1 9, 13 10, 16 20, 0 19, 1 9"),
  field("High Ground", "wheat", "13 10, 29 11, 30 21, 16 20, 13 10"),
];

/** Neighbours that were each drawn on their own. */
const parcels = [
  polygon("North-west", "0 10.4, 6 10.9, 12.4 10.3, 13.1 15, 12.6 20, 0 20, 0 10.4"),
  polygon("North-east", "13.2 10.5, 19 10.2, 22 12.5, 25 10, 30 9.4, 30 20, 11.8 20, 13.2 10.5"),
  polygon("South-west", "0 0, 15.5 0, 14.4 5, 12.6 9.6, 6 9.8, 0 10.9, 0 0"),
  polygon("South-east", "14.6 0, 30 0, 30 10.3, 25 10, 22 7.5, 19 10.2, 13.5 9.7, 15.3 5, 14.6 0"),
];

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
    operation: "round",
    options: { grid: "0.05", output: "features" },
  },
  simplify: {
    title: "A small map for the web",
    about: "Drag the slider. Borders stay shared, and islets go once they are too small to draw.",
    operation: "simplify",
    options: { keep: "25" },
    subject: "",
  },
  clean: {
    title: "Gaps and overlaps",
    about:
      "Each overlap goes to one parcel, and narrow gaps are shared out. The pond is wider than the gap option, so it stays.",
    operation: "clean",
    options: { grid: "0.1", gap: "2" },
    check: { kinds: "coverage" },
    subject: "result",
    layers: [parcels],
  },
  fit: {
    title: "Fit to a trusted border",
    about:
      "The second layer is the reference. Each ward is cut or grown to the border of its town. Compare Before and After.",
    operation: "clean",
    options: { grid: "0.01", gap: "3", fit: "last" },
    check: { kinds: "coverage" },
    subject: "result",
    layers: [
      [
        polygon("North", "-0.8 10, 21.6 11, 17.5 20.7, 0.6 19.2, -0.8 10"),
        polygon("South", "0.7 0.6, 16.8 -0.7, 20.4 10.2, 0.5 10.6, 0.7 0.6"),
        polygon("East", "19 0.8, 35.2 -0.6, 36.9 19.1, 19.8 20.8, 21.2 9, 19 0.8"),
      ],
      [
        polygon("Westham", "0 0, 18 0, 21 10, 19 20, 0 20, 0 0"),
        polygon("Eastham", "18 0, 36 0, 36 20, 19 20, 21 10, 18 0"),
      ],
    ],
  },
  faults: {
    title: "Faults in a polygon layer",
    about: "Overlaps, narrow gaps and a ring that crosses itself. Click a finding to inspect it.",
    operation: "check",
    options: { grid: "0.1" },
    check: { kinds: "coverage", grid: "0.1", gap: "2" },
    layers: [[...parcels, polygon("Bow tie", "32 4, 38 16, 32 16, 38 4, 32 4")]],
  },
  network: {
    title: "Roads and a bridge",
    about:
      "Roads are cut at their junctions, and the bridge meets none that it passes over. Click a road to see its piece.",
    operation: "round",
    options: { grid: "0.5", output: "split", within: "level" },
    subject: "",
    layers: [
      [
        road("High Street", "0 6.1, 12.2 7.4, 30 6.2"),
        road("Church Lane", "6.2 0, 4.9 18.1"),
        road("Ring Road", "0 15.2, 16 16.1, 25.9 13.2, 23.1 0"),
        road("Bridge", "16 16.1, 14.2 0", 1),
      ],
    ],
  },
  join: {
    title: "Loose ends",
    about:
      "Side roads that fall short are extended, and one that runs past is cut back. The main road stays straight. Empty the join option to compare.",
    operation: "round",
    options: { grid: "0.1", output: "split", join: "1.5" },
    check: { kinds: "dangle", distance: "1.5" },
    layers: [
      lines("0 0, 30 3", "5 10, 6 1.6", "13 11, 14 0.3", "21 -6, 23 1.2", "13.4 11.6, 28 12"),
    ],
  },
  repair: {
    title: "Invalid polygons",
    about: "The bow tie and the spike are mended, and the valid field keeps every digit.",
    operation: "repair",
    options: { grid: "auto" },
    check: { kinds: "invalid" },
    layers: [
      [
        polygon("Valid", "0 0.123456, 9 1, 8.7654321 10, 1 9, 0 0.123456"),
        polygon("Bow tie", "12 0, 20 10, 12 10, 20 0, 12 0"),
        polygon("Spike", "23 0, 31 0, 31 7, 27 7, 27 12, 27 7, 23 7, 23 0"),
      ],
    ],
  },
  snap: {
    title: "Ends that nearly meet",
    about:
      "Snapping joins what is near, wherever the pixels fall. Empty the snap option to compare.",
    operation: "round",
    options: { grid: "0.1", output: "features", snap: "1" },
    check: { distance: "1" },
    layers: [lines("0 0, 10 1, 20 0", "5 8, 5.2 1.1", "5.4 8.3, 14.6 9", "15.1 9.3, 16 -0.2")],
  },
  overlay: {
    title: "Fields and a flood zone",
    about: "Two layers cut each other. Click a piece to see the properties that it has from both.",
    operation: "overlay",
    options: { grid: "0.25", how: "intersection" },
    subject: "",
    layers: [fields, [polygon("Flood zone", "-3 3, 9 4, 20 8, 33 14, 32 19, 18 14, -2 11, -3 3")]],
  },
  dissolve: {
    title: "Fields by crop",
    about: "Fields with the same crop become one feature.",
    operation: "dissolve",
    options: { grid: "0.25", by: "crop" },
    subject: "",
    layers: [fields],
  },
  aggregate: {
    title: "Wells in each field",
    about: "Each field gets the number of wells in it, and their total yield. Click one to see.",
    operation: "aggregate",
    options: { grid: "0.25", sum: "litres" },
    subject: "",
    layers: [
      positions("6 5, 8 7, 13 10, 21 10.5").map((at, i) =>
        feature("Point", at, { litres: 40 + i }),
      ),
      fields,
    ],
  },
  borders: {
    title: "Neighbouring fields",
    about: "Each two fields that are neighbours give one line. Click it to see whose it is.",
    operation: "borders",
    options: { grid: "1" },
    subject: "",
    layers: [fields],
  },
  triangles: {
    title: "Triangles",
    about: "Every face of the rounded map is cut into pieces. Try the other shapes.",
    operation: "subdivide",
    options: { grid: "1", into: "triangles" },
    subject: "",
    layers: [parcels],
  },
  locate: {
    title: "Wells in fields",
    about: "Click a well to see where on the map it lies.",
    operation: "locate",
    options: { grid: "1", queries: "last" },
    subject: "",
    layers: [fields, positions("6 5, 13 10, 21 10.5, 33 8").map((at) => feature("Point", at))],
  },
  crossings: {
    title: "Crossing lines",
    about:
      "Ends and crossings make their pixels hot, and a line bends to every hot pixel that it meets. Compare the modes.",
    operation: "round",
    options: { grid: "1" },
    layers: [
      lines(
        "0.2 0.7, 14.3 8.8",
        "0.8 8.2, 13.7 1.4",
        "2.3 -0.2, 5.4 9.7",
        "-0.3 4.3, 14.2 3.6",
        "9.3 9.6, 11.8 -0.3",
        "6.2 0.9, 8.3 2.8, 7.2 7.7",
      ),
    ],
  },
  redundant: {
    title: "Redundant nodes",
    about:
      "The case of figure 2 of de Berg, Halperin and Overmars. Where lines cross and then merge, a needless kink stays. The simplified mode removes it.",
    operation: "round",
    options: { grid: "1" },
    layers: [
      lines("-0.3 0.4, 9.4 2.6", "0.3 -0.3, 8.6 3.45", "0.4 7.4, 9.3 4.6", "-0.4 6.7, 8.7 5.3"),
    ],
  },
  cubic: {
    title: "The cubic case",
    about:
      "The case of figure 1 of de Berg, Halperin and Overmars. Each of n lines meets all of about n² hot pixels, yet the result is one path.",
    operation: "round",
    options: { grid: "1" },
    layers: [oneRow()],
  },
  sliver: {
    title: "A sliver polygon",
    about:
      "A thin neck, a spike, a thin hole and a sliver between neighbours. What is left of each polygon is valid.",
    operation: "round",
    options: { grid: "1", output: "features" },
    layers: [
      [
        polygon(
          "Field",
          "0.2 0.3, 5.3 -0.2, 5.8 2.8, 10.2 2.9, 10.7 0.2, 15.2 0.7, 14.8 6.2, 10.3 5.8, 9.9 3.3, 6.2 3.2, 5.2 6.3, 3.3 6.1, 2.2 10.3, 2.7 6.2, -0.3 5.7, 0.2 0.3",
          "1.2 1.8, 3.8 4.3, 4.2 3.9, 1.2 1.8",
        ),
        polygon("Sliver", "10.3 5.8, 14.8 6.2, 10.2 6.3, 10.3 5.8"),
        polygon("Meadow", "10.2 6.3, 14.8 6.2, 14.3 9.8, 8.7 9.2, 10.2 6.3"),
      ],
    ],
  },
  blank: {
    title: "A blank page to draw on",
    about: "Drag, or click twice, to add a segment.",
    operation: "round",
    options: { grid: "1" },
    layers: [[]],
  },
};
