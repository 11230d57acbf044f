// A small XML file, read whole.

import { SaxesParser } from "saxes";
import { escapeControls, type UserError } from "../../../support/errors.js";
import { DEEPEST_NESTING, tooDeep } from "./tree.js";
import type { Element } from "./xml-elements.js";

/** The root element. `damaged` makes the error for XML that is not well formed. */
export function parseXmlDocument(
  text: string,
  file: string,
  damaged: (message: string, line: number) => UserError,
): Element {
  const parser = new SaxesParser({ position: true, xmlns: false });
  const document: Element = { name: "", line: 1, attributes: [], children: [], text: "" };
  const open = [document];
  // XML allows nothing before its declaration, but text cut from a script often has blank lines.
  const body = text.trimStart();
  const skippedLines = text.slice(0, text.length - body.length).split("\n").length - 1;
  let line = 1;
  const addText = (part: string): void => {
    (open.at(-1) ?? document).text += part;
  };
  parser.on("opentagstart", () => {
    // The parser has read one character past the name, which may have been a line end.
    line = skippedLines + parser.line - (parser.column === 0 ? 1 : 0);
  });
  parser.on("opentag", (tag) => {
    const name = tag.name.replace(/^.*:/, "");
    const attributes = Object.entries(tag.attributes);
    const element = { name, line, attributes, children: [], text: "" };
    if (open.length > DEEPEST_NESTING) {
      throw tooDeep(file, element.line);
    }
    open.at(-1)?.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("error", ({ message }) => {
    const reason = escapeControls(message.replace(/^\d+:\d+: |\.$/g, ""));
    throw damaged(`the XML is damaged (${reason})`, skippedLines + parser.line);
  });
  parser.write(body).close();
  return document.children[0] ?? document;
}
