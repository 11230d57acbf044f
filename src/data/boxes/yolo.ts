// YOLO's text: one file for each picture, and a line for each box.

import { type Place, quote } from "../../support/errors.js";
import { itemAt } from "../../support/lists.js";
import { counted } from "../log.js";
import type { MarkedBox, Size } from "./box.js";
import { badAnnotation, numberIn, visiblePart } from "./faults.js";

const FIELDS = ["class", "x", "y", "width", "height"];
const FORM =
  "A line is the class's number, the centre's x and y, the width and the height, as in 0 0.5 0.5 0.2 0.3.";
/** Exporters round, so that a share may end a little beyond its range. */
const SLACK = 0.01;

/** Without `names`, a class is called by its number. */
export function parseYolo(
  text: string,
  file: string,
  size: Size,
  names: readonly string[] | undefined,
): MarkedBox[] {
  return text.split(/\r\n|\r|\n/).flatMap((content, index) => {
    const at = { file, line: index + 1 };
    const fields = content.split(/\s+/).filter((field) => field !== "");
    if (fields.length === 0) {
      return [];
    }
    if (fields.length !== FIELDS.length) {
      throw badAnnotation(at, `found ${counted(fields.length, "field")}, 5 expected`, FORM);
    }
    const share = (field: number): number =>
      shareIn(itemAt(fields, field), itemAt(FIELDS, field), at);
    const [x, y, width, height] = [share(1), share(2), share(3), share(4)];
    const box = {
      left: (x - width / 2) * size.width,
      top: (y - height / 2) * size.height,
      right: (x + width / 2) * size.width,
      bottom: (y + height / 2) * size.height,
    };
    return { ...visiblePart(box, size, at), label: labelIn(itemAt(fields, 0), names, at) };
  });
}

function shareIn(text: string, name: string, at: Place): number {
  const share = numberIn(text, name, at);
  if (share < -SLACK || share > 1 + SLACK) {
    const hint = "Divide pixels by the picture's width or height.";
    throw badAnnotation(at, `expected ${name} from 0 to 1, found ${quote(text)}`, hint);
  }
  return share;
}

function labelIn(text: string, names: readonly string[] | undefined, at: Place): string {
  if (!/^\d+(\.0*)?$/.test(text)) {
    throw badAnnotation(at, `expected the number of a class, found ${quote(text)}`, FORM);
  }
  const label = names === undefined ? String(Number(text)) : names[Number(text)];
  if (!label) {
    const hint = "Classes are numbered from 0. Add its name to classes.txt or data.classes.";
    throw badAnnotation(at, `the class ${text} has no name`, hint);
  }
  return label.normalize("NFC");
}
