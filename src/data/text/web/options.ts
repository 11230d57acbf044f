import * as z from "zod";

const DAY_SECONDS = 86_400;

export const fetchOptions = z.strictObject({
  delay: z
    .number()
    .min(0)
    .max(3600)
    .default(1)
    .describe("Seconds between two requests to one site. A longer Crawl-delay wins."),
  timeout: z.number().positive().max(3600).default(20).describe("Seconds that a request may take."),
  retries: z
    .int()
    .min(0)
    .max(10)
    .default(2)
    .describe("Further tries after a time-out, a broken connection, or the status 429 or 5xx."),
  maxBytes: z.int().positive().default(10_000_000).describe("The largest page, once unpacked."),
  maxPages: z.int().positive().default(1000).describe("The most pages to read."),
  cacheSeconds: z
    .number()
    .min(0)
    .default(DAY_SECONDS)
    .describe("How long a fetched copy is used. With 0, none is kept."),
});

export type FetchOptions = z.output<typeof fetchOptions>;

/** No model stores these, so none can cause a request. */
export const webOptions = z.object({
  links: z
    .boolean()
    .optional()
    .describe("The files are lists of URLs, feeds or sitemaps, whose pages are the text."),
  fetch: fetchOptions.optional().describe("The limits on fetching pages."),
});

export type WebOptions = z.output<typeof webOptions>;

/** Whether its name says that it lists pages. */
export function isLinkFile(path: string): boolean {
  return /(\.(urls|rss|atom)|(^|[\\/])(sitemap[^\\/]*|feed|rss|atom)\.xml)(\.gz)?$/i.test(path);
}
