// The URLs in a list, a feed or a sitemap.

import { createRequire } from "node:module";
import { quote, UserError } from "../../../support/errors.js";
import { isUrl } from "../files.js";

export interface Links {
  /** As they are written, so perhaps relative. */
  readonly urls: readonly string[];
  /** They lead to further sitemaps. */
  readonly areSitemaps?: boolean;
}

interface FeedEntry {
  readonly link?: string;
  readonly url?: string;
  readonly links?: readonly { readonly href?: string; readonly rel?: string }[];
  readonly guid?: { readonly value?: string };
}

/** Undefined for anything else, such as a page. */
export async function findLinks(text: string, file: string): Promise<Links | undefined> {
  const root = /<(?![?!])(?:\w+:)?(\w+)/.exec(text.replace(/<!--[\s\S]*?-->/g, ""))?.[1] ?? "";
  const isMarkup = text.trimStart().startsWith("<");
  try {
    if (isMarkup && (root === "urlset" || root === "sitemapindex")) {
      return { urls: await sitemapLinks(text), areSitemaps: root === "sitemapindex" };
    }
    const isJsonFeed = /^\s*\{/.test(text) && text.includes("jsonfeed.org");
    if (isJsonFeed || (isMarkup && ["rss", "feed", "RDF"].includes(root))) {
      return { urls: feedLinks(text) };
    }
  } catch (error) {
    throw new UserError({
      code: "bad-feed",
      at: { file },
      message: `this feed or sitemap is damaged: ${quote(String(error))}`,
      hint: "Correct it, or list its pages in a file, one URL a line.",
      cause: error,
    });
  }
  return undefined;
}

function feedLinks(text: string): string[] {
  const require = createRequire(import.meta.url);
  const feed: { items?: FeedEntry[]; entries?: FeedEntry[] } =
    require("feedsmith").parseFeed(text).feed;
  return (feed.items ?? feed.entries ?? []).map(({ link, url, links, guid }) => {
    const alternate = links?.find(({ rel = "alternate" }) => rel === "alternate");
    const permalink = isUrl(guid?.value ?? "") ? guid?.value : undefined;
    return link ?? url ?? alternate?.href ?? permalink ?? "";
  });
}

async function sitemapLinks(text: string): Promise<string[]> {
  const { SaxesParser } = await import("saxes");
  const parser = new SaxesParser({ xmlns: true });
  const urls: string[] = [];
  let content = "";
  let depth = 0;
  const gather = (part: string): void => {
    content += part;
  };
  parser.on("opentag", () => {
    content = "";
    depth += 1;
  });
  parser.on("text", gather);
  parser.on("cdata", gather);
  parser.on("closetag", ({ local }) => {
    // The `loc` of an image or a video lies deeper.
    if (local === "loc" && depth === 3) {
      urls.push(content.trim());
    }
    depth -= 1;
  });
  parser.write(text.trimStart()).close();
  return urls;
}

/** One URL a line. Blank lines and those that start with # are passed over. */
export function listedLinks(text: string, file: string): Links {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const isListed = (line: string): boolean => line !== "" && !line.startsWith("#");
  const bad = lines.findIndex((line) => isListed(line) && !(isUrl(line) && URL.canParse(line)));
  if (bad >= 0) {
    throw new UserError({
      code: "bad-url",
      at: { file, line: bad + 1 },
      message: `expected a URL, found ${quote(lines[bad] ?? "")}`,
      hint: "Write one address a line, starting with http:// or https://.",
    });
  }
  return { urls: lines.filter(isListed) };
}
