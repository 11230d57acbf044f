// DataVec's filters, sequence conversions and ranks.

import * as z from "zod";
import { invalidity, translateCondition } from "./conditions.js";
import { Refusal, type Translators, translateObject, translatorFor } from "./objects.js";
import { action, type Plan } from "./plan.js";

// DataVec's filters say which rows go, and Lathe's which stay.
export const FILTERS: Translators<Plan> = {
  ConditionFilter: action({ condition: z.unknown() }, (given, plan) =>
    plan.emit("filter", `not ${translateCondition(given.condition, plan)}`),
  ),
  FilterInvalidValues: action(
    { filterAnyInvalid: z.boolean(), columnsToFilterIfInvalid: z.array(z.string()).nullish() },
    ({ filterAnyInvalid, columnsToFilterIfInvalid }, plan) => {
      const names = filterAnyInvalid ? plan.names : (columnsToFilterIfInvalid ?? []);
      const faults = names.map((name) => invalidity(name, plan));
      for (const fault of faults.filter((text) => text !== "false")) {
        plan.emit("filter", `not ${fault}`);
      }
    },
  ),
};

const comparator = translatorFor<Plan, { column: string; descending: boolean }>();

const COMPARATORS = {
  NumericalColumnComparator: comparator(
    { columnName: z.string(), ascending: z.boolean().default(true) },
    ({ columnName, ascending }, plan) => {
      return { column: plan.settle(columnName).name, descending: !ascending };
    },
  ),
  StringComparator: comparator({ columnName: z.string() }, ({ columnName }, plan) => {
    // The prefix keeps empty text, which sorts first, from being a missing value.
    const column = plan.unusedName("sortText");
    plan.add({ name: column, type: "string" }, `concat(":", ${plan.text(columnName)})`);
    return { column, descending: false };
  }),
};

export const toSequences = action(
  {
    singleStepSequencesMode: z.boolean().default(false),
    keyColumns: z.array(z.string()).nullish(),
    comparator: z.unknown(),
  },
  (given, plan) => {
    if (given.singleStepSequencesMode || !given.keyColumns?.length) {
      throw new Refusal("sequences without keyColumns have no counterpart");
    }
    const by = given.keyColumns.map((name) => plan.settle(name).name);
    const ownNames = plan.names;
    const orderBy = translateObject(COMPARATORS, given.comparator, plan);
    plan.stepColumn = plan.unusedName("step");
    plan.emit("toSequence", { by, orderBy, step: plan.stepColumn });
    plan.remove(plan.names.filter((name) => !ownNames.includes(name)));
  },
);

/** The rows are in order already, and the keys may be gone, so only the step numbers go. */
export function fromSequences(plan: Plan): void {
  if (plan.stepColumn === undefined) {
    throw new Refusal("the rows are no sequences by then", "datavec-malformed");
  }
  plan.emit("removeColumns", [plan.stepColumn]);
  plan.stepColumn = undefined;
}

const NATURAL_ORDERS = Object.fromEntries(
  ["Int", "Long", "Double", "Float", "Text"].map((type) => [
    `${type}WritableComparator`,
    () => null,
  ]),
);

/** A rank is the step number in one sequence of all the rows. */
export const sortedRank = action(
  {
    newColumnName: z.string(),
    sortOnColumn: z.string(),
    comparator: z.unknown(),
    ascending: z.boolean(),
  },
  (given, plan) => {
    translateObject(NATURAL_ORDERS, given.comparator, null);
    const orderBy = { column: plan.settle(given.sortOnColumn).name, descending: !given.ascending };
    const everyRow = plan.unusedName("everyRow");
    plan.refuseTaken(given.newColumnName);
    plan.add({ name: everyRow, type: "integer" }, "0");
    plan.emit("toSequence", { by: [everyRow], orderBy, step: given.newColumnName });
    plan.record({ name: given.newColumnName, type: "integer", min: 0 });
    plan.remove([everyRow]);
  },
);
