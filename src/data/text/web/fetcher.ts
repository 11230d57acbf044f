// Polite fetching: robots.txt, one request at a time for each site, pauses, retries and a cache.

import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { cachePath } from "../../../support/cache-folder.js";
import { quote, UserError } from "../../../support/errors.js";
import type { DataLog } from "../../log.js";
import { keepCopy, readCopy } from "./cache.js";
import type { FetchOptions } from "./options.js";
import { AGENT, type Answer, isPrivateHost, notFetched, requestOnce } from "./request.js";

const MOST_REDIRECTS = 5;
/** A site that asks for a longer pause is not waited for. */
const LONGEST_PAUSE_SECONDS = 120;
const TOO_MANY_REQUESTS = 429;

interface Rules {
  isDisallowed(url: string, agent: string): boolean | undefined;
  getCrawlDelay(agent: string): number | undefined;
}

interface Site {
  rules?: Promise<Rules>;
  crawlDelay: number;
  /** When its last request ended, in milliseconds. */
  endedAt: number;
  /** The seconds that it is left alone after a failure. */
  backOff: number;
  queue: Promise<unknown>;
}

function isBusy({ status }: Answer): boolean {
  return status === TOO_MANY_REQUESTS || status >= 500;
}

export class Fetcher {
  readonly #sites = new Map<string, Site>();
  readonly #namedHosts = new Set<string>();

  constructor(
    private readonly options: FetchOptions,
    private readonly log: DataLog,
    private readonly signal?: AbortSignal,
  ) {}

  /** Only hosts that the user names may be private: no feed or redirect leads into their network. */
  trust(url: URL): void {
    this.#namedHosts.add(url.hostname);
  }

  /** A successful answer, and the URL that gave it. */
  async get(url: URL): Promise<Answer & { readonly url: URL }> {
    const answer = await this.#follow(url, true);
    if (answer.status >= 300) {
      throw notFetched(url, `the server answered with status ${answer.status}`);
    }
    return answer;
  }

  async #follow(first: URL, obeysRules: boolean): Promise<Answer & { readonly url: URL }> {
    let url = first;
    for (let hop = 0; hop <= MOST_REDIRECTS; hop++) {
      const answer = await this.#answerOf(url, obeysRules);
      const { status, location } = answer;
      if (status < 300 || status >= 400 || !location || !URL.canParse(location, url.href)) {
        return { ...answer, url };
      }
      url = new URL(location, url);
    }
    throw notFetched(first, `it redirects more than ${MOST_REDIRECTS} times`);
  }

  async #answerOf(url: URL, obeysRules: boolean): Promise<Answer> {
    const { cacheSeconds, maxBytes } = this.options;
    if (!["http:", "https:"].includes(url.protocol)) {
      throw notFetched(url, "it is neither HTTP nor HTTPS");
    }
    if (!this.#namedHosts.has(url.hostname) && (await isPrivateHost(url.hostname))) {
      throw notFetched(url, "another site leads to this private address", "private-address");
    }
    const copy = await readCopy(url, cacheSeconds);
    if (copy !== undefined && copy.body.length <= maxBytes) {
      return copy;
    }
    const site = this.#siteOf(url);
    if (obeysRules) {
      site.rules ??= this.#readRules(url, site);
      if ((await site.rules).isDisallowed(url.href, AGENT)) {
        throw notFetched(url, "the site's robots.txt forbids it", "robots-forbid");
      }
    }
    const turn = site.queue.then(() => this.#requestWithRetries(url, site));
    site.queue = turn.catch(() => undefined);
    const answer = await turn;
    if (cacheSeconds > 0 && !isBusy(answer) && !(await keepCopy(url, answer))) {
      const message = `cannot keep pages in ${quote(cachePath("pages"))}; LATHE_CACHE names another folder`;
      this.log.warn({ code: "no-cache", message });
    }
    return answer;
  }

  #siteOf({ origin }: URL): Site {
    const site = this.#sites.get(origin) ?? {
      crawlDelay: 0,
      endedAt: Number.NEGATIVE_INFINITY,
      backOff: 0,
      queue: Promise.resolve(),
    };
    this.#sites.set(origin, site);
    return site;
  }

  /** As RFC 9309 has it: a missing file allows all, and one that cannot be reached allows nothing. */
  async #readRules(page: URL, site: Site): Promise<Rules> {
    const url = new URL("/robots.txt", page);
    const answer = await this.#follow(url, false);
    if (isBusy(answer)) {
      throw notFetched(url, `the site's robots.txt answered with status ${answer.status}`);
    }
    const require = createRequire(import.meta.url);
    const text = answer.status < 300 ? answer.body.toString() : "";
    const rules: Rules = require("robots-parser")(url.href, text);
    site.crawlDelay = rules.getCrawlDelay(AGENT) ?? 0;
    return rules;
  }

  async #requestWithRetries(url: URL, site: Site): Promise<Answer> {
    const { delay, retries } = this.options;
    for (let attempt = 0; ; attempt++) {
      await this.#pause(url, site);
      const backOff = Math.min(delay * 2 ** (attempt + 1), LONGEST_PAUSE_SECONDS);
      try {
        const answer = await requestOnce(url, this.options, this.signal);
        site.backOff = isBusy(answer) ? Math.max(backOff, answer.retryAfter ?? 0) : 0;
        if (!isBusy(answer) || attempt === retries) {
          return answer;
        }
      } catch (error) {
        if (!(error instanceof UserError && error.code === "no-answer") || attempt === retries) {
          throw error;
        }
        site.backOff = backOff;
      } finally {
        site.endedAt = performance.now();
      }
    }
  }

  async #pause(url: URL, { crawlDelay, backOff, endedAt }: Site): Promise<void> {
    const asked = Math.max(crawlDelay, backOff);
    if (asked > Math.max(LONGEST_PAUSE_SECONDS, this.options.delay)) {
      throw notFetched(url, `the site asks for a pause of ${Math.ceil(asked)} s`);
    }
    const left = endedAt + 1000 * Math.max(asked, this.options.delay) - performance.now();
    if (left > 0) {
      await sleep(Math.ceil(left), undefined, { signal: this.signal }).catch(() => undefined);
    }
    this.signal?.throwIfAborted();
  }
}
