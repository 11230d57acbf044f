import { readdirSync, readFileSync } from "node:fs";
import { packagePath } from "../../src/support/package-root.js";

function markdownIn(folder) {
  const names = readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" });
  return names.filter((name) => name.endsWith(".md")).map((name) => `${folder}/${name}`);
}

/** Paths from the package's root. */
export const PAGES = [
  ...readdirSync(packagePath()).filter((name) => name.endsWith(".md")),
  ...["docs", "datasets", "templates"].flatMap(markdownIn),
];

export const readPage = (page) => readFileSync(packagePath(page), "utf8");

/** A block whose first line is a comment with a file's name is that file, for its page's examples. */
const FILE_COMMENT = /^(?:\/\/|#) ([\w-]+\.\w+)\n/;

export function blocksOf(page) {
  const markdown = readPage(page);
  return [...markdown.matchAll(/^```(\w*)\n(.*?)^```$/gms)].map((match) => {
    const [, language, code] = match;
    const line = markdown.slice(0, match.index).split("\n").length;
    return { place: `${page}:${line}`, language, code, file: FILE_COMMENT.exec(code)?.[1] };
  });
}

/** A block's command lines, with continued ones joined and comments left out. */
export function linesOf({ code }) {
  const lines = code.replace(/\\\n/g, " ").split("\n");
  return lines.map((line) => line.replace(/(^|\s)# .*/, "").trim()).filter((line) => line !== "");
}
