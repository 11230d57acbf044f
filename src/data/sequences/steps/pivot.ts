import * as z from "zod";
import { ConfigError, quote } from "../../../support/errors.js";
import { suggestName } from "../../../support/suggest.js";
import { isNumeric } from "../../schema/field.js";
import { textColumn } from "../../table.js";
import { aggregate, channelList } from "./options.js";
import { pivotSeries } from "./pivot-rows.js";
import { defineSeriesStep } from "./step.js";
import { requireFreeName } from "./typed.js";

const MOST_CHANNELS = 1000;

export const pivot = defineSeriesStep({
  name: "pivot",
  description: "Turns rows of (time, parameter, value) into a step per time and a channel each.",
  options: z
    .strictObject({
      names: z.string().min(1).describe("The column that names the parameter."),
      values: z.string().min(1).describe("The column of its values, which are numbers."),
      aggregate: aggregate
        .optional()
        .describe("Merges a parameter's values at one time. Without it, a repeat is a bad row."),
      static: channelList.optional().describe("Parameters that become static columns."),
      ignore: channelList.optional().describe("Parameters to leave out."),
    })
    .refine(({ names, values }) => names !== values, {
      error: "names and values must be different columns",
      path: ["values"],
    }),
  merges: true,

  columns: ({ names, values }) => [names, values],
  field(inferred, { names }) {
    if (inferred.name === names) {
      return inferred.type === "categorical" ? inferred : { name: names, type: "string" };
    }
    return isNumeric(inferred.type) ? inferred : { name: inferred.name, type: "double" };
  },
  find(series, { names }) {
    const parameters = [...new Set(textColumn(series.columns, names))];
    return parameters.filter((name) => name !== null).sort();
  },

  apply(series, options, context) {
    const { found, path } = context;
    const { static: statics = [], ignore = [] } = options;
    const absent = [...statics, ...ignore].find((name) => !found.includes(name));
    if (absent !== undefined) {
      const message = `no training row has the parameter ${quote(absent)}`;
      const hint = suggestName(absent, found);
      throw new ConfigError({ code: "unknown-column", path, message, hint });
    }
    if (found.length > MOST_CHANNELS) {
      throw new ConfigError({
        code: "too-many-columns",
        path,
        message: `${quote(options.names)} names ${found.length} parameters, and the limit is ${MOST_CHANNELS}`,
        hint: "Check that `names` and `values` are the right columns.",
      });
    }
    const carried = [...series.columns.keys()].filter((name) => !context.columns.includes(name));
    const channels = found.filter((name) => !statics.includes(name) && !ignore.includes(name));
    for (const name of [...channels, ...statics]) {
      requireFreeName([...carried, ...series.statics.names], name, context);
    }
    return pivotSeries(series, { ...options, channels, statics, ignore, carried }, context);
  },
});
