import { expect, test } from "vitest";
import { train } from "../../src/index.js";
import { packagePath } from "../../src/support/package-root.js";
import { QUICK, started, written } from "../serve/helpers.js";
import { csv, linesOf, workspace } from "../workflows/harness.js";
import { screenshot, useBrowser } from "./browser.js";

const { trainOn, write, path } = workspace();
const browser = useBrowser();

async function pageFor(config, options) {
  const source = packagePath("configs", `${config}.yaml`);
  const { model } = await train({ source, set: ["training.epochs=8"], out: path("m.zip") });
  const { url } = await started(model, { name: config });
  return { model, page: await browser.open(url, options) };
}

const predict = (page) => page.getByRole("button", { name: "Predict" }).click();

test("a table's form predicts, and marks a bad cell", async () => {
  const { model, page } = await pageFor("penguins");
  await predict(page);
  await page.locator(".ranking").waitFor();
  const { rows } = JSON.parse((await page.locator("#request").textContent()).split("\n")[1]);
  const [{ prediction }] = await written(model, JSON.stringify(rows));
  expect(await page.locator("#answer dd").first().textContent()).toBe(prediction);
  await screenshot(page, "serve-table");

  await page.getByLabel("body_mass_g").fill("4O");
  await predict(page);
  expect(await page.locator(".note.bad").textContent()).toContain('found "4O"');
  expect(await page.locator("[aria-invalid]").inputValue()).toBe("4O");
});

test("markup in names, labels and cells stays text, behind a token", async () => {
  const column = "<img src=x onerror=alert(1)>";
  const labels = ["<script>alert(2)</script>", "</td><b>bold</b>"];
  const text = csv(
    `${column},y`,
    linesOf(40, (row) => `<u>${row % 3}</u>,${labels[row % 2]}`),
  );
  const { model } = await trainOn(text, { set: QUICK });
  const { url } = await started(model, { name: "<b>m</b>", token: "s3cret" });
  const page = await browser.open(url, { colorScheme: "dark" });
  await page.getByLabel("Token").fill("s3cret");
  await page.getByRole("button", { name: "Continue" }).click();
  await page.getByLabel(column).fill("<u>unseen</u>");
  await predict(page);
  expect(await page.locator(".note.warning").textContent()).toContain("<u>unseen</u>");
  expect((await page.locator(".ranking .name").allTextContents()).sort()).toEqual(
    labels.toSorted(),
  );
  expect(await page.locator("h1").textContent()).toBe("<b>m</b>");
  expect(await page.locator("b, u, img, main script").count()).toBe(0);

  await page.locator("#upload").setInputFiles(write("new.csv", text));
  await page.getByText("40 predictions").waitFor();
  expect(await page.locator("th").allTextContents()).toContain(`P(${labels[1]})`);
  expect(await page.locator("b, u, img, main script").count()).toBe(0);
  await screenshot(page, "serve-markup");
});

test("an image is chosen and shown, on a narrow screen", async () => {
  const { model, page } = await pageFor("shapes", { viewport: { width: 390, height: 800 } });
  const [{ path: file, prediction }] = await written(model, "", {
    data: packagePath("datasets", "shapes"),
  });
  await page.locator("#fields input").setInputFiles(file);
  await predict(page);
  expect(await page.locator("#answer dd").first().textContent()).toBe(prediction);
  expect(await page.locator("#fields img").evaluate((image) => image.naturalWidth)).toBeGreaterThan(
    0,
  );
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(390);
  await screenshot(page, "serve-image");
});

test("the sample steps of a series can be sent as they are", async () => {
  const { page } = await pageFor("pumps");
  await predict(page);
  await page.getByText("3 predictions").waitFor();
  expect(await page.locator("tbody tr").count()).toBe(3);
  await screenshot(page, "serve-series");
});
