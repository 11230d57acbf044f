// HTML reduced to the text of its article.

import { createRequire } from "node:module";
import { quote, UserError } from "../../support/errors.js";

export interface Article {
  readonly title: string;
  /** The title and then each paragraph, with blank lines between them. */
  readonly text: string;
}

/** What this file uses of a DOM. */
interface PageNode {
  textContent: string | null;
  querySelectorAll(selector: string): Iterable<PageNode>;
  querySelector(selector: string): PageNode | null;
  before(text: string): void;
  after(text: string): void;
  remove(): void;
}

const BLOCKS = "p,div,br,li,dt,dd,td,th,h1,h2,h3,h4,h5,h6,pre,blockquote,section,figcaption";
const UNREAD = "script,style,noscript,template,nav,title";
/** Stands between blocks while all other white space is collapsed. */
const BREAK = "\u0000";
const DECLARED = /<meta[^>]+charset\s*=\s*["']?([\w-]+)|<\?xml[^>]+encoding=["']([\w-]+)/i;

/** By its byte order mark, else as stated, else as it says itself, else UTF-8 or Windows-1252. */
export async function decodeMarkup(bytes: Buffer, stated?: string): Promise<string> {
  const { default: iconv } = await import("iconv-lite");
  const head = bytes.toString("latin1", 0, 1024);
  if (/^(\xff\xfe|\xfe\xff)/.test(head)) {
    return iconv.decode(bytes, "utf-16");
  }
  const [, inMeta, inXml] = DECLARED.exec(head) ?? [];
  const named = head.startsWith("\xef\xbb\xbf") ? "utf-8" : (stated ?? inMeta ?? inXml ?? "");
  // Pages that say Latin-1 mean Windows-1252, and browsers read them so.
  if (iconv.encodingExists(named) && !/^(iso-8859-1|latin1|(us-)?ascii)$/i.test(named)) {
    return iconv.decode(bytes, named);
  }
  const { isUtf8 } = await import("node:buffer");
  return iconv.decode(bytes, isUtf8(bytes) ? "utf-8" : "windows-1252");
}

function parsePage(html: string): PageNode {
  const require = createRequire(import.meta.url);
  // The parser adds none of the elements that HTML lets a page leave out.
  const body = /<body[\s>]/i.test(html) ? html : `<body>${html.replace(/<\/?html[^>]*>/gi, "")}`;
  const page = /<html[\s>]/i.test(body) ? body : `<html>${body.replace(/<!doctype[^>]*>/i, "")}`;
  return require("linkedom").parseHTML(page).document;
}

function paragraphsOf(root: PageNode | null): string[] {
  for (const node of root?.querySelectorAll(UNREAD) ?? []) {
    node.remove();
  }
  for (const node of root?.querySelectorAll(BLOCKS) ?? []) {
    node.before(BREAK);
    node.after(BREAK);
  }
  return (root?.textContent ?? "").split(BREAK).map(collapse).filter(Boolean);
}

function collapse(text: string): string {
  return text.replace(/\s+/g, " ").trim();
}

/** Runs no script and loads nothing that the page names. */
export function extractArticle(html: string, file: string): Article {
  const require = createRequire(import.meta.url);
  const { Readability } = require("@mozilla/readability");
  try {
    const page = parsePage(html);
    const stated = page.querySelector("title")?.textContent ?? "";
    const reader = new Readability(page, { serializer: (node: PageNode) => node });
    const found: { title?: string; content: PageNode } | null = reader.parse();
    const title = collapse(found?.title || stated);
    const paragraphs = paragraphsOf(found?.content ?? parsePage(html).querySelector("body"));
    const heading = title === "" || title === paragraphs[0] ? [] : [title];
    return { title, text: [...heading, ...paragraphs].join("\n\n") };
  } catch (error) {
    throw new UserError({
      code: "bad-html",
      at: { file },
      message: `its HTML cannot be read: ${quote(String(error))}`,
      hint: "Save the page as plain text, or leave it out.",
      cause: error,
    });
  }
}
