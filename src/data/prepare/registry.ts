import { Registry } from "../../support/registry.js";
import { transforms } from "../transforms/index.js";
import { asPrepareStep } from "./row-wise.js";
import type { PrepareStep } from "./step.js";
import { deduplicate } from "./steps/deduplicate.js";
import { dropInvalid } from "./steps/drop-invalid.js";
import { dropMissing } from "./steps/drop-missing.js";
import { filter } from "./steps/filter.js";
import { filterSequences } from "./steps/filter-sequences.js";
import { group } from "./steps/group.js";
import { join } from "./steps/join.js";
import { movingWindow } from "./steps/moving-window.js";
import { offsetSequence } from "./steps/offset-sequence.js";
import { rank } from "./steps/rank.js";
import { reduceWindows } from "./steps/reduce-windows.js";
import { fromSequence, toSequence } from "./steps/sequences.js";
import { sort } from "./steps/sort.js";
import { splitSequence } from "./steps/split-sequence.js";

export const stepsAcrossRows = new Registry<PrepareStep>("step across rows", [
  deduplicate,
  dropInvalid,
  dropMissing,
  filter,
  filterSequences,
  fromSequence,
  group,
  join,
  movingWindow,
  offsetSequence,
  rank,
  reduceWindows,
  sort,
  splitSequence,
  toSequence,
]);

/** All that `data.prepare` may name. */
export const prepareSteps = new Registry<PrepareStep>("prepare step", () => [
  ...stepsAcrossRows.entries,
  ...transforms.entries.map(asPrepareStep),
]);
