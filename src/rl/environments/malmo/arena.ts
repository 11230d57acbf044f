// Flattens the part of a mission's world that the agent can reach into a grid.

import type { Element } from "../../../data/readers/documents/xml-elements.js";
import { type Cell, LONGEST_WORLD_SIDE, OFFSETS, type World } from "../grid/world.js";
import { type Block, colourOf, substanceOf } from "./blocks.js";
import type { MissionDocument } from "./document.js";
import type { Contact, Rules } from "./rules.js";
import { type Point, type Terrain, WORLD_HEIGHT } from "./terrain.js";

export interface Setting {
  readonly document: MissionDocument;
  readonly terrain: Terrain;
  readonly rules: Rules;
  readonly placement: Element;
  readonly start: Point;
  readonly radius: number | undefined;
  readonly isMortal: boolean;
  /** The element that turns autoJump on, if one does. */
  readonly autoJump: Element | undefined;
}

/** What becomes of an agent that steps to a place. */
interface Landing extends Contact {
  readonly kind: "wall" | "floor" | "lava" | "water" | "void" | "irregular";
  /** The block that decides this. */
  readonly block: Block;
}

export function surveyArena(
  setting: Setting,
): Pick<World, "width" | "height" | "cells" | "starts"> {
  const start = settledStart(setting);
  const reached = explore(setting, start);
  const { left, top, width, height } = boundsOf([...reached.values()]);
  const cells = Array.from({ length: width * height }, (_, index): Cell => {
    const place: Point = [left + (index % width), start[1], top + Math.floor(index / width)];
    const landing = reached.get(place.join());
    if (landing !== undefined) {
      return cellOf(setting.rules, landing);
    }
    // Out of reach, and so only scenery.
    return { ...cellOf(setting.rules, land(setting.terrain, place)), isWall: true, prizes: [] };
  });
  return { width, height, cells, starts: [(start[2] - top) * width + start[0] - left] };
}

function land(terrain: Terrain, [x, level, z]: Point): Landing {
  const [feet, head] = [terrain([x, level, z]), terrain([x, level + 1, z])];
  const wall = [feet, head].find((block) => ["solid", "barrier"].includes(substanceOf(block)));
  if (wall !== undefined) {
    return { kind: "wall", block: wall, place: [x, level, z], blocks: [] };
  }
  const passed: Block[] = [];
  for (let y = level + 1; y >= 0; y -= 1) {
    const block = terrain([x, y, z]);
    const substance = substanceOf(block);
    passed.push(block);
    if (substance !== "open") {
      const kind = substance === "solid" ? "floor" : substance;
      const place: Point = [x, Math.min(level, y + 1), z];
      return { kind: kind === "barrier" ? "irregular" : kind, block, place, blocks: passed };
    }
  }
  return { kind: "void", block: feet, place: [x, -1, z], blocks: passed };
}

/** An agent that is placed in the air begins where it lands. */
function settledStart({ document, terrain, rules, placement, start }: Setting): Point {
  const hint = "Place the agent on a plain block, with two blocks of air above it.";
  if (start[1] < 0 || start[1] > WORLD_HEIGHT) {
    throw document.fault(placement, `is at the height ${start[1]}, outside the world`, hint);
  }
  const landing = land(terrain, start);
  const { kind, block, place } = landing;
  if (kind !== "floor") {
    const where = kind === "void" ? "over nothing" : `in ${block.type} (line ${block.origin.line})`;
    throw document.fault(placement, `puts the agent ${where}`, hint);
  }
  if (cellOf(rules, landing).ends) {
    throw document.fault(placement, "puts the agent where the mission ends at once", "Move it.");
  }
  return place;
}

