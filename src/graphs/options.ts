import type * as z from "zod";
import { quote, UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { suggestName } from "../support/suggest.js";

/** Checks a method's options, and words the first fault for its caller. */
export function parseOptions<Schema extends z.ZodObject>(
  method: string,
  schema: Schema,
  given: unknown,
): z.output<Schema> {
  const parsed = schema.safeParse(given);
  if (parsed.success) {
    return parsed.data;
  }
  const issue = itemAt(parsed.error.issues, 0);
  const problem = { code: "bad-option", cause: parsed.error };
  if (issue.code === "unrecognized_keys") {
    const path = [...issue.path, itemAt(issue.keys, 0)].join(".");
    const hint =
      issue.path.length === 0
        ? suggestName(path, Object.keys(schema.shape))
        : "Correct its spelling, or remove it.";
    throw new UserError({ ...problem, message: `${method}: unknown option ${quote(path)}`, hint });
  }
  const place = issue.path.length === 0 ? "options" : `option ${issue.path.join(".")}`;
  throw new UserError({
    ...problem,
    message: `${method}: ${place}: ${issue.message}`,
    hint: String((issue.code === "custom" && issue.params?.hint) || "Correct the value."),
  });
}
