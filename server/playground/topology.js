// TopoJSON as GeoJSON features, in the order in which the server numbers them.

import { list } from "./drawing.js";

/** Shared arcs can make a small file into more than a page can hold. */
const MOST_POSITIONS = 30e6;

/**
 * Each object's members in turn, or the object itself if it is no collection.
 * @param {Record<string, any>} topology
 * @param {string[]} names of its objects
 */
export function* featuresOf({ objects, arcs, transform }, names) {
  const { scale = [1, 1], translate = [0, 0] } = transform ?? {};
  const place = (/** @type {number[]} */ position) =>
    [0, 1].map((axis) => position?.[axis] * scale[axis] + translate[axis]);
  const lines = list(arcs).map((arc) => {
    let at = [0, 0];
    return list(arc).map((step) =>
      place(transform ? (at = [at[0] + step?.[0], at[1] + step?.[1]]) : step),
    );
  });
  let positionCount = 0;

  /** @param {number} index arc ~i is arc i backwards */
  function follow(index) {
    const line = list(lines[index < 0 ? ~index : index]);
    if ((positionCount += line.length) > MOST_POSITIONS)
      throw new RangeError("its arcs are used too many times");
    return index < 0 ? [...line].reverse() : line;
  }

  /**
   * @param {unknown} nested indexes of arcs, at any depth
   * @returns {unknown[]}
   */
  function stitch(nested) {
    const items = list(nested);
    return items.some(Array.isArray) ? items.map(stitch) : items.flatMap(follow);
  }

  /**
   * @param {any} object
   * @returns {object}
   */
  function geometryOf(object) {
    const type = String(object?.type).toLowerCase();
    if (type === "point") return { type, coordinates: place(object.coordinates) };
    if (type === "multipoint") return { type, coordinates: list(object.coordinates).map(place) };
    const geometries = list(object?.geometries).map(geometryOf);
    return { type, geometries, coordinates: stitch(object?.arcs) };
  }

  for (const object of names.map((name) => objects[name]))
    for (const member of Array.isArray(object?.geometries) ? object.geometries : [object])
      yield { type: "Feature", properties: member?.properties, geometry: geometryOf(member) };
}
