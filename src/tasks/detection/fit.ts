// What a detector learns from its training pictures before any weight.

import { type Anchor, fitAnchors } from "../../data/boxes/anchors.js";
import { Framing } from "../../data/boxes/framing.js";
import type { ImageLayout } from "../../data/images/types.js";
import { ConfigError, UserError } from "../../support/errors.js";
import { IMAGE_INPUT } from "../images/examples.js";
import { fitImageInput } from "../images/image-input.js";
import type { SceneOptions } from "./options.js";
import type { SceneBatch } from "./scenes.js";
import { SCENE_PIPELINE_VERSION, type StoredScenePipeline } from "./stored.js";

interface Fitting {
  readonly options: SceneOptions;
  readonly layout: ImageLayout;
  readonly usualNames: readonly string[] | undefined;
  /** The source as messages name it. */
  readonly file: string;
}

export function fitScenes(
  { scenes, inputs }: SceneBatch,
  { options, layout, usualNames, file }: Fitting,
): StoredScenePipeline {
  const objects = scenes.flatMap(({ boxes }) => boxes);
  if (objects.length === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file },
      message: "no training picture has a box",
      hint: "Annotate the objects that are to be found.",
    });
  }
  // Only Pascal VOC says whether an object is difficult.
  if (options.data.classes && objects.every(({ isDifficult }) => isDifficult !== undefined)) {
    throw new ConfigError({
      code: "dead-key",
      path: ["data", "classes"],
      message: "data.classes has no effect, because Pascal VOC files name their classes",
      hint: "Remove it.",
    });
  }
  const shapes = scenes.flatMap(({ size, boxes }) =>
    boxes.map((box): Anchor => {
      const { left, top, right, bottom } = new Framing(size, layout).toShares(box);
      return [right - left, bottom - top];
    }),
  );
  const { anchors, ...selection } = options.detection;
  const pixels = inputs[IMAGE_INPUT] as Uint8Array;
  return {
    version: SCENE_PIPELINE_VERSION,
    kind: "scenes",
    input: fitImageInput({ name: IMAGE_INPUT, layout, pixels }, options.normalizer),
    classes: sortClasses([...new Set(objects.map(({ label }) => label))]),
    givenNames: options.data.classes,
    usualNames,
    anchors: typeof anchors === "number" ? fitAnchors(shapes, anchors) : anchors,
    selection,
  };
}

function sortClasses(labels: readonly string[]): string[] {
  const areNumbers = labels.every((label) => /^\d+$/.test(label));
  return areNumbers ? labels.toSorted((first, second) => +first - +second) : labels.toSorted();
}
