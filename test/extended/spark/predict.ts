import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { predict, train } from "../../../src/index.js";
import { csv, linesOf } from "../../workflows/harness.js";
import type { SparkFixture } from "./fixture.js";

const ROWS = 3000;

/** While the gate has a folder `waiting`, a task stops at a negative value and says so there. */
const pluginFor = (gate: string) => `
  import { existsSync, writeFileSync } from "node:fs";
  const waiting = ${JSON.stringify(join(gate, "waiting"))};
  function apply([value]) {
    if (value < 0 && existsSync(waiting)) {
      writeFileSync(waiting + "/" + process.pid, "");
      while (existsSync(waiting)) {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
      }
    }
    return 2 * value;
  }
  export default () => ({ transforms: { twice: { apply } } });
`;

export function predictTests(spark: SparkFixture) {
  /** Most line ends are inside quotes, and what follows them looks like a row. */
  async function prepare(name: string) {
    const folder = join(spark.folder, name);
    mkdirSync(folder);
    const write = (file: string, content: string | Buffer) => {
      writeFileSync(join(folder, file), content);
      return join(folder, file);
    };
    const note = `café ""${"\r\n0,x,1".repeat(20)}`;
    const lines = linesOf(ROWS, (row) => {
      const x = row % 1500 === 1200 ? -1 : (row % 97) / 97;
      return row % 1000 === 7 ? "ragged" : `${row},"${note}",${x}`;
    });
    const data = write("rows.csv", Buffer.from(csv("id,note,x", lines), "latin1"));
    const plugin = [write("gate.js", pluginFor(folder))];
    const examples = linesOf(50, (row) => `${row / 50},${row % 2}`);
    const config = {
      plugins: plugin,
      data: { path: write("train.csv", csv("x,y", examples)) },
      target: "y",
      transforms: [{ twice: { columns: ["x"], into: ["z"] } }],
      training: { epochs: 1 },
    };
    const source = write("config.json", JSON.stringify(config));
    const { model } = await train({ source, out: join(folder, "model.zip") });
    const [out, rejects] = [join(folder, "out.csv"), join(folder, "rejects.csv")];
    async function run(more = {}) {
      const request = { model, data: [data], plugin, keep: ["id", "note"], out, rejects };
      const result = await predict({ ...request, ...more });
      const written = [out, rejects].map((file) => readFileSync(file, "utf8"));
      return { ...result, warnings: new Set(result.warnings), written };
    }
    return { folder, run };
  }

  test("equals the local run on quoted line breaks, by path and by URI", async () => {
    const { run } = await prepare("predict");
    const onSpark = { spark: { cluster: spark.cluster } };
    const local = await run();
    expect(local.rows).toEqual({ read: ROWS, written: ROWS - 3, rejected: 3 });
    expect(await run(onSpark)).toEqual(local);

    const byUri = await run({ ...onSpark, data: ["viewfs://test/mounted/predict/rows.csv"] });
    expect(byUri.written[0]).toBe(local.written[0]);
  });

  test("loses and doubles no row when an executor is killed in mid-partition", async () => {
    const { folder, run } = await prepare("killed");
    const local = await run();
    const waiting = join(folder, "waiting");
    mkdirSync(waiting);
    const running = run({ spark: { cluster: spark.cluster } });
    try {
      const bothWait = vi.waitUntil(() => readdirSync(waiting).length === 2, { timeout: 100_000 });
      await Promise.race([bothWait, running]);
      expect(readdirSync(waiting)).toHaveLength(2);
      spark.killExecutor();
    } finally {
      renameSync(waiting, join(folder, "waited"));
    }
    expect(await running).toEqual(local);
  });
}
