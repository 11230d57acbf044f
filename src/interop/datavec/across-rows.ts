// DataVec's filters, sequence conversions and ranks.

import * as z from "zod";
import { invalidity, translateCondition } from "./conditions.js";
import {
  javaObject,
  Refusal,
  type Translators,
  translateObject,
  translatorFor,
} from "./objects.js";
import { action, type Plan } from "./plan.js";
import { filterByLength } from "./sequences.js";

function refuseSequences(plan: Plan): void {
  if (plan.sequences !== undefined) {
    throw new Refusal("on whole sequences it has no counterpart");
  }
}

// DataVec's filters say which rows go, and Lathe's which stay.
export const FILTERS: Translators<Plan> = {
  ConditionFilter: action({ condition: z.unknown() }, (given, plan) => {
    const { className, fields } = javaObject(given.condition);
    if (className === "SequenceLengthCondition") {
      filterByLength(fields, plan);
      return;
    }
    refuseSequences(plan);
    plan.emit("filter", `not ${translateCondition(given.condition, plan)}`);
  }),
  FilterInvalidValues: action(
    { filterAnyInvalid: z.boolean(), columnsToFilterIfInvalid: z.array(z.string()).nullish() },
    ({ filterAnyInvalid, columnsToFilterIfInvalid }, plan) => {
      refuseSequences(plan);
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
    refuseSequences(plan);
    if (given.singleStepSequencesMode || !given.keyColumns?.length) {
      throw new Refusal("sequences without keyColumns have no counterpart");
    }
    const by = given.keyColumns.map((name) => plan.settle(name).name);
    const ownNames = plan.names;
    const orderBy = translateObject(COMPARATORS, given.comparator, plan);
    const [sequence, step] = [plan.unusedName("sequence"), plan.unusedName("step")];
    plan.sequences = { by: sequence, step };
    plan.emit("toSequence", { by, orderBy, step, sequence });
    plan.remove(plan.names.filter((name) => !ownNames.includes(name)));
  },
);

/** The rows are in order already, and the keys may be gone, so only the numbers go. */
export function fromSequences(plan: Plan): void {
  if (plan.sequences === undefined) {
    throw new Refusal("the rows are no sequences by then", "datavec-malformed");
  }
  plan.emit("removeColumns", [plan.sequences.by, plan.sequences.step]);
  plan.sequences = undefined;
}

const NATURAL_ORDERS = Object.fromEntries(
  ["Int", "Long", "Double", "Float", "Text"].map((type) => [
    `${type}WritableComparator`,
    () => null,
  ]),
);

/** DataVec saves a rank on a column that reducers have since renamed, as in `takefirst(name)`. */
function afterReductions(name: string, plan: Plan): string {
  const isFromIt = (reduced: string): boolean => {
    const inner = /^[a-z]+\((.*)\)$/s.exec(reduced)?.[1];
    return inner !== undefined && (inner === name || isFromIt(inner));
  };
  const [only = name, ...others] = plan.names.filter(isFromIt);
  return plan.names.includes(name) || others.length > 0 ? name : only;
}

export const sortedRank = action(
  {
    newColumnName: z.string(),
    sortOnColumn: z.string(),
    comparator: z.unknown(),
    ascending: z.boolean(),
  },
  (given, plan) => {
    refuseSequences(plan);
    translateObject(NATURAL_ORDERS, given.comparator, null);
    const column = plan.settle(afterReductions(given.sortOnColumn, plan)).name;
    const orderBy = { column, descending: !given.ascending };
    plan.append(given.newColumnName, (name) => {
      plan.emit("rank", { orderBy, as: name });
      plan.record({ name, type: "long", min: 0 });
    });
  },
);