/** Every place that the agent can step to or bump into, by its point at the start's level. */
function explore(setting: Setting, start: Point): Map<string, Landing> {
  const { document, terrain, rules, placement, radius } = setting;
  const [startX, level, startZ] = start;
  const reached = new Map([[start.join(), land(terrain, start)]]);
  const frontier = [start];
  for (const [x, , z] of frontier) {
    for (const [east, south] of OFFSETS) {
      const next: Point = [x + east, level, z + south];
      const distance = Math.max(Math.abs(next[0] - startX), Math.abs(next[2] - startZ));
      if (reached.has(next.join()) || (radius !== undefined && distance > radius)) {
        continue;
      }
      if (distance >= LONGEST_WORLD_SIDE / 2) {
        const hint = "Draw walls around the arena, or set the environment's `radius`.";
        throw document.fault(placement, `lets the agent walk ${distance} blocks or more`, hint);
      }
      const landing = land(terrain, next);
      refuseUnplayable(setting, landing, level);
      reached.set(next.join(), landing);
      if (landing.kind === "floor" && !cellOf(rules, landing).ends) {
        frontier.push(next);
      }
    }
  }
  return reached;
}

function refuseUnplayable(setting: Setting, landing: Landing, level: number): void {
  const { document, terrain, rules, isMortal, autoJump } = setting;
  const { kind, block, place } = landing;
  const [x, y, z] = place;
  const where = `x=${x} z=${z}`;
  if (kind === "wall") {
    if (autoJump !== undefined && land(terrain, [x, level + 1, z]).kind === "floor") {
      const message = `has autoJump, which would climb the block at ${where}`;
      throw document.fault(autoJump, message, "A grid world has one level. Raise that wall.");
    }
    return;
  }
  if (rules.quits.some(({ applies }) => applies(landing))) {
    return;
  }
  const hint = "Wall it off, replace it, or list it under <AgentQuitFromTouchingBlockType>.";
  if (kind === "floor" && y < level) {
    const message = `lets the agent drop to ${block.type} at ${where}, and a grid world has one level`;
    throw document.fault(block.origin, message, hint);
  }
  if (kind === "water" || kind === "irregular" || (kind === "lava" && !isMortal)) {
    const message = `puts ${block.type} within reach at ${where}, and a grid world cannot move through it`;
    throw document.fault(block.origin, message, hint);
  }
}

function cellOf(rules: Rules, landing: Landing): Cell {
  const { kind, block, place } = landing;
  // A carpet or a plate hides the floor that it lies on.
  const colour = colourOf(landing.blocks.find(({ type }) => type !== "air") ?? block);
  if (kind === "wall") {
    return { symbol: "#", colour, isWall: true, ends: false, reward: 0, prizes: [] };
  }
  const quit = rules.quits.find(({ applies }) => applies(landing));
  const isFatal = quit === undefined && (kind === "lava" || kind === "void");
  const ends = quit !== undefined || isFatal;
  const applying = rules.rewards.filter(({ applies }) => applies(landing));
  const prizes = applying.flatMap(({ prizeAt }) => prizeAt?.(place) ?? []);
  const perTick = sumOf(applying.filter(({ prizeAt }) => prizeAt === undefined));
  const endReward = isFatal ? rules.deathReward : (quit?.reward ?? 0);
  const reward = ends ? perTick + endReward : perTick * rules.ticksPerStep;
  const symbol = symbolOf(kind, ends, reward + sumOf(prizes));
  return { symbol, colour, isWall: false, ends, reward, prizes };
}

function sumOf(entries: readonly { readonly reward: number }[]): number {
  return entries.reduce((sum, { reward }) => sum + reward, 0);
}

function symbolOf(kind: Landing["kind"], ends: boolean, worth: number): string {
  if (kind === "lava") {
    return "L";
  }
  if (ends) {
    return kind === "floor" && worth >= 0 ? "G" : "X";
  }
  if (worth === 0) {
    return ".";
  }
  return worth > 0 ? "+" : "-";
}

function boundsOf(
  landings: readonly Landing[],
): Readonly<Record<"left" | "top" | "width" | "height", number>> {
  const columns = [...new Set(landings.map(({ place }) => place[0]))];
  const rows = [...new Set(landings.map(({ place }) => place[2]))];
  // The places join up, so no row or column between them is missing.
  const [left, top] = [Math.min(...columns), Math.min(...rows)];
  return { left, top, width: columns.length, height: rows.length };
}
