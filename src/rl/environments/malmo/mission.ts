import type { Element } from "../../../data/readers/documents/xml-elements.js";
import { quote, type Warning } from "../../../support/errors.js";
import type { Source } from "../grid/source.js";
import type { PictureSize } from "../grid/views.js";
import type { World } from "../grid/world.js";
import { surveyArena } from "./arena.js";
import { readMoves } from "./commands.js";
import { MissionDocument } from "./document.js";
import type { MalmoOptions } from "./options.js";
import { RuleReader } from "./rules.js";
import { type Point, readTerrain } from "./terrain.js";

export interface Mission {
  readonly world: World;
  /** The frame that its VideoProducer asks for. */
  readonly size: PictureSize | undefined;
  readonly warnings: readonly Warning[];
}

const LONGEST_FRAME_SIDE = 4096;
const SOUTH = 2;
const GENERATOR = "FlatWorldGenerator";

export function readMission(source: Source, options: MalmoOptions): Mission {
  const document = new MissionDocument(source);
  const server = document.required(document.root, "ServerSection");
  const agent = document.required(document.root, "AgentSection");
  const serverHandlers = document.required(server, "ServerHandlers");
  const handlers = document.required(agent, "AgentHandlers");
  const agentStart = document.required(agent, "AgentStart");
  const placement = document.required(agentStart, "Placement");
  const movement = document.child(handlers, "DiscreteMovementCommands");

  passOverScenery(document, server, agent);
  passOverHandlers(document, handlers, movement !== undefined);
  const mode = document.choice(agent, "mode", ["Survival", "Adventure", "Creative"]);
  const terrain = readTerrain(document, serverHandlers);
  const rules = new RuleReader(document, serverHandlers, handlers, options.msPerStep).read();
  const size = readFrameSize(document, handlers);
  const { start, facing } = readPlacement(document, placement);
  const moves = movement === undefined ? [] : readMoves(document, movement, options.commands);
  const jumps = movement !== undefined && document.flag(movement, "autoJump", false);
  if (movement !== undefined) {
    // A step lasts until the agent has landed, with or without it.
    document.allow(movement, "autoFall");
  }
  const isPlayable = movement !== undefined && document.child(serverHandlers, GENERATOR);
  document.finish(isPlayable ? undefined : `Use <${GENERATOR}> and <DiscreteMovementCommands>.`);
  document.required(serverHandlers, GENERATOR);
  document.required(handlers, "DiscreteMovementCommands");

  const layout = surveyArena({
    document,
    terrain,
    rules,
    placement,
    start,
    radius: options.radius,
    isMortal: mode !== "Creative",
    autoJump: jumps ? movement : undefined,
  });
  const { stepReward, limit } = rules;
  const world = { ...layout, facing, moves, stepReward, limit };
  return { world, size, warnings: document.warnings };
}

function passOverScenery(document: MissionDocument, server: Element, agent: Element): void {
  const { root } = document;
  const conditions = document.child(server, "ServerInitialConditions");
  const serverHandlers = document.child(server, "ServerHandlers");
  const agentStart = document.child(agent, "AgentStart");
  const groups: [elements: Element[], reason?: string][] = [
    [document.children(root, "About")],
    [document.children(agent, "Name")],
    [document.children(serverHandlers, "ServerQuitWhenAnyAgentFinishes")],
    [document.children(conditions, "AllowedMobs")],
    [document.children(root, "ModSettings"), "no game is running"],
    [document.children(conditions, "Time", "Weather"), "the light never changes"],
    [document.children(agentStart, "Inventory", "EnderBoxInventory"), "the agent uses no items"],
  ];
  for (const [elements, reason] of groups) {
    for (const element of elements) {
      document.passOver(element, reason);
    }
  }
  document.allow(root, "SchemaVersion");
  const spawning = document.child(conditions, "AllowSpawning");
  if (spawning !== undefined && ["true", "1"].includes(spawning.text.trim())) {
    throw document.fault(spawning, "asks for creatures, and a grid world has none", "Remove it.");
  }
}

/** What the agent could have seen or sent, but need not. */
function passOverHandlers(document: MissionDocument, handlers: Element, canMove: boolean): void {
  for (const element of handlers.children) {
    const { name } = element;
    if (/^ObservationFrom|^(Depth|Luminance|ColourMap)Producer$/.test(name)) {
      document.passOver(element, "the agent sees its state or a picture from above");
    } else if (canMove && /Commands?$/.test(name) && !/^(Discrete|Reward)/.test(name)) {
      document.passOver(element, "the agent is offered discrete moves only");
    }
  }
}

function readPlacement(
  document: MissionDocument,
  placement: Element,
): { readonly start: Point; readonly facing: number } {
  document.allow(placement, "pitch");
  const along = (axis: string): number => Math.floor(document.number(placement, axis));
  const quarterTurns = Math.round(document.number(placement, "yaw", 0) / 90);
  return { start: [along("x"), along("y"), along("z")], facing: (SOUTH + quarterTurns) & 3 };
}

function readFrameSize(document: MissionDocument, handlers: Element): PictureSize | undefined {
  const video = document.child(handlers, "VideoProducer");
  if (video === undefined) {
    return undefined;
  }
  const side = (name: string): number => {
    const element = document.required(video, name);
    const text = element.text.trim();
    if (!/^\d+$/.test(text) || Number(text) > LONGEST_FRAME_SIDE) {
      const hint = `Write a whole number up to ${LONGEST_FRAME_SIDE}.`;
      throw document.fault(element, `is ${quote(text)}`, hint);
    }
    return Number(text);
  };
  document.passOver(video);
  const depth = document.flag(video, "want_depth", false) ? ", and has no depth" : "";
  document.warn(video, `gives a map from above, not the agent's view${depth}`);
  return { width: side("Width"), height: side("Height") };
}
