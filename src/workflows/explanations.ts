import { UserError } from "../support/errors.js";

export function refuseWithoutColumns(flag: string, file: string): never {
  throw new UserError({
    code: "bad-usage",
    at: { file },
    message: `${flag} needs a model that predicts a target from the columns of one table row`,
    hint: "Leave it out. It does not cover images, series, text, forecasts or autoencoders.",
  });
}
