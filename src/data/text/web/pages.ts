// The pages that URLs, lists of URLs, feeds and sitemaps lead to.

import { quote, UserError } from "../../../support/errors.js";
import { valueAt } from "../../../support/lists.js";
import { mapAhead } from "../../../support/map-ahead.js";
import { counted, type DataLog } from "../../log.js";
import { type ByteSource, readBytes, sourceName } from "../../readers/bytes.js";
import { type Article, decodeMarkup, extractArticle } from "../article.js";
import { isUrl } from "../files.js";
import { markupBytes } from "../markup-bytes.js";
import { Fetcher } from "./fetcher.js";
import { findLinks, type Links, listedLinks } from "./links.js";
import { type FetchOptions, fetchOptions, isLinkFile, type WebOptions } from "./options.js";
import { notFetched } from "./request.js";

/** Each site still sees one request at a time. */
const PAGES_AT_ONCE = 8;

interface Page extends Article {
  readonly url: string;
  /** The first of the given sources that leads to it. */
  readonly listedIn: string;
}

interface Fetched {
  readonly url: URL;
  readonly text: string;
  readonly isHtml: boolean;
}

type Reading = Omit<ByteSource, "path"> & Pick<WebOptions, "fetch">;

/** In the order listed, each once. A listed page that cannot be had is reported and left out. */
export async function* readPages(
  sources: readonly string[],
  { fetch: limits = fetchOptions.parse({}), signal, ...streams }: Reading,
  log: DataLog,
): AsyncGenerator<Page, void> {
  // Ends the requests that are under way when the reader stops early.
  const ending = new AbortController();
  const stop = signal ? AbortSignal.any([signal, ending.signal]) : ending.signal;
  const crawl = new Crawl(new Fetcher(limits, log, stop), limits, log);
  for (const source of sources) {
    await (isUrl(source)
      ? crawl.addUrl(source)
      : crawl.addFile({ ...streams, signal, path: source }));
  }
  const pages = mapAhead(crawl.pageUrls(), PAGES_AT_ONCE, (url) => crawl.read(url));
  let count = 0;
  try {
    for (let next = await pages.next(); next.done !== true; next = await pages.next()) {
      if (next.value instanceof UserError) {
        crawl.leaveOut(next.value);
      } else {
        count += 1;
        yield next.value;
      }
    }
  } finally {
    ending.abort();
    await pages.return();
  }
  if (count === 0) {
    throw new UserError({
      code: "no-rows",
      at: { file: sources.join(", ") },
      message: "it leads to no page that can be read",
      hint: log.explainFirstRejected() ?? "List at least one URL.",
    });
  }
}

class Crawl {
  /** By URL, with the content of those that had to be fetched to tell that they are pages. */
  readonly #pages = new Map<string, { listedIn: string; fetched?: Fetched }>();
  #source = "";

  constructor(
    private readonly fetcher: Fetcher,
    private readonly limits: FetchOptions,
    private readonly log: DataLog,
  ) {}

  async addUrl(source: string): Promise<void> {
    this.#source = source;
    if (!URL.canParse(source)) {
      throw notFetched(source, "this is not a valid URL");
    }
    const url = new URL(source);
    this.fetcher.trust(url);
    const fetched = await this.#fetchText(url);
    const found = await findLinks(fetched.text, source);
    const isList = !fetched.isHtml && isLinkFile(url.pathname);
    const links = found ?? (isList ? listedLinks(fetched.text, source) : undefined);
    if (links === undefined) {
      this.#pages.set(url.href, { listedIn: source, fetched });
    } else {
      await this.#addLinks(links, source, fetched.url);
    }
  }

  async addFile(source: ByteSource): Promise<void> {
    const file = sourceName(source);
    this.#source = file;
    const text = await decodeMarkup(await markupBytes(readBytes(source), file));
    const links = (await findLinks(text, file)) ?? listedLinks(text, file);
    for (const url of links.urls.filter((one) => URL.canParse(one))) {
      this.fetcher.trust(new URL(url));
    }
    await this.#addLinks(links, file);
  }

  async #addLinks({ urls, areSitemaps }: Links, file: string, base?: URL): Promise<void> {
    for (const written of urls) {
      if (written === "" || !URL.canParse(written, base?.href)) {
        const reason = `an entry has ${written ? `the link ${quote(written)}` : "no link"}`;
        this.leaveOut(notFetched(file, reason, "bad-url"));
        continue;
      }
      const url = new URL(written, base);
      url.hash = "";
      if (areSitemaps) {
        await this.#addSitemap(url).catch((error: unknown) => this.leaveOut(asUserError(error)));
      } else if (!this.#pages.has(url.href)) {
        this.#pages.set(url.href, { listedIn: this.#source });
      }
    }
  }

  async #addSitemap(url: URL): Promise<void> {
    if (this.#pages.size >= this.limits.maxPages) {
      this.#tallyBeyondLimit("sitemap", 1);
      return;
    }
    const fetched = await this.#fetchText(url);
    const links = (await findLinks(fetched.text, url.href)) ?? listedLinks(fetched.text, url.href);
    if (links.areSitemaps) {
      throw notFetched(url, "an index of sitemaps may not list another index");
    }
    await this.#addLinks(links, url.href, fetched.url);
  }

  #tallyBeyondLimit(noun: string, beyond: number): void {
    this.log.tally("too-many-pages", noun, beyond, (count) => {
      return `did not read ${counted(count, noun)} after the first ${this.limits.maxPages} pages; text.fetch.maxPages raises the limit`;
    });
  }

  pageUrls(): string[] {
    const { maxPages } = this.limits;
    this.#tallyBeyondLimit("page", Math.max(this.#pages.size - maxPages, 0));
    return [...this.#pages.keys()].slice(0, maxPages);
  }

  async read(url: string): Promise<Page | UserError> {
    try {
      const { listedIn, fetched } = valueAt(this.#pages, url);
      const { text, isHtml } = fetched ?? (await this.#fetchText(new URL(url)));
      return { url, listedIn, ...(isHtml ? extractArticle(text, url) : { title: "", text }) };
    } catch (error) {
      // The fault may lie with a redirect or with robots.txt, but it is this page that is lost.
      const { code, reason, hint, at } = asUserError(error);
      const message = at?.file === url ? reason : `${reason} (${quote(at?.file ?? "")})`;
      return new UserError({ code, message, hint, at: { file: url } });
    }
  }

  leaveOut({ code, reason: message, hint, at = {} }: UserError): void {
    this.log.leaveOut({ code, message, hint, at });
  }

  async #fetchText(asked: URL): Promise<Fetched> {
    const { url, type, body } = await this.fetcher.get(asked);
    const isBinary = body.includes(0) && !/utf-16/i.test(type);
    if (isBinary || !/^$|^text\/|xml|json|gzip|octet-stream/i.test(type)) {
      throw notFetched(asked, `it is not text, but ${quote(type)}`, "not-text");
    }
    const text = await decodeMarkup(body, /charset="?([\w-]+)/i.exec(type)?.[1]);
    return { url, text, isHtml: /html/i.test(type) || /^\s*<(!doctype )?html/i.test(text) };
  }
}

function asUserError(error: unknown): UserError {
  if (error instanceof UserError) {
    return error;
  }
  throw error;
}
