import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { transform } from "../../../src/workflows/transform.js";
import { ORDER_STEPS, orders } from "../../spark/orders.js";
import type { SparkFixture } from "./fixture.js";

export function transformTests(spark: SparkFixture) {
  test("fitting and applying equal the local run, on cells with line breaks", async () => {
    const at = (name) => join(spark.folder, "transform", name);
    mkdirSync(at("orders"), { recursive: true });
    writeFileSync(at("orders/1.csv"), `${orders(3000)}\n0,Oslo,cheap,1,,no`);
    writeFileSync(at("orders/2.csv"), orders(500).replaceAll("Rome", "Kyiv"));
    const config = {
      data: { path: "orders" },
      schema: { price: "double" },
      transforms: ORDER_STEPS,
    };
    writeFileSync(at("etl.json"), JSON.stringify(config));

    async function run(name, onSpark) {
      const files = ["out.csv", "rejects.csv", "fitted.json", "out.parquet"].map((file) =>
        at(`${name}-${file}`),
      );
      const [out, rejects, savePipeline, parquet] = files;
      const { rows } = await transform({
        source: at("etl.json"),
        out,
        rejects,
        savePipeline,
        ...onSpark,
      });
      await transform({ source: savePipeline, data: at("orders/2.csv"), out: parquet, ...onSpark });
      return { rows, files: files.map((file) => readFileSync(file, "latin1")) };
    }
    const local = await run("local", {});
    expect(local.rows).toMatchObject({ written: 3500, rejected: 1 });
    expect(await run("spark", { spark: { cluster: spark.cluster } })).toEqual(local);
  });
}
