import * as z from "zod";

export const LONGEST_EXPRESSION = 100_000;

/** An expression as a config writes it. It is checked once the columns are known. */
export const expressionOption = z.string().min(1).max(LONGEST_EXPRESSION);
