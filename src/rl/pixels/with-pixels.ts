import type {
  Action,
  Environment,
  Eventually,
  Observation,
  Step,
} from "../environments/environment.js";
import { FrameProcessor, FrameStack } from "./frames.js";
import type { PixelOptions } from "./options.js";

/**
 * The environment as the agent sees it, which answers at once if the inner one does. If the options
 * do not fit, this throws, and the caller still has to close the inner one.
 */
export function withPixels(inner: Environment, options: PixelOptions | undefined): Environment {
  if (options === undefined) {
    return inner;
  }
  const { skip, stack: frames } = options;
  const processor = new FrameProcessor(inner.observations, options);
  const stack = new FrameStack(processor.shape, frames);
  const { height, width, channels } = processor.shape;

  const begin = (frame: Observation): Observation =>
    stack.fill(processor.process(frame as Uint8Array));

  function repeat(action: Action, taken: number, earned: number): Eventually<Step> {
    const next = (step: Step): Eventually<Step> => {
      const { terminated, truncated } = step;
      const reward = earned + step.reward;
      if (taken + 1 < skip && !terminated && !truncated) {
        return repeat(action, taken + 1, reward);
      }
      const observation = stack.push(processor.process(step.observation as Uint8Array));
      return { observation, reward, terminated, truncated };
    };
    const step = inner.step(action);
    return step instanceof Promise ? step.then(next) : next(step);
  }

  return {
    observations: { shape: [height, width, channels * frames], dtype: "uint8", frames },
    actions: inner.actions,
    reset(seed): Eventually<Observation> {
      const frame = inner.reset(seed);
      return frame instanceof Promise ? frame.then(begin) : begin(frame);
    },
    step: (action) => repeat(action, 0, 0),
    ...(inner.render && { render: inner.render.bind(inner) }),
    close: () => inner.close(),
  };
}
