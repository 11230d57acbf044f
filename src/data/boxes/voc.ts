// Pascal VOC's XML: one file for each picture.

import { parseXmlDocument } from "../readers/documents/xml-document.js";
import type { Element } from "../readers/documents/xml-elements.js";
import type { MarkedBox, Size } from "./box.js";
import { badAnnotation, numberIn, visiblePart } from "./faults.js";

const FORM = "Each <object> has a <name>, and a <bndbox> with xmin, ymin, xmax and ymax.";

export function parseVoc(text: string, file: string, size: Size): MarkedBox[] {
  const root = parseXmlDocument(text, file, (message, line) =>
    badAnnotation({ file, line }, message, "Repair it, or export it again."),
  );
  if (root.name !== "annotation") {
    throw badAnnotation({ file }, "this XML is no Pascal VOC <annotation>", FORM);
  }
  refuseOtherSize(root, file, size);
  const objects = root.children.filter(({ name }) => name === "object");
  return objects.map((object) => {
    const corners = required(object, "bndbox", file);
    const edge = (name: string): number => numberOf(required(corners, name, file), file);
    // Pixels are numbered from 1, and both ends belong to the box.
    const box = {
      left: edge("xmin") - 1,
      top: edge("ymin") - 1,
      right: edge("xmax"),
      bottom: edge("ymax"),
    };
    return {
      ...visiblePart(box, size, { file, line: corners.line }),
      label: required(object, "name", file).text.trim().normalize("NFC"),
      isDifficult: childOf(object, "difficult")?.text.trim() === "1",
    };
  });
}

function childOf({ children }: Element, name: string): Element | undefined {
  return children.find((child) => child.name === name);
}

function required(parent: Element, name: string, file: string): Element {
  const child = childOf(parent, name);
  if (child === undefined || (child.children.length === 0 && child.text.trim() === "")) {
    throw badAnnotation({ file, line: parent.line }, `<${parent.name}> has no <${name}>`, FORM);
  }
  return child;
}

function numberOf({ name, text, line }: Element, file: string): number {
  return numberIn(text.trim(), `<${name}>`, { file, line });
}

function refuseOtherSize(root: Element, file: string, size: Size): void {
  const stated = childOf(root, "size");
  const [width, height] = ["width", "height"].map((name) =>
    Number(stated && childOf(stated, name)?.text),
  );
  // Some tools write 0 for a size that they do not know.
  if (width && height && (width !== size.width || height !== size.height)) {
    throw badAnnotation(
      { file, line: stated?.line },
      `the boxes are for a picture of ${width} x ${height}, and the picture is ${size.width} x ${size.height}`,
      "It was resized or turned after it was annotated. Restore it, or annotate it again.",
    );
  }
}
