import type { DataLog } from "../../data/log.js";
import { clipOpener } from "../../data/video/clips.js";
import { VIDEO_FORMAT } from "../../data/video/options.js";
import { type NetworkOptions, networkOptions } from "../../nn/network.js";
import { ConfigError } from "../../support/errors.js";
import { convolutionalLayers } from "../images/default-network.js";
import { networkInput } from "../images/image-input.js";
import { LABEL } from "../images/labels.js";
import { loadImages } from "../images/loader.js";
import type { StoredImageInput } from "../images/stored.js";
import type { DataLoader, TargetRequest, TrainingData } from "../kinds/kind.js";
import type { Plan, PlanContext } from "../plan.js";
import { type VideoOptions, videoOptions } from "./options.js";
import { openPipeline, VideoPipeline } from "./pipeline.js";

export const videoLoader: DataLoader<VideoOptions> = {
  options: videoOptions,
  targetNames: () => [LABEL],
  load,
};

async function load(
  { frames, data: { format: _format, ...source }, ...others }: VideoOptions,
  asked: TargetRequest,
  context: PlanContext,
  log: DataLog,
): Promise<TrainingData> {
  if (asked.targets.length === 0 || asked.kinds?.[0]?.kind === "labels") {
    throw new ConfigError({
      code: "wrong-task",
      path: ["task"],
      message: "from video, Lathe learns a label for each clip, and nothing else",
      hint: "Use classification or regression, or save the frames as pictures.",
    });
  }
  const base = context.base && openPipeline(context.base.pipeline, context.base.file);
  const { start, count, rate, ...image } = frames;
  const selection = { start, count, rate };
  const reading = { ...context, fitted: base?.ofFrames, open: clipOpener(selection) };
  const data = await loadImages({ ...others, data: source, image }, asked, reading, log);
  const { input } = data.pipeline.stored;
  const withFrames = ({ image: layout, ...keys }: Plan["config"]): Plan["config"] => ({
    ...keys,
    data: { format: VIDEO_FORMAT, ...(keys.data as object) },
    frames: { ...selection, ...(layout as object) },
  });
  return {
    ...data,
    pipeline: new VideoPipeline(selection, data.pipeline.stored),
    networkInputs: { [input.name]: { ...networkInput(input), sequence: {} } },
    defaultNetwork: () => defaultNetwork(input),
    resolveConfig(taskOptions): Pick<Plan, "config" | "storedConfig"> {
      const { config, storedConfig } = data.resolveConfig(taskOptions);
      return { config: withFrames(config), storedConfig: withFrames(storedConfig) };
    },
  };
}

/** The default network for images on each frame, and then a recurrent layer across them. */
function defaultNetwork(input: StoredImageInput): NetworkOptions {
  const eachFrame = { timeDistributed: { layers: convolutionalLayers(input) } };
  return networkOptions.parse({ layers: [eachFrame, { lstm: { units: 64, output: "last" } }] });
}
