import { describe, expect, test } from "vitest";
import { openWorld, play, rewardsOf } from "./worlds.js";

const open = async (options) => (await openWorld("gridWorld", options)).world;

describe("gridWorld", () => {
  test("walls and edges stop the agent, and a goal ends the episode", async () => {
    const world = await open({ map: "S#G\n..." });
    const steps = play(world, ["right", "up", "left", "down", "right", "right", "up"]);
    expect(rewardsOf(steps)).toEqual([-1, -1, -1, -1, -1, -1, 99]);
    expect(steps.findIndex(({ terminated }) => terminated)).toBe(6);
    expect(world.observations.names).toEqual(["row0", "row1", "column0", "column1", "column2"]);
    expect([...steps[4].observation]).toEqual([0, 1, 0, 1, 0]);
    expect(world.render()).toEqual(["S # @", ". . ."]);
  });

  test("the time limit cuts an episode, but a true end on the last step is no cut", async () => {
    const world = await open({ map: "S.L", timeLimit: 2 });
    expect(play(world, ["up", "up"])[1]).toMatchObject({ terminated: false, truncated: true });
    const fall = { reward: -101, terminated: true, truncated: false };
    expect(play(world, ["right", "right"])[1]).toMatchObject(fall);
  });

  test("a cell that pays once shows as taken, and pays again in the next episode", async () => {
    const legend = { c: { reward: 5, once: true }, "~": { reward: -2 } };
    const world = await open({ map: "Sc~", legend, stepReward: 0 });
    for (const seed of [1, 2]) {
      const steps = play(world, ["up", "right", "right", "right", "left"], seed);
      expect(rewardsOf(steps)).toEqual([0, 5, -2, -2, 0]);
      expect(steps.map(({ observation }) => observation.at(-1))).toEqual([0, 1, 1, 1, 1]);
    }
  });

  test("the seed picks among the starts", async () => {
    const world = await open({ map: "S.S" });
    const starts = () => Array.from({ length: 16 }, (_, seed) => world.reset(seed).join(""));
    expect(new Set(starts())).toEqual(new Set(["1100", "1001"]));
    expect(starts()).toEqual(starts());
  });

  test("a picture shows each cell's colour, and the agent in white", async () => {
    const legend = { S: { colour: "#010203" } };
    const world = await open({ map: "S.", legend, observations: "pixels", cellSize: 2 });
    const row = [1, 2, 3, 1, 2, 3, ...Array(6).fill(255)];
    expect(world.observations).toEqual({ shape: [2, 4, 3], dtype: "uint8" });
    expect([...play(world, ["right"])[0].observation]).toEqual([...row, ...row]);
  });

  test.each([
    [{ map: "S..\n\n.." }, "line 3: this row has 2 cells, and the first has 3"],
    [{ map: "S.\n.\u001b" }, 'line 2: "\\u001b" is not in the legend'],
    [{ map: "..G" }, "has no start"],
    [{ map: "" }, "has no start"],
    [{ map: "S#", legend: { "#": { reward: 1 } } }, "is a wall"],
    [{ map: "S.", legend: { x: { reward: 1 } } }, "not on the map"],
    [{ map: "S.", cellSize: 3 }, "cellSize has no effect"],
    [{ file: "absent.txt" }, "absent.txt: no such file"],
    [{}, "either `map` or `file`"],
  ])("refuses %j", async (options, message) => {
    await expect(open(options)).rejects.toThrow(message);
  });
});
