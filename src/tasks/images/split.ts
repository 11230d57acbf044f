import { splitRows } from "../../data/splits/index.js";
import { ConfigError, type ConfigPath } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { defaultValidationShare } from "../kinds/defaults.js";
import type { PlanContext } from "../plan.js";
import type { ImageDataOptions } from "./options.js";
import { capPerClass } from "./sampling.js";

export interface ImageSplit {
  /** With both shares filled in. */
  readonly shares: ImageDataOptions["data"]["split"];
  readonly train: Int32Array;
  readonly validation: Int32Array;
  readonly test: Int32Array;
  /** The training images beyond `data.maxPerClass`. */
  readonly dropped: number;
}

interface Images {
  readonly count: number;
  /** Numbers their classes, if they have any. */
  readonly classOf: Int32Array | undefined;
  /** What messages call one of them. */
  readonly noun: string;
}

export function splitImages(
  options: ImageDataOptions,
  { count, classOf, noun }: Images,
  context: PlanContext,
): ImageSplit {
  const { split, maxPerClass } = options.data;
  const { seed, scoreOn, hasFolds } = context;
  const test = split.test ?? 0;
  const validation = split.validation ?? defaultValidationShare(options, count, context);
  refuseIdleKeys(options.data, { classOf, noun }, test + validation > 0 || hasFolds === true);
  const strata = split.stratify === false ? undefined : classOf;
  const parts = splitRows({ rowCount: count, test, validation, seed, strata, scoreOn });
  let { train } = parts;
  if (maxPerClass !== undefined && classOf !== undefined) {
    const classes = train.map((image) => itemAt(classOf, image));
    train = capPerClass(classes, maxPerClass, seed).map((kept) => itemAt(parts.train, kept));
  }
  const shares = { ...split, test, validation };
  return { ...parts, train, shares, dropped: parts.train.length - train.length };
}

function refuseIdleKeys(
  { split, test, maxPerClass, balance }: ImageDataOptions["data"],
  { classOf, noun }: Omit<Images, "count">,
  holdsOut: boolean,
): void {
  const refuse = (key: ConfigPath, value: unknown, reason: string): void => {
    if (value !== undefined) {
      const path = ["data", ...key];
      const message = `${path.join(".")} has no effect, because ${reason}`;
      throw new ConfigError({ code: "dead-key", path, message, hint: "Remove it." });
    }
  };
  if (split.test) {
    refuse(["split", "test"], test, `data.test names the test ${noun}s`);
  }
  if (!holdsOut) {
    refuse(["split", "stratify"], split.stratify, `no ${noun}s are held out`);
  }
  if (classOf === undefined) {
    const reason = "no classes are learned";
    refuse(["split", "stratify"], split.stratify, reason);
    refuse(["maxPerClass"], maxPerClass, reason);
    refuse(["balance"], balance, reason);
  }
}
