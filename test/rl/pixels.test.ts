import { describe, expect, test } from "vitest";
import { FrameProcessor, pixelOptions, withPixels } from "../../src/rl/pixels/index.js";

/** Two pixels of two channels, which tell the time. It pays the time, and ends at 5. */
function clock(answer) {
  let time = 0;
  const frame = new Uint8Array(4);
  const show = () => {
    frame.set([time, 10 + time, 20 + time, 30 + time]);
    return frame;
  };
  return {
    observations: { shape: [1, 2, 2], dtype: "uint8" },
    actions: { kind: "discrete", count: 1 },
    reset() {
      time = 0;
      return answer(show());
    },
    step() {
      time += 1;
      const terminated = time === 5;
      return answer({ observation: show(), reward: time, terminated, truncated: false });
    },
    close: () => undefined,
  };
}

function processed(shape, frame, options) {
  const processor = new FrameProcessor({ shape, dtype: "uint8" }, pixelOptions.parse(options));
  return [...processor.process(Uint8Array.from(frame))];
}

describe("pixels", () => {
  test.each([
    ["at once", (value) => value],
    ["later", (value) => Promise.resolve(value)],
  ])("skips and stacks the frames of an environment that answers %s", async (_, answer) => {
    const world = withPixels(clock(answer), pixelOptions.parse({ skip: 3, stack: 2 }));
    const first = [0, 10, 0, 10, 20, 30, 20, 30];
    expect(world.observations).toEqual({ shape: [1, 2, 4], dtype: "uint8", frames: 2 });
    expect([...(await world.reset(1))]).toEqual(first);

    const full = await world.step(0);
    expect(full).toMatchObject({ reward: 1 + 2 + 3, terminated: false });
    expect([...full.observation]).toEqual([0, 10, 3, 13, 20, 30, 23, 33]);
    const short = await world.step(0);
    expect(short).toMatchObject({ reward: 4 + 5, terminated: true });
    expect([...short.observation]).toEqual([3, 13, 5, 15, 23, 33, 25, 35]);
    expect([...(await world.reset(2))]).toEqual(first);
  });

  test("crops before it rescales", () => {
    const frame = [0, 0, 0, 0, 10, 20, 0, 30, 40];
    const crop = { top: 1, left: 1 };
    expect(processed([3, 3], frame, { crop })).toEqual([10, 20, 30, 40]);
    expect(processed([3, 3], frame, { crop, size: 1 })).toEqual([25]);
  });

  test("weighs red, green and blue as BT.601 does", () => {
    const primaries = [255, 0, 0, 0, 255, 0, 0, 0, 255];
    expect(processed([1, 3, 3], primaries, { grey: true })).toEqual([76, 150, 29]);
  });

  test.each([
    [[4], {}, "pixels needs bytes as [height, width, channels]"],
    [[2, 2, 1], { grey: true }, "needs frames of 3 channels"],
    [[2, 2, 1], { crop: { left: 1, width: 2 } }, "reaches outside the frame"],
    [[2, 2, 1], { crop: { top: 2 } }, "reaches outside the frame"],
  ])("refuses the shape %j with %j", (shape, options, message) => {
    expect(() => processed(shape, [0, 0, 0, 0], options)).toThrow(message);
  });
});
