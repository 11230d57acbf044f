import type { Element } from "../../../data/readers/documents/xml-elements.js";
import { quote } from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import type { Move } from "../grid/world.js";
import type { MissionDocument } from "./document.js";
import { COMPASS_VERBS, VERBS, type Verb } from "./options.js";

const MOVES: Readonly<Record<Verb, readonly Move[]>> = {
  movenorth: [{ name: "movenorth 1", kind: "compass", direction: 0 }],
  moveeast: [{ name: "moveeast 1", kind: "compass", direction: 1 }],
  movesouth: [{ name: "movesouth 1", kind: "compass", direction: 2 }],
  movewest: [{ name: "movewest 1", kind: "compass", direction: 3 }],
  move: [
    { name: "move 1", kind: "relative", direction: 0 },
    { name: "move -1", kind: "relative", direction: 2 },
  ],
  strafe: [
    { name: "strafe 1", kind: "relative", direction: 1 },
    { name: "strafe -1", kind: "relative", direction: 3 },
  ],
  turn: [
    { name: "turn 1", kind: "turn", direction: 1 },
    { name: "turn -1", kind: "turn", direction: 3 },
  ],
};

const JUMPS = ["", "move", "strafe", "north", "east", "south", "west", "use"];
const UNPLAYABLE = [...JUMPS.map((way) => `jump${way}`), "look", "attack", "use"];
const ALL_VERBS = [...VERBS, ...UNPLAYABLE];

/** The agent's actions: the `chosen` verbs, or else what the mission's list suggests. */
export function readMoves(
  document: MissionDocument,
  movement: Element,
  chosen: readonly Verb[] | undefined,
): Move[] {
  const list = document.child(movement, "ModifierList");
  const isAllowList =
    list !== undefined &&
    document.choice(list, "type", ["deny-list", "allow-list"]) !== "deny-list";
  const listed = document.children(list, "command").map((command) => {
    const verb = command.text.trim();
    if (!ALL_VERBS.includes(verb)) {
      throw document.fault(command, `names ${quote(verb)}`, suggestName(verb, ALL_VERBS));
    }
    if (isAllowList && chosen === undefined && UNPLAYABLE.includes(verb) && verb !== "look") {
      const hint = "Remove it, or choose the actions with the environment's `commands`.";
      throw document.fault(command, `allows ${verb}, which a grid world cannot do`, hint);
    }
    return verb;
  });
  const isAllowed = (verb: string): boolean => listed.includes(verb) === isAllowList;

  const forbidden = chosen?.find((verb) => !isAllowed(verb));
  if (forbidden !== undefined) {
    const hint = "Remove it from the environment's `commands`, or allow it.";
    throw document.fault(list ?? movement, `does not allow ${forbidden}`, hint);
  }
  // The four compass moves reach all that the others do, with fewer actions and no facing.
  const usual = !isAllowList && COMPASS_VERBS.every(isAllowed) ? COMPASS_VERBS : VERBS;
  const verbs = [...new Set(chosen ?? usual.filter(isAllowed))];
  if (verbs.every((verb) => verb === "turn")) {
    const hint = `Allow some of ${VERBS.join(", ")}.`;
    throw document.fault(movement, "leaves the agent no way to move", hint);
  }
  const leftOut = UNPLAYABLE.filter(isAllowed);
  if (leftOut.length > 0 && chosen === undefined) {
    document.warn(movement, `allows ${leftOut.join(", ")}, which the agent is not offered`);
  }
  return verbs.flatMap((verb) => MOVES[verb]);
}
