// The edits of text that take no option but their columns.

import { columnList } from "./options.js";
import { defineTextEdit } from "./text-edit.js";

const options = (): typeof columnList => columnList.describe("The columns of text.");

export const trim = defineTextEdit({
  name: "trim",
  description: "Removes white space from both ends of text, such as an earlier step left there.",
  options,
  editor: () => (text) => text.trim(),
});

export const removeWhitespace = defineTextEdit({
  name: "removeWhitespace",
  description: "Removes all white space from text.",
  options,
  editor: () => (text) => text.replace(/\s+/g, ""),
});

export const lowerCase = defineTextEdit({
  name: "lowerCase",
  description: "Writes text in lower case, by Unicode's rules and not the system's locale.",
  options,
  editor: () => (text) => text.toLowerCase(),
});

export const upperCase = defineTextEdit({
  name: "upperCase",
  description: "Writes text in upper case, by Unicode's rules and not the system's locale.",
  options,
  editor: () => (text) => text.toUpperCase(),
});
