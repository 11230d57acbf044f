import { type Place, quote, UserError } from "../../support/errors.js";

export function damagedFile(kind: string, at: Place, reason: string): UserError {
  return new UserError({
    code: "damaged-array-file",
    at,
    message: `not a whole ${kind} file: ${reason}`,
    hint: "Copy or download the file again.",
  });
}

export function unsupportedType(subject: string, typeName: string, at: Place): UserError {
  return new UserError({
    code: "unsupported-dtype",
    at,
    message: `${subject} has the element type ${quote(typeName)}`,
    hint: "Save it as booleans, integers or floats of 16 to 64 bits.",
  });
}

export function unusableName(name: string, kind: string, at: Place): UserError {
  return new UserError({
    code: "bad-array-name",
    at,
    message: `a ${kind} file cannot hold an array named ${quote(name)}`,
    hint: "Give it another name.",
  });
}
