// Pairs the key columns of two sources.

import { isDeepStrictEqual } from "node:util";
import { ConfigError, type ConfigPath, quote } from "../../../support/errors.js";
import { type Field, isNumeric, isText } from "../../schema/field.js";
import { computedField, type PreparedField } from "../step.js";

export interface KeyPair {
  readonly left: PreparedField;
  readonly right: PreparedField;
  /** Whole numbers meet text as their digits. */
  readonly asText: boolean;
  /** The key in the result. */
  readonly field: PreparedField;
  /** The sides spell values differently and both give cells, so the step writes them anew. */
  readonly isRewritten: boolean;
}

export function pairKeys(
  left: PreparedField,
  right: PreparedField,
  { takesRightKeys, file, path }: { takesRightKeys: boolean; file: string; path: ConfigPath },
): KeyPair {
  const type = sharedType(left, right);
  if (type === undefined) {
    throw new ConfigError({
      code: "wrong-column-type",
      path,
      message: `the key ${quote(left.name)} is ${left.type}, but ${quote(right.name)} in ${quote(file)} is ${right.type}`,
      hint: "Give both the same type in the schema.",
    });
  }
  const pair = { left, right, asText: isText(type) };
  if (!takesRightKeys || readAlike(left, right)) {
    return { ...pair, field: left, isRewritten: false };
  }
  return {
    ...pair,
    field: computedField({ name: left.name, type, zone: left.zone }),
    isRewritten: true,
  };
}

function sharedType({ type: left }: Field, { type: right }: Field): Field["type"] | undefined {
  const types = [left, right];
  if (left === right) {
    return left;
  }
  if (types.every(isNumeric)) {
    return types.includes("double") ? "double" : "long";
  }
  const isSpelledOut = types.every((type) => isText(type) || type === "integer" || type === "long");
  return isSpelledOut ? types.find(isText) : undefined;
}

function readAlike(left: PreparedField, right: PreparedField): boolean {
  return isDeepStrictEqual({ ...left, name: "" }, { ...right, name: "" });
}
