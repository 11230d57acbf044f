import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { tune } from "../../src/workflows/tune.js";
import { LINES, TABLE, tinyConfig, withoutTimes } from "../search/harness.js";
import { COLUMNS, csv, refusal, workspace } from "../workflows/harness.js";
import { InProcessCluster } from "./in-process-cluster.js";

const { path } = workspace();

const TRIPLE_PLUGIN =
  "export default () => ({ transforms: { triple: { apply: ([value]) => 3 * value } } });";

beforeEach(() => {
  const scratch = path("executor");
  mkdirSync(scratch);
  vi.stubEnv("TMPDIR", scratch);
});

afterEach(() => {
  vi.unstubAllEnvs();
});

/** `files` gets the new folder, and gives the contents by name. */
function folderOf(files) {
  const folder = path("user");
  for (const [name, content] of Object.entries(files(folder))) {
    mkdirSync(dirname(`${folder}/${name}`), { recursive: true });
    writeFileSync(`${folder}/${name}`, content);
  }
  return folder;
}

/** While any of its jobs runs, the user's folder is gone. */
class DistantCluster extends InProcessCluster {
  running = 0;
  mostRunning = 0;
  shares = 0;

  constructor(private readonly folder: string) {
    super({ slots: 3 });
  }

  override share(bytes) {
    this.shares += 1;
    return super.share(bytes);
  }

  override async *collect(dataset) {
    if (this.running++ === 0) {
      renameSync(this.folder, `${this.folder}-away`);
    }
    this.mostRunning = Math.max(this.mostRunning, this.running);
    const frames = [];
    try {
      for await (const frame of super.collect(dataset)) {
        frames.push(frame);
      }
    } finally {
      if (--this.running === 0) {
        renameSync(`${this.folder}-away`, this.folder);
      }
    }
    yield* frames;
  }
}

const plainFolder = (search) =>
  folderOf(() => ({ "a.csv": TABLE, "c.json": tinyConfig("a.csv", search) }));

test("executors that share no disk give the trials and the best zip of a local search", async () => {
  const search = { trials: 4, halving: { rounds: 2, factor: 2 } };
  const folder = folderOf((own) => ({
    "parts/1.csv": csv(COLUMNS, LINES.slice(0, 30)),
    "more/2.csv": csv(COLUMNS, LINES.slice(30, 60)),
    "test.csv": csv(COLUMNS, LINES.slice(60)),
    "configs/c.json": tinyConfig(["../parts", `${own}/more/*.csv`], search),
  }));
  const set = [`data.test.path=${relative(".", folder)}/test.csv`, "data.split.test=null"];
  const request = { source: `${folder}/configs/c.json`, set, rejects: `${folder}/rejects.csv` };
  const local = await tune({ ...request, out: path("local.zip") });
  const cluster = new DistantCluster(folder);
  const remote = await tune({ ...request, out: path("remote.zip"), spark: { cluster } });

  expect(withoutTimes(remote.trials)).toEqual(withoutTimes(local.trials));
  expect(remote.best.number).toBe(local.best.number);
  expect(readFileSync(remote.model).equals(readFileSync(local.model))).toBe(true);
  expect([cluster.mostRunning, cluster.shares]).toEqual([3, 1]);
});

test("a failed trial's message names the user's files", async () => {
  const space = { "transforms[0].removeColumns[0]": { choice: ["id", "absent"] } };
  const folder = plainFolder({ method: "grid", space });
  const request = { source: `${folder}/c.json`, out: path("best.zip") };
  const local = await tune(request);
  const remote = await tune({ ...request, spark: { cluster: new DistantCluster(folder) } });
  expect(local.trials[1].error.message).toContain("absent");
  expect(withoutTimes(remote.trials)).toEqual(withoutTimes(local.trials));
});

test("a plugin reaches the executors, but one that only a trial names is refused", async () => {
  const withPlugin = (search) =>
    JSON.stringify({
      ...JSON.parse(tinyConfig("a.csv", search)),
      plugins: ["one.js"],
      transforms: [{ removeColumns: ["id"] }, { triple: { columns: ["a"], into: ["more"] } }],
    });
  const folder = folderOf((own) => ({
    "a.csv": TABLE,
    "one.js": TRIPLE_PLUGIN,
    "two.js": TRIPLE_PLUGIN,
    "rates.json": withPlugin({ trials: 1 }),
    "files.json": withPlugin({
      method: "grid",
      space: { "plugins[0]": { choice: ["one.js", "two.js"].map((name) => `${own}/${name}`) } },
    }),
  }));
  const request = {
    out: path("best.zip"),
    parallel: 1,
    spark: { cluster: new DistantCluster(folder) },
  };
  expect((await tune({ ...request, source: `${folder}/rates.json` })).best.status).toBe("finished");
  const { message } = await refusal(tune({ ...request, source: `${folder}/files.json` }));
  expect(message).toMatch(/cannot search over files.*two\.js/);
});

test("a URI is refused by name", async () => {
  const folder = plainFolder({ trials: 1 });
  const request = {
    source: `${folder}/c.json`,
    data: `file://${folder}/a.csv`,
    out: path("best.zip"),
  };
  const { message } = await refusal(
    tune({ ...request, spark: { cluster: new InProcessCluster() } }),
  );
  expect(message).toContain("takes no URI");
});
