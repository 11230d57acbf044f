import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyze, evaluate, train } from "../../../src/index.js";
import { withinRounding } from "../../spark/rounding.js";
import { messyShopTable, shopTable } from "../../spark/shop-table.js";
import type { SparkFixture } from "./fixture.js";

export function scoringTests(fixture: SparkFixture) {
  const at = (name) => join(fixture.folder, `scoring-${name}`);
  function write(name, text) {
    writeFileSync(at(name), text);
    return at(name);
  }

  test("analyze equals the local run, on cells with line breaks", async () => {
    const request = { source: write("shops.csv", messyShopTable(2000)), target: ["y", "price"] };
    const local = await analyze(request);
    const onSpark = await analyze({ ...request, spark: { cluster: fixture.cluster } });
    expect(local.rows).toEqual({ read: 2000, analyzed: 1935, rejected: 65 });
    expect(withinRounding(onSpark, local)).toEqual(local);
  });

  test("evaluate equals the local run, with its rejected rows", async () => {
    const { model } = await train({
      source: write("training.csv", shopTable(120)),
      target: "y",
      out: at("model.zip"),
      set: [
        "training.epochs=2",
        "transforms=[{removeColumns: [id, note, day, late, price, tags]}]",
      ],
    });
    const rejects = at("rejects.csv");
    const data = write("later.csv", messyShopTable(2000));
    const request = { model, data, rejects, slice: ["colour"], group: "shop" };
    const local = await evaluate(request);
    const rejected = readFileSync(rejects, "utf8");
    expect(local.rejected).toBe(193);
    expect(await evaluate({ ...request, spark: { cluster: fixture.cluster } })).toEqual(local);
    expect(readFileSync(rejects, "utf8")).toBe(rejected);
  });
}
