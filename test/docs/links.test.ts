import { existsSync } from "node:fs";
import { posix } from "node:path";
import { marked } from "marked";
import { expect, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { PAGES, readPage } from "./pages.js";

/** The anchors are those that GitHub gives to headings. */
function outlineOf(markdown) {
  const [links, slugs, anchors] = [[], [], []];
  marked.walkTokens(marked.lexer(markdown), (token) => {
    if (token.type === "link" || token.type === "image") {
      links.push(token.href);
    } else if (token.type === "heading") {
      const words = token.text.toLowerCase().replace(/\]\(.*?\)|[^\p{L}\p{N}_ -]/gu, "");
      const slug = words.replaceAll(" ", "-");
      const repeats = slugs.filter((earlier) => earlier === slug).length;
      slugs.push(slug);
      anchors.push(repeats === 0 ? slug : `${slug}-${repeats}`);
    }
  });
  return { links: links.filter((link) => !/^[a-z]+:/.test(link)), anchors };
}

const outlines = new Map(PAGES.map((page) => [page, outlineOf(readPage(page))]));

function targetOf(page, link) {
  const [path, anchor] = link.split("#");
  return { file: path === "" ? page : posix.join(posix.dirname(page), path), anchor };
}

function isBroken(page, link) {
  const { file, anchor } = targetOf(page, link);
  return anchor === undefined
    ? !existsSync(packagePath(file))
    : !outlines.get(file)?.anchors.includes(anchor);
}

test("every link leads to a file, and to a heading if it names one", () => {
  const broken = [...outlines].flatMap(([page, { links }]) =>
    links.filter((link) => isBroken(page, link)).map((link) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("a missing page or heading is a broken link", () => {
  const links = ["data.md", "absent.md", "data.md#data", "data.md#absent", "#absent"];
  const verdicts = links.map((link) => isBroken("docs/README.md", link));
  expect(verdicts).toEqual([false, true, false, true, true]);
});

test("every page under docs/ is in an index", () => {
  const indexes = ["docs/README.md", "docs/reference/README.md"];
  const listed = indexes.flatMap((index) =>
    outlines.get(index).links.map((link) => targetOf(index, link).file),
  );
  const pages = PAGES.filter((page) => page.startsWith("docs/") && !indexes.includes(page));
  expect(pages.filter((page) => !listed.includes(page))).toEqual([]);
});
