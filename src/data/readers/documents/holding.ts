// How much of a document is held while its list of records is not yet known.

import { UserError } from "../../../support/errors.js";

/** A list this long is taken for the records, which then stream. */
export const STREAM_FROM_RECORDS = 1000;

export const MOST_HELD_VALUES = 4_000_000;

export function tooLargeToHold(file: string, line: number): UserError {
  return new UserError({
    code: "document-too-large",
    at: { file, line },
    message: `more than ${MOST_HELD_VALUES} values lie outside any list of records`,
    hint: 'Save the table as a list of records (orient="records" in pandas), or check the format\'s records.',
  });
}
