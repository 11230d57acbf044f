// Refuses the keys of `data.sequence` that would have no effect.

import { ConfigError } from "../../support/errors.js";
import { hasLabelsPerStep, keyColumnsOf, type StoredLayout } from "./options.js";

/** `labelsPath` says whether the config has one. */
export function checkLayout(options: StoredLayout, labelsPath: boolean): void {
  const { layout, labels, targets } = options;
  const { on, rewrite, folder, column, align } = labels;
  const isTable = layout === "steps" || layout === "rows";
  const hasFiles = on === undefined && (labelsPath || rewrite !== undefined);
  const origins = [labelsPath, rewrite, folder, column].filter(Boolean).length;
  const areOfSeries = on !== undefined || folder === true || layout === "rows" || layout === "ts";
  const placing = [...keyColumnsOf(options), options.orderBy ?? [], options.static ?? []].flat();
  const rules: [isBroken: unknown, key: string, message: string][] = [
    [options.by && !isTable, "by", `layout ${layout} names its series itself`],
    [
      options.orderBy && (layout === "rows" || layout === "ts"),
      "orderBy",
      `layout ${layout} gives the order itself`,
    ],
    [options.static && layout === "ts" && !on, "static", "a .ts file has no static columns"],
    [options.format && layout === "ts", "layout", "layout ts takes no data.format"],
    [origins > 1, "labels", "labels come from one of path, rewrite, folder and column"],
    [on && !labelsPath, "labels.on", "it needs the table's labels.path"],
    [on && keyColumnsOf(options).length > 1, "labels.on", "it joins on one key column only"],
    [hasFiles && layout !== "files", "labels", "label files need layout files, and a table `on`"],
    [folder && layout !== "files", "labels.folder", "it needs layout files"],
    [column && layout !== "rows", "labels.column", "it needs layout rows"],
    [labels.format && !hasFiles && !on, "labels.format", "no label file or table is read"],
    [align && !hasFiles, "labels.align", "it places the labels of label files only"],
    [align && labels.per === "series", "labels.align", "a label per series has no place"],
    [hasLabelsPerStep(options) && areOfSeries, "labels.per", "these labels are of whole series"],
    [
      targets.length > 1 && (folder || column || (layout === "ts" && !on)),
      "labels",
      "there is one label here, and the config has several targets",
    ],
    [
      new Set([...placing, ...targets]).size < placing.length + targets.length,
      "by",
      "a column can be only one of by, orderBy, static and target",
    ],
  ];
  const [, key, message] = rules.find(([isBroken]) => isBroken) ?? [];
  if (key !== undefined) {
    throw new ConfigError({
      code: "dead-key",
      path: ["data", "sequence", ...key.split(".")],
      message: `data.sequence.${key} does not fit: ${message}`,
      hint: "Remove or correct it.",
    });
  }
}
