import * as z from "zod";

/** By the expanding step, which stays the same in the copy that `describe` makes. */
const shortFormsByStep = new WeakMap<z.core.$ZodType, z.ZodType>();

/**
 * A value that may also be written in a short form, which `expand` turns into the long one.
 * `shortForms` checks nothing: it tells editors what else to accept.
 */
export function withShortForms<Long extends z.ZodType>(
  longForm: Long,
  shortForms: z.ZodType,
  expand: (given: unknown) => unknown,
): z.ZodPreprocess<Long> {
  const schema = z.preprocess(expand, longForm);
  shortFormsByStep.set(schema.in, shortForms);
  return schema;
}

export function shortFormsOf(schema: z.core.$ZodType): z.ZodType | undefined {
  return schema instanceof z.ZodPipe ? shortFormsByStep.get(schema.in) : undefined;
}
