import * as z from "zod";
import { labelThresholdOptions, probabilityOptions } from "../../decisions/options.js";
import { itemAt } from "../../support/lists.js";
import { defineSupervisedTask } from "../supervised/task.js";
import { joinLabelColumns } from "./columns.js";
import { labelHead } from "./head.js";

const NAME = "multiLabel";

const options = z.strictObject({
  labelSeparator: z
    .string()
    .min(1)
    .optional()
    .describe("What stands between labels. Defaults to the first of `;`, `|` and `,` in the data."),
  ...probabilityOptions.shape,
  ...labelThresholdOptions.shape,
});

export const multiLabel = Object.assign(
  defineSupervisedTask({
    name: NAME,
    description:
      "Predicts any number of labels, from one column that lists them or from a yes-or-no column for each.",
    options,
    takesTargets: "any",

    kindsAskedFor(targets, { labelSeparator: separator }) {
      const kind = targets.length > 1 ? "classes" : "labelSets";
      return targets.map(() => ({ kind, path: ["task"], separator }));
    },

    suits: (targets) =>
      targets.length > 0 &&
      targets.every(({ kind }) => kind === (targets.length > 1 ? "classes" : "labelSets")),

    heads(targets, given, decisions) {
      const source =
        targets.length > 1
          ? joinLabelColumns(targets, given.labelSeparator)
          : { target: itemAt(targets, 0) };
      const decision = decisions?.[0] ?? {};
      return [{ ...labelHead(source.target, given, decision), ...source, task: NAME, decision }];
    },

    resolvedOptions: (heads) => itemAt(heads, 0).options,
  }),
  { options, targetKind: "labelSets" as const },
);
