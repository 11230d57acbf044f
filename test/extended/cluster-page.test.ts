import { extract } from "tar";
import { expect, onTestFinished, test } from "vitest";
import { publicData } from "../../bench/public-data.js";
import { cluster, serveClusters } from "../../src/index.js";
import { mapPage } from "../../src/reports/map/page.js";
import { packagePath } from "../../src/support/package-root.js";
import { csv, workspace } from "../workflows/harness.js";
import { screenshot, useBrowser } from "./browser.js";

const { folder, path, write } = workspace();
const browser = useBrowser();

const statusOf = (page) => page.getByRole("status").textContent();

async function pixelsOf(page) {
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));
  return page.locator("canvas").evaluate((canvas) => canvas.toDataURL());
}

test("the BBC articles fall into their topics, on a page that filters and searches", async () => {
  await extract({ file: publicData("text", "bbc.tar.gz"), cwd: folder });
  const report = path("bbc.html");
  const set = ["text.labels=folder"];
  const result = await cluster({ source: `${folder}/bbc`, clusters: 5, set, report });
  expect(result.documents).toHaveLength(2225);
  expect(result.purity).toBeGreaterThan(0.9);
  const owners = ["film", "election", "match", "software", "economy"].map((word) =>
    result.clusters.findIndex(({ keywords }) => keywords.includes(word)),
  );
  expect(owners.toSorted()).toEqual([0, 1, 2, 3, 4]);

  const page = await browser.open(report);
  expect(await statusOf(page)).toBe("2,225 of 2,225 documents");
  expect(await page.locator("li .title span").first().textContent()).toMatch(/^\w+.\d+\.txt$/);
  const whole = await pixelsOf(page);
  await screenshot(page, "cluster-bbc");
  await page.getByRole("button", { name: "Show more" }).click();
  expect(await page.getByRole("listitem").count()).toBe(200);

  const films = result.documents.filter((one) => one.cluster === owners[0]);
  await page.getByRole("button", { name: `Cluster ${owners[0]}` }).click();
  expect(await statusOf(page)).toBe(`${films.length} of 2,225 documents`);
  expect(await pixelsOf(page)).not.toBe(whole);
  await page.getByRole("searchbox").fill("OSCAR");
  const oscars = films.filter(({ excerpt }) => /oscar/i.test(excerpt));
  expect(await page.getByRole("listitem").count()).toBe(oscars.length);
  await page.getByRole("listitem").first().click();
  await page.emulateMedia({ colorScheme: "dark" });
  await screenshot(page, "cluster-filtered");
});

test("the pointer finds a point, also after zooming and dragging", async () => {
  const points = [-1, 0, 1].map((at) => ({ name: `point ${at}`, x: at, y: at }));
  const heading = { kind: "Map", subject: "three", note: "" };
  const data = { noun: "word", points, groups: [], showsNames: true };
  const page = await browser.open(write("map.html", await mapPage(heading, data)));
  const whole = await pixelsOf(page);
  const box = await page.locator("canvas").boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  await page.getByRole("button", { name: "Zoom in" }).click();
  expect(await pixelsOf(page)).not.toBe(whole);
  await page.mouse.move(x + 100, y);
  await page.mouse.down();
  await page.mouse.move(x + 200, y);
  await page.mouse.up();
  await page.mouse.move(x, y);
  expect(await page.getByRole("tooltip").isVisible()).toBe(false);
  await page.mouse.click(x + 100, y);
  expect(await page.getByRole("tooltip").textContent()).toBe("point 0");
  expect(await page.locator("#picked").textContent()).toBe("point 0");
  await page.mouse.click(x, y);
  await page.getByRole("button", { name: "Show the whole map" }).click();
  expect(await pixelsOf(page)).toBe(whole);
});

test("markup stays text, and only http and https become links", async () => {
  const markup = "</script><img src=x onerror=alert(1)><!--";
  const ids = [markup, "javascript:alert(1)", "data:text/html;x", "https://example.org/a"];
  const rows = ids.map((id, row) => `${id},${row < 2 ? "boat" : "cake"} ${markup}`);
  const report = path("markup.html");
  const set = [`name="${markup}"`, "text.tokenizer=whitespace"];
  const source = write("markup.csv", csv("id,text", rows));
  await cluster({ source, id: "id", column: "text", set, report });
  const points = ids.map((url) => ({ name: url, url, x: 0, y: 0, group: 0 }));
  const data = { noun: "row", points, groups: [{ name: markup, keywords: [markup] }] };
  const direct = await mapPage({ kind: markup, subject: markup, note: markup }, data);

  for (const file of [report, write("direct.html", direct)]) {
    const page = await browser.open(file);
    await page.getByRole("listitem").filter({ hasText: markup }).first().click();
    expect(await page.locator("h1").textContent()).toBe(markup);
    const names = await page.locator("li .title > :is(span, a)").allTextContents();
    expect(names.toSorted()).toEqual(ids.toSorted());
    expect(await page.locator("img").count()).toBe(0);
    const links = await page.locator("li a").evaluateAll((all) => all.map(({ href }) => href));
    expect(links).toEqual(["https://example.org/a"]);
  }
});

test("the served page runs under its policy, and fits a phone", async () => {
  const source = packagePath("datasets", "penguins.csv");
  const { url, close } = await serveClusters({ source, clusters: 4, port: 0 });
  onTestFinished(close);
  const page = await browser.open(url, { viewport: { width: 390, height: 800 } });
  await page.getByRole("searchbox").fill("gentoo");
  expect(await statusOf(page)).toBe("124 of 344 rows");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  await screenshot(page, "cluster-phone");
});
