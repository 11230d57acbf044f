// The blocks of a mission: a flat world's layers, and the shapes drawn over them.

import type { Element } from "../../../data/readers/documents/xml-elements.js";
import { quote } from "../../../support/errors.js";
import { type Block, checkedType, TYPES_BY_ID } from "./blocks.js";
import type { MissionDocument } from "./document.js";

export type Point = readonly [x: number, y: number, z: number];

/** The block at a point with whole coordinates. */
export type Terrain = (point: Point) => Block;

type Shape = (point: Point) => Block | undefined;

export const WORLD_HEIGHT = 256;
const LONGEST_LINE = 4096;
const DEFAULT_LAYERS = "3;7,2*3,2;1;village";
const LAYER = /^(?:(\d+)[*x])?(?:minecraft:)?([a-z_][a-z_0-9]*|\d+)(?::\d+)?$/;
const STRUCTURES = /village|lake|decoration|dungeon|mineshaft|stronghold|monument|biome_1/g;

const SHAPES: Readonly<Record<string, typeof cuboid>> = {
  DrawBlock: single,
  DrawCuboid: cuboid,
  DrawLine: line,
  DrawSphere: sphere,
};

export function readTerrain(document: MissionDocument, handlers: Element): Terrain {
  const generator = document.child(handlers, "FlatWorldGenerator");
  const layers = generator === undefined ? [] : readLayers(document, generator);
  const air = { type: "air", origin: generator ?? handlers };
  const shapes: Shape[] = [];
  for (const decorator of document.children(handlers, "DrawingDecorator")) {
    for (const item of document.children(decorator, "DrawItem", "DrawSign")) {
      document.passOver(item, "items and signs are not drawn");
    }
    for (const element of document.children(decorator, ...Object.keys(SHAPES))) {
      shapes.push((SHAPES[element.name] ?? single)(document, readBlock(document, element)));
    }
  }
  // The last shape to be drawn is on top.
  shapes.reverse();
  return (point) => {
    for (const shape of shapes) {
      const block = shape(point);
      if (block !== undefined) {
        return block;
      }
    }
    return layers[point[1]] ?? air;
  };
}

/** From the bottom up. */
function readLayers(document: MissionDocument, origin: Element): Block[] {
  document.allow(origin, "forceReset", "seed", "destroyAfterUse");
  const preset = document.text(origin, "generatorString", "") || DEFAULT_LAYERS;
  const [first = "", layerList = first, , features = ""] = preset.split(";");
  const structures = features.match(STRUCTURES);
  if (structures !== null) {
    document.warn(origin, `gives its layers only, without ${structures.join(", ")}`);
  }
  const layers: Block[] = [];
  for (const layer of layerList.split(",")) {
    const [, count = "1", name = ""] = LAYER.exec(layer.trim()) ?? [];
    const type = /^\d*$/.test(name) ? TYPES_BY_ID[name] : name;
    if (type === undefined) {
      const hint = "Write it as a count and a name, such as 3*minecraft:stone.";
      throw document.fault(origin, `has the unknown layer ${quote(layer)}`, hint);
    }
    const block = { type: checkedType(document, origin, type), origin };
    const thickness = Math.min(Number(count), WORLD_HEIGHT - layers.length);
    layers.push(...Array.from({ length: thickness }, () => block));
  }
  return layers;
}

function readBlock(document: MissionDocument, origin: Element): Block {
  document.allow(origin, "face");
  return {
    type: checkedType(document, origin, document.text(origin, "type")),
    colour: document.text(origin, "colour", "") || undefined,
    variant: document.text(origin, "variant", "") || undefined,
    origin,
  };
}

function corner(document: MissionDocument, element: Element, suffix = ""): Point {
  const along = (axis: string): number => document.integer(element, axis + suffix);
  return [along("x"), along("y"), along("z")];
}

function between(value: number, one: number, other: number): boolean {
  return value >= Math.min(one, other) && value <= Math.max(one, other);
}

function single(document: MissionDocument, block: Block): Shape {
  const [atX, atY, atZ] = corner(document, block.origin);
  return ([x, y, z]) => (x === atX && y === atY && z === atZ ? block : undefined);
}

function cuboid(document: MissionDocument, block: Block): Shape {
  const [x1, y1, z1] = corner(document, block.origin, "1");
  const [x2, y2, z2] = corner(document, block.origin, "2");
  return ([x, y, z]) =>
    between(x, x1, x2) && between(y, y1, y2) && between(z, z1, z2) ? block : undefined;
}

function sphere(document: MissionDocument, block: Block): Shape {
  const [atX, atY, atZ] = corner(document, block.origin);
  const radius = document.integer(block.origin, "radius");
  return ([x, y, z]) =>
    (x - atX) ** 2 + (y - atY) ** 2 + (z - atZ) ** 2 <= radius ** 2 ? block : undefined;
}

function line(document: MissionDocument, block: Block): Shape {
  const { origin } = block;
  const [x1, y1, z1] = corner(document, origin, "1");
  const [x2, y2, z2] = corner(document, origin, "2");
  const stepType = checkedType(document, origin, document.text(origin, "steptype", block.type));
  const length = Math.max(1, Math.abs(x2 - x1), Math.abs(y2 - y1), Math.abs(z2 - z1));
  if (length > LONGEST_LINE) {
    throw document.fault(origin, `is ${length} blocks long`, `Keep it to ${LONGEST_LINE}.`);
  }
  // Malmo works in float32, which decides the halves.
  const along = (from: number, to: number, index: number): number =>
    Math.round(Math.fround(from + Math.fround(index * Math.fround((to - from) / length))));
  const blocks = new Map<string, Block>();
  let [lastY, lastZ] = [y1, z1];
  for (let index = 0; index <= length; index += 1) {
    const [x, y, z] = [along(x1, x2, index), along(y1, y2, index), along(z1, z2, index)];
    const placed = y === lastY ? block : { ...block, type: stepType };
    blocks.set([x, y, z].join(), placed);
    // A diagonal gets a block in each corner, so that it can be walked.
    if (index > 0 && x !== along(x1, x2, index - 1)) {
      blocks.set([x, y, lastZ].join(), placed);
    }
    [lastY, lastZ] = [y, z];
  }
  return (point) => blocks.get(point.join());
}
