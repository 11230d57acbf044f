// Java's regular expressions and Joda's time formats, in JavaScript's and luxon's terms.

import { quote } from "../../support/errors.js";
import { faultOfPattern, LONGEST_PATTERN } from "../../support/pattern.js";
import { Refusal } from "./objects.js";

// JavaScript would read these as plain characters, without complaint.
const JAVA_ONLY = /^(\\[pPQEAZzGhHRXvVea]|\\x\{|&&|\[\^?[^\]\\]*\[)/;

export function regularExpression(source: string): string {
  if (source.length > LONGEST_PATTERN) {
    throw new Refusal(`a regular expression is longer than ${LONGEST_PATTERN} characters`);
  }
  const pieces = source.matchAll(/\\.|./gs);
  const foreign = [...pieces].find(({ index }) => JAVA_ONLY.test(source.slice(index)));
  if (foreign === undefined && faultOfPattern(source, "") === undefined) {
    return source;
  }
  throw new Refusal(`the regular expression ${quote(source)} uses syntax that only Java has`);
}

/** Java's `matches` wants the whole text. */
export function wholeMatch(source: string): string {
  return `^(?:${regularExpression(source)})$`;
}

export function replacementText(written: string): string {
  return written.replace(/\\(.)|\$0|\$\{(\w+)\}/gs, (_, escaped?: string, group?: string) => {
    if (escaped !== undefined) {
      return escaped === "$" ? "$$" : escaped;
    }
    return group === undefined ? "$&" : `$<${group}>`;
  });
}

const SAME_TOKENS = /^(M{1,4}|dd?|HH?|hh?|mm?|ss?|SSS|a|EEEE?|ZZ)$/;

const OTHER_TOKENS = new Map(
  Object.entries({
    ...{ y: "y", Y: "y", yy: "yy", YY: "yy", yyyy: "yyyy", YYYY: "yyyy", xxxx: "kkkk" },
    ...{ D: "o", DDD: "ooo", w: "W", ww: "WW", e: "E", E: "EEE", EE: "EEE", Z: "ZZZ", ZZZ: "z" },
  }),
);

export function timeFormat(pattern: string, use: "read" | "write"): string {
  return pattern.replace(/'[^']*'|([a-zA-Z])\1*/g, (token, letter?: string, offset = 0) => {
    if (letter === undefined) {
      return token;
    }
    const own = SAME_TOKENS.test(token) ? token : OTHER_TOKENS.get(token);
    if (own === undefined) {
      throw new Refusal(`${quote(token)} in the time format ${quote(pattern)} has no counterpart`);
    }
    // Joda reads 5 for dd, unless the field touches another.
    const neighbours = pattern.charAt(offset - 1) + pattern.charAt(offset + token.length);
    const mayBeShort = /^(MM|dd|HH|hh|mm|ss)$/.test(token) && !/[a-z]/i.test(neighbours);
    return use === "read" && mayBeShort ? letter : own;
  });
}

/** Joda writes a fixed offset as +02:00. */
export function timeZone(id: string): string {
  return id.replace(/^(GMT)?(?=[+-]\d)/, "UTC");
}
