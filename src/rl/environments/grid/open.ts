import * as z from "zod";
import { UserError } from "../../../support/errors.js";
import type { Environment, Observation, Step } from "../environment.js";
import { type PictureSize, pictureView, stateView, textView } from "./views.js";
import { Walk } from "./walk.js";
import type { World } from "./world.js";

const DEFAULT_CELL_SIZE = 4;

export const observationKind = z.enum(["state", "pixels"]);

export const cellSizeOption = z.int().min(2).max(32).optional();

interface ViewOptions {
  readonly observations: z.output<typeof observationKind>;
  readonly cellSize?: number | undefined;
  /** The picture's size, unless `cellSize` sets it. */
  readonly size?: PictureSize | undefined;
}

export function openWorld(world: World, options: ViewOptions): Environment {
  const walk = new Walk(world);
  const size = pictureSize(world, options);
  const view = size === undefined ? stateView(walk) : pictureView(walk, size);
  const names = world.moves.map(({ name }) => name);
  return {
    observations: view.space,
    actions: { kind: "discrete", count: names.length, names },
    reset(seed): Observation {
      walk.restart(seed);
      return view.observe();
    },
    step(action): Step {
      const { reward, terminated, truncated } = walk.step(action as number);
      return { observation: view.observe(), reward, terminated, truncated };
    },
    render: () => textView(walk),
    close: () => undefined,
  };
}

function pictureSize(world: World, options: ViewOptions): PictureSize | undefined {
  const { observations, cellSize, size } = options;
  if (observations === "state") {
    if (cellSize !== undefined) {
      throw new UserError({
        code: "dead-key",
        message: "the environment's cellSize has no effect, because its observations are its state",
        hint: "Remove it, or add `observations: pixels`.",
      });
    }
    return undefined;
  }
  if (size !== undefined && cellSize === undefined) {
    if (size.height < 2 * world.height || size.width < 2 * world.width) {
      throw new UserError({
        code: "picture-too-small",
        message: `a picture of ${size.width} x ${size.height} cannot show ${world.width} x ${world.height} cells`,
        hint: "Give each cell at least 2 pixels a side, or set the environment's cellSize.",
      });
    }
    return size;
  }
  const side = cellSize ?? DEFAULT_CELL_SIZE;
  return { height: world.height * side, width: world.width * side };
}
