// One entry of a TransformProcess's actionList.

import * as z from "zod";
import { FILTERS, fromSequences, sortedRank, toSequences } from "./across-rows.js";
import { CATEGORY_TRANSFORMS } from "./category-transforms.js";
import { COLUMN_TRANSFORMS } from "./column-transforms.js";
import { NUMBER_TRANSFORMS } from "./number-transforms.js";
import { javaObject, Refusal, readFields, type Translators } from "./objects.js";
import type { Plan } from "./plan.js";
import { reduceByKeys } from "./reducer.js";
import { SEQUENCE_TRANSFORMS, SPLITS } from "./sequences.js";
import { TEXT_TRANSFORMS } from "./text-transforms.js";
import { TIME_TRANSFORMS } from "./time-transforms.js";
import { reduceByWindow } from "./windows.js";

const ALONG_SEQUENCES = { ...SEQUENCE_TRANSFORMS, ReduceSequenceByWindowTransform: reduceByWindow };

/** By the key under which an action holds its object. */
const FAMILIES = new Map<string, Translators<Plan>>([
  [
    "transform",
    {
      ...COLUMN_TRANSFORMS,
      ...CATEGORY_TRANSFORMS,
      ...NUMBER_TRANSFORMS,
      ...TEXT_TRANSFORMS,
      ...TIME_TRANSFORMS,
      ...ALONG_SEQUENCES,
    },
  ],
  ["filter", FILTERS],
  ["reducer", { Reducer: reduceByKeys }],
  ["sequenceSplit", SPLITS],
  ["calculateSortedRank", { CalculateSortedRank: sortedRank }],
  ["convertToSequence", { convertToSequence: toSequences }],
  ["convertFromSequence", { convertFromSequence: (_, plan) => fromSequences(plan) }],
]);

/** These are written without a class. */
const CONVERSIONS = ["convertToSequence", "convertFromSequence"];

export interface Action {
  readonly className: string;
  readonly isAcrossRows: boolean;
  readonly isFilter: boolean;
  /** Absent if it has no counterpart. */
  readonly translate: ((plan: Plan) => void) | undefined;
}

export function readAction(written: unknown): Action {
  const entries = Object.entries(readFields(z.record(z.string(), z.unknown()), written));
  const [only, ...others] = entries.filter(([, value]) => value !== null);
  if (only === undefined || others.length > 0) {
    throw new Refusal("an action must hold exactly one step", "datavec-malformed");
  }
  const [key, value] = only;
  const { className, fields } = CONVERSIONS.includes(key)
    ? { className: key, fields: value }
    : javaObject(value);
  const translator = new Map(Object.entries(FAMILIES.get(key) ?? {})).get(className);
  return {
    className,
    isAcrossRows: key !== "transform" || Object.hasOwn(ALONG_SEQUENCES, className),
    isFilter: key === "filter",
    translate: translator && ((plan) => translator(fields, plan)),
  };
}
