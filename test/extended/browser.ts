import { existsSync, mkdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";

const PROGRAMS = ["chromium", "chromium-browser", "google-chrome"];

/** Not even Chromium's own background work can find another host. */
const LOOPBACK_ONLY = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1";

function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const paths = PROGRAMS.flatMap((program) => folders.map((folder) => join(folder, program)));
  const found = paths.find((path) => existsSync(path));
  if (found === undefined) {
    throw new Error(`This test needs one of ${PROGRAMS.join(", ")} on the PATH.`);
  }
  return found;
}

/** A file may load nothing but itself, and a served page nothing but its own server. */
function isOwn(request: URL, page: URL) {
  return page.protocol === "file:"
    ? request.href === page.href
    : request.origin === page.origin || request.protocol === "data:";
}

/** A Chromium that lasts for one test file. Make it outside any test. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: findChromium(), args: [LOOPBACK_ONLY] });
  });
  afterAll(() => browser?.close());

  /**
   * Opens an http address or a file for one test. An outside request, a dialog, an uncaught error
   * or a breach of the page's content security policy fails the test when it ends.
   */
  async function open(address: string, options: BrowserContextOptions = {}): Promise<Page> {
    const url = address.startsWith("http://") ? new URL(address) : pathToFileURL(address);
    const page = await browser.newPage({ viewport: { width: 1280, height: 900 }, ...options });
    const problems: string[] = [];
    onTestFinished(async () => {
      await page.context().close();
      expect(problems).toEqual([]);
    });

    await page.route(
      (request) => !isOwn(request, url),
      (route) => {
        problems.push(`outside request: ${route.request().url()}`);
        return route.abort();
      },
    );
    page.on("pageerror", (error) => problems.push(`uncaught error: ${error.message}`));
    page.on("dialog", (dialog) => {
      problems.push(`dialog: ${dialog.message()}`);
      return dialog.dismiss();
    });
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) {
        problems.push(message.text());
      }
    });
    await page.goto(url.href);
    return page;
  }

  return { open };
}

/** Saves NAME.png if LATHE_SCREENSHOTS names a folder. */
export async function screenshot(page: Page, name: string) {
  const folder = process.env.LATHE_SCREENSHOTS;
  if (folder) {
    mkdirSync(folder, { recursive: true });
    await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
  }
}
