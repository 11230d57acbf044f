import * as z from "zod";

const shortFormsBySchema = new WeakMap<z.core.$ZodType, z.ZodType>();

/**
 * A value that may also be written in a short form, which `expand` turns into the long one.
 * `shortForms` checks nothing: it tells editors what else to accept.
 */
export function withShortForms<Long extends z.ZodType>(
  longForm: Long,
  shortForms: z.ZodType,
  expand: (given: unknown) => unknown,
): z.ZodPipe<z.ZodTransform<unknown, unknown>, Long> {
  const schema = z.preprocess(expand, longForm);
  shortFormsBySchema.set(schema, shortForms);
  return schema;
}

export function shortFormsOf(schema: z.core.$ZodType): z.ZodType | undefined {
  return shortFormsBySchema.get(schema);
}
