// DataVec's steps along sequences.

import * as z from "zod";
import { writeName } from "../../data/expressions/write.js";
import { replaceWhere } from "./column-transforms.js";
import { Refusal, type Translators, translatorFor, valueOfWritable } from "./objects.js";
import { action, type Plan } from "./plan.js";
import { finishOutput, planOutput } from "./reducer.js";
import { millisecondsOf, timeUnit } from "./time-transforms.js";

export const SPLITS: Translators<Plan> = {
  SequenceSplitTimeSeparation: action(
    { timeColumn: z.string(), timeQuantity: z.int().positive(), timeUnit },
    (given, plan) => {
      const { by, step } = plan.inSequences();
      const time = plan.settle(given.timeColumn).name;
      const gap = millisecondsOf(given.timeQuantity, given.timeUnit);
      const piece = plan.unusedName("piece");
      plan.emit("splitSequence", { by, time, gap, as: piece, step });
      plan.emit("removeColumns", [by]);
      plan.emit("renameColumns", { [piece]: by });
    },
  ),
};

/** The lengths that stay, by the comparison that drops the others. */
const KEPT_LENGTHS = {
  LessThan: (length: number) => ({ minLength: length }),
  LessOrEqual: (length: number) => ({ minLength: length + 1 }),
  GreaterThan: (length: number) => ({ maxLength: length }),
  GreaterOrEqual: (length: number) => ({ maxLength: Math.max(length - 1, 0) }),
  Equal: (length: number) => ({ exceptLengths: [length] }),
  NotEqual: (length: number) => ({ minLength: length, maxLength: length }),
};

export const filterByLength = translatorFor<Plan>()(
  { op: z.string(), length: z.int().nonnegative().nullish() },
  ({ op, length }, plan) => {
    const kept = new Map(Object.entries(KEPT_LENGTHS)).get(op);
    if (kept === undefined || typeof length !== "number") {
      throw new Refusal(`a SequenceLengthCondition with ${op} has no counterpart`);
    }
    plan.emit("filterSequences", { by: plan.inSequences().by, ...kept(length) });
  },
);

const movingWindow = action(
  {
    columnName: z.string(),
    newColumnName: z.string(),
    lookback: z.int().positive(),
    op: z.string(),
    edgeCaseHandling: z.enum(["Default", "SpecifiedValue"]),
    edgeCaseValue: z.unknown().optional(),
  },
  (given, plan) => {
    const { by, step } = plan.inSequences();
    const ownNames = plan.names;
    const source = plan.settle(given.columnName);
    plan.append(given.newColumnName, (name) => {
      const output = planOutput(plan, source, given.op, name);
      plan.emit("movingWindow", { by, size: given.lookback, reduce: [output.options] });
      plan.remove(plan.names.filter((helper) => !ownNames.includes(helper)));
      plan.record(output.column);
      finishOutput(plan, output);
    });
    if (given.edgeCaseHandling === "SpecifiedValue") {
      const where = `${writeName(step)} < ${given.lookback - 1}`;
      replaceWhere(plan, given.newColumnName, where, [valueOfWritable(given.edgeCaseValue)]);
    }
  },
);

const offset = action(
  {
    columnsToOffset: z.array(z.string()).min(1),
    offsetAmount: z.int(),
    operationType: z.enum(["InPlace", "NewColumn"]),
    edgeHandling: z.enum(["TrimSequence", "SpecifiedValue"]),
    edgeCaseValue: z.unknown().optional(),
  },
  (given, plan) => {
    const { by, step } = plan.inSequences();
    const originals = given.columnsToOffset.map((name) => plan.column(name).name);
    const copies = new Map(
      originals.map((name) => [name, `sequenceOffset(${given.offsetAmount},${name})`]),
    );
    const isInPlace = given.operationType === "InPlace";
    if (!isInPlace) {
      plan.duplicate(copies);
    }
    const columns = isInPlace ? originals : [...copies.values()];
    const options = { by, columns, offset: given.offsetAmount, step };
    if (given.edgeHandling === "TrimSequence") {
      plan.emit("offsetSequence", { ...options, edge: "trim" });
      return;
    }
    // Moved along, a constant tells an edge from a value that was missing anyway.
    const inside = plan.unusedName("inside");
    plan.add({ name: inside, type: "integer" }, "1");
    plan.emit("offsetSequence", { ...options, columns: [...columns, inside] });
    for (const name of columns) {
      replaceWhere(plan, name, `isMissing(${inside})`, [valueOfWritable(given.edgeCaseValue)]);
    }
    plan.remove([inside]);
  },
);

export const SEQUENCE_TRANSFORMS: Translators<Plan> = {
  SequenceMovingWindowReduceTransform: movingWindow,
  SequenceOffsetTransform: offset,
};
