import { type Place, quote, UserError } from "../../support/errors.js";
import { areaOf, type Box, clipTo, type Size } from "./box.js";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

export function badAnnotation(at: Place, message: string, hint: string): UserError {
  return new UserError({ code: "bad-annotation", at, message, hint });
}

export function numberIn(text: string, name: string, at: Place): number {
  if (!DECIMAL.test(text)) {
    const message = `expected a number for ${name}, found ${quote(text)}`;
    throw badAnnotation(at, message, "Correct it. Decimals take a point.");
  }
  return Number(text);
}

/** Labelling tools let a box stick out of its picture, so only one with nothing inside is refused. */
export function visiblePart(box: Box, size: Size, at: Place): Box {
  const visible = clipTo(size, box);
  if (areaOf(visible) === 0) {
    const fault =
      areaOf(box) === 0
        ? "has no area"
        : `lies outside the picture, which is ${size.width} x ${size.height}`;
    throw badAnnotation(at, `the box ${fault}`, "Correct its corners, or remove it.");
  }
  return visible;
}
