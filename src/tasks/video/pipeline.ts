import * as z from "zod";
import type { DataLog } from "../../data/log.js";
import { loadVersioned } from "../../data/stored.js";
import { clipFiles, clipOpener } from "../../data/video/clips.js";
import { type FrameSelection, frameSelection } from "../../data/video/options.js";
import { ImagePipeline, type Medium } from "../images/pipeline.js";
import { type StoredImagePipeline, storedImagePipeline } from "../images/stored.js";
import type { ExampleStream, FittedPipeline, Wanted } from "../kinds/kind.js";
import { refuseReadingKeys } from "../kinds/reading-keys.js";
import type { DataSource } from "../model.js";

const VIDEO_PIPELINE_VERSION = 1;

const storedVideoPipeline = z.strictObject({
  version: z.literal(VIDEO_PIPELINE_VERSION),
  kind: z.literal("video"),
  frames: frameSelection,
  /** The labels, and what each frame is made into. */
  images: storedImagePipeline,
});

export function openPipeline(json: unknown, file: string): VideoPipeline {
  const format = { schema: storedVideoPipeline, version: VIDEO_PIPELINE_VERSION };
  return loadVersioned(
    format,
    json,
    file,
    ({ frames, images }) => new VideoPipeline(frames, images),
  );
}

/** Reads clips for a model. */
export class VideoPipeline implements FittedPipeline {
  readonly stored: z.infer<typeof storedVideoPipeline>;
  readonly ofFrames: ImagePipeline;
  readonly inputShapes: FittedPipeline["inputShapes"];
  readonly targets: FittedPipeline["targets"];
  readonly outline: FittedPipeline["outline"];
  readonly intake: FittedPipeline["intake"];
  readonly leadingColumns: readonly string[];
  readonly batchSize: number;

  constructor(frames: FrameSelection, images: StoredImagePipeline) {
    this.stored = { version: VIDEO_PIPELINE_VERSION, kind: "video", frames, images };
    const medium: Medium = {
      noun: "clip",
      open: clipOpener(frames),
      files: (ids, options) => clipFiles(ids, frames, options),
      frames: frames.count,
    };
    this.ofFrames = new ImagePipeline(images, medium);
    this.inputShapes = this.ofFrames.inputShapes;
    this.targets = this.ofFrames.targets;
    this.outline = this.ofFrames.outline;
    this.intake = this.ofFrames.intake;
    this.leadingColumns = this.ofFrames.leadingColumns;
    this.batchSize = this.ofFrames.batchSize;
  }

  async read(source: DataSource, wanted: Wanted, log: DataLog): Promise<ExampleStream> {
    refuseReadingKeys(source.reading, ["data.pattern"]);
    return this.ofFrames.read(source, wanted, log);
  }
}
