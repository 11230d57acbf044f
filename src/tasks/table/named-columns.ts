import { REMAINING } from "../../data/inputs/options.js";
import { columnsNamedBy } from "../../data/steps.js";
import { transforms } from "../../data/transforms/index.js";
import type { TableOptions } from "./options.js";

/** The columns that a config names, so that a header in another case can be matched to them. */
export async function namedColumns(options: Partial<TableOptions>): Promise<string[]> {
  const { data, schema = {}, target = [], inputs = {}, normalizers = {} } = options;
  const { group = [], time = [] } = data?.split ?? {};
  const names = [target, data?.weights ?? [], group, time].flat();
  names.push(...Object.keys(schema), ...Object.keys(normalizers));
  for (const [index, choice] of (options.transforms ?? []).entries()) {
    const step = transforms.resolve(choice);
    await step.entry.load?.();
    names.push(...columnsNamedBy(step, ["transforms", index, step.entry.name]));
  }
  const claimed = Object.values(inputs).flatMap(({ columns }) =>
    columns === REMAINING ? [] : columns,
  );
  return [...names, ...claimed];
}
