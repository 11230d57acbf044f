import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openWorld, play, rewardsOf, shortestSafePath } from "./worlds.js";

const FILE = "configs/cliff-mission.xml";
const CLIFF = readFileSync(FILE, "utf8");
const [NORTH, EAST, SOUTH] = ["movenorth 1", "moveeast 1", "movesouth 1"];
const MOVEMENT = /<DiscreteMovementCommands>.*<\/DiscreteMovementCommands>/s;
const QUITS = /<AgentQuitFromTouchingBlockType>.*<\/AgentQuitFromTouchingBlockType>/s;

// Each edit adds no line, so that faults lie on the lines of the file.
const before = (tag, xml) => [tag, xml + tag];
const drawn = (xml) => before("</DrawingDecorator>", xml);
const handled = (xml) => before("</AgentHandlers>", xml);
const rewarded = (xml) => before("</RewardForTouchingBlockType>", xml);
const lineOf = (text) => CLIFF.split("\n").findIndex((line) => line.includes(text)) + 1;

function edited(edits, options = {}) {
  const mission = edits.reduce((xml, [old, replacement]) => xml.replace(old, replacement), CLIFF);
  return openWorld("malmo", { mission, ...options });
}

describe("the cliff mission", () => {
  test("loads as its map, with no warning, and is stored without its path", async () => {
    const { world, warnings, inlined } = await openWorld("malmo", { file: FILE });
    expect(world.render()).toEqual([
      "# # # # # # # # # #",
      "# . . . . . . . . #",
      "# . . . . . . . . #",
      "# . . . L L . . . #",
      "# @ L L L L L L G #",
      "# # # # # # # # # #",
    ]);
    expect(warnings).toEqual([]);
    expect(inlined).toEqual({ mission: CLIFF, msPerStep: 100 });
  });

  test("pays -1 a step, -100 for lava and 100 for the goal, and lasts 50 steps", async () => {
    const { world } = await edited([]);
    expect(play(world, [EAST])[0]).toMatchObject({ reward: -101, terminated: true });
    expect(rewardsOf(play(world, shortestSafePath(world)))).toEqual([...Array(10).fill(-1), 99]);
    expect(play(world, Array(50).fill(SOUTH)).findIndex(({ truncated }) => truncated)).toBe(49);
  });
});

