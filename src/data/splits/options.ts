import * as z from "zod";

const share = z.number().min(0).lt(1);

export const splitOptions = z.strictObject({
  test: share.optional().describe("The share of rows held out for the final report. Default 0."),
  validation: share
    .optional()
    .describe("The share of rows that training watches but does not learn from."),
  stratify: z
    .boolean()
    .optional()
    .describe("Whether a random split keeps each class's share in every part. Default true."),
  group: z.string().optional().describe("A column. Rows that agree in it stay in one part."),
  time: z
    .string()
    .optional()
    .describe("A column of times or numbers. Only later rows are held out."),
});

export type SplitOptions = z.output<typeof splitOptions>;