describe("a mission", () => {
  test("turns and moves from its yaw, at which 0 is south", async () => {
    const { world } = await edited([[MOVEMENT, "<DiscreteMovementCommands/>"]], {
      commands: ["move", "strafe", "turn"],
    });
    play(world, ["move -1", "turn -1", "move 1", "strafe -1"]);
    expect(world.render()[2]).toBe("# . > . . . . . . #");
  });

  test("loses the commands on its deny-list", async () => {
    const list = "<ModifierList><command>movewest</command><command>move</command></ModifierList>";
    const movement = `<DiscreteMovementCommands>${list}</DiscreteMovementCommands>`;
    const { world, warnings } = await edited([[MOVEMENT, movement]]);
    const others = ["strafe 1", "strafe -1", "turn 1", "turn -1"];
    expect(world.actions.names).toEqual([NORTH, EAST, SOUTH, ...others]);
    expect(warnings).toEqual([expect.stringContaining("attack, use, which the agent is not")]);
  });

  test.each([
    ["", [9, 9, -1, -1]],
    ['behaviour="onceOnly"', [9, -1, -1, -1]],
    ['behaviour="oncePerTimeSpan" cooldownInMs="150"', [9, -1, 9, -1]],
    ['behaviour="constant"', [19, 19, 19, 19]],
    ['colour="BLUE"', [-1, -1, -1, -1]],
  ])("pays for red wool with %s", async (attributes, rewards) => {
    const { world } = await edited([
      drawn('<DrawCuboid type="wool" colour="RED" x1="0" y1="9" z1="2" x2="0" y2="9" z2="1"/>'),
      rewarded(`<Block type="glass wool" reward="10" ${attributes}/>`),
    ]);
    expect(rewardsOf(play(world, [NORTH, NORTH, SOUTH, NORTH]))).toEqual(rewards);
  });

  test("pays for death, for a place and for running out of commands", async () => {
    const ends = '<Reward description="there" reward="7"/><Reward description="late" reward="-3"/>';
    const marker = '<Marker x="0.5" y="10" z="2.5" description="there"/>';
    const { world } = await edited([
      [QUITS, `<AgentQuitFromReachingPosition>${marker}</AgentQuitFromReachingPosition>`],
      handled(`<RewardForMissionEnd rewardForDeath="-20">${ends}</RewardForMissionEnd>`),
      handled('<AgentQuitFromReachingCommandQuota total="2" description="late"/>'),
    ]);
    expect(play(world, [EAST])[0]).toMatchObject({ reward: -121, terminated: true });
    expect(play(world, [NORTH])[0]).toMatchObject({ reward: 6, terminated: true });
    expect(play(world, [SOUTH, SOUTH])[1]).toMatchObject({ reward: -4, truncated: true });
  });

  test("draws diagonal lines that join up, and spheres", async () => {
    const { world } = await edited([
      drawn('<DrawLine type="emerald_block" x1="1" y1="9" z1="0" x2="2" y2="9" z2="1"/>'),
      drawn('<DrawSphere type="stone" x="6" y="11" z="0" radius="1"/>'),
    ]);
    expect(world.render().slice(1, 3)).toEqual(["# . G G .", "# . . G ."]);
  });

  test("is seen at its VideoProducer's size, and warns of what it passes over", async () => {
    const { world, warnings } = await edited([
      drawn('<DrawItem type="diamond" x="7" y="10" z="3"/>'),
      handled("<VideoProducer><Width>40</Width><Height>30</Height></VideoProducer>"),
    ]);
    expect(world.observations.shape).toEqual([30, 40, 3]);
    expect(warnings).toEqual([
      expect.stringContaining(`line ${lineOf("</DrawingDecorator>")}: <DrawItem> is ignored`),
      expect.stringContaining(`line ${lineOf("</AgentHandlers>")}: <VideoProducer> gives a map`),
    ]);
  });

  test("on an open plain needs a radius", async () => {
    const noWalls = [['<DrawCuboid type="stone"', '<DrawCuboid type="air"']];
    await expect(edited(noWalls)).rejects.toThrow("lets the agent walk 128 blocks or more");
    const { world } = await edited(noWalls, { radius: 1 });
    expect(world.render()).toEqual([". . .", ". @ L", ". . ."]);
  });

  const block = (type, y) => drawn(`<DrawBlock type="${type}" x="0" y="${y}" z="0"/>`);
  test.each([
    [drawn('<DrawEntity\ntype="Pig"/>'), "<DrawEntity> cannot be honoured"],
    [handled("<RewardForCollectingItem/>"), "<RewardForCollectingItem> cannot be honoured"],
    [handled("<AgentQuitFromCatchingMob/>"), "<AgentQuitFromCatchingMob> cannot be honoured"],
    [before("</Mission>", "<AgentSection/>"), "<AgentSection> comes twice"],
    [block("lavva", 9), '<DrawBlock> names the unknown block "lavva"'],
    [block("water", 9), "<DrawBlock> puts water within reach at x=0 z=0"],
    [block("ladder", 10), "<DrawBlock> puts ladder within reach"],
    [['reward="-1"', 'reward="1,5"'], '<RewardForSendingCommand> has reward="1,5"'],
    [['reward="-1"', 'rewrad="-1"'], '<RewardForSendingCommand> has the attribute "rewrad"'],
    [['reward="-1"', 'dimension="1"'], "<RewardForSendingCommand> pays in a dimension"],
    [["movewest", "attack"], "<command> allows attack"],
    [['x="0.5"', 'x="1.5"'], "<Placement> puts the agent in lava"],
    [["</About>", "</Abut>"], "the XML is damaged"],
  ])("is refused, with the line, after the edit %j", async (edit, message) => {
    await expect(edited([edit])).rejects.toThrow(`line ${lineOf(edit[0])}: ${message}`);
  });

  test("is refused for a second level, or for continuous movement alone", async () => {
    await expect(edited([block("air", 9)])).rejects.toThrow("drop to stone at x=0 z=0");
    await expect(edited([[MOVEMENT, "<ContinuousMovementCommands/>"]])).rejects.toThrow(
      "<ContinuousMovementCommands> cannot be honoured",
    );
  });
});
