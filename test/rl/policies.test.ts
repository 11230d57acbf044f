import { existsSync, readFileSync, rmSync } from "node:fs";
import { basename } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { Predictor } from "../../src/compiler/predictor.js";
import { evaluate, exportModel, train } from "../../src/index.js";
import { loadModel, saveModel } from "../../src/model/zip.js";
import { encodeNpy } from "../../src/ndarray/files/npy.js";
import { environments } from "../../src/rl/environments/index.js";
import { withPixels } from "../../src/rl/pixels/index.js";
import { readPolicy } from "../../src/tasks/reinforcement/stored.js";
import { frameLines } from "../../src/ui/episode-frames.js";
import { episodePlayer } from "../../src/ui/episode-player.js";
import { nextStep } from "../../src/ui/views/train.js";
import { Sandbox } from "../e2e/lathe.js";
import { QUICK, started } from "../serve/helpers.js";
import { predictText, recordsOf, refusal, workspace } from "../workflows/harness.js";

const { path, write, trainOn } = workspace();

async function policyOf(keys) {
  const config = {
    task: "reinforcement",
    network: { layers: ["flatten", { dense: { units: 4 } }] },
    training: { steps: 10, testEpisodes: 1, check: { episodes: 1 } },
    ...keys,
  };
  const source = write("policy.json", JSON.stringify(config));
  return (await train({ source, out: path("policy.zip"), threads: 1 })).model;
}

async function edited(model, keys) {
  const saved = await loadModel(model);
  const pipeline = { ...readPolicy(saved), ...keys };
  return (await saveModel(path("edited.zip"), { ...saved, pipeline })).file;
}

let model = "";
beforeAll(async () => {
  model = await policyOf({ environment: "cartPole" });
});

describe("evaluate", () => {
  test("gates on the mean and its interval, over episodes that the seed decides", async () => {
    const report = path("report.md");
    const require = ["low(meanReturn)>=1", "meanReturn>=475"];
    const result = await evaluate({ model, episodes: 40, require, report: [report] });
    expect(result.requirements.map(({ passed }) => passed)).toEqual([true, false]);
    expect(result.intervals.meanReturn.low).toBeLessThan(result.metrics.meanReturn);
    expect(result.intervals.minReturn).toBeNull();
    expect(readFileSync(report, "utf8")).toContain("40 episodes");
    expect((await evaluate({ model, episodes: 9 })).episodes).toEqual(result.episodes.slice(0, 9));
    expect((await evaluate({ model, episodes: 40, seed: 2 })).episodes).not.toEqual(
      result.episodes,
    );
  });

  test("a baseline plays the same episodes", async () => {
    const { baseline } = await evaluate({ model, baseline: model, episodes: 30 });
    expect(baseline).toMatchObject({
      metric: "meanReturn",
      interval: { low: 0, high: 0 },
      passed: true,
    });
    const other = await policyOf({ environment: "cartPole", seed: 5 });
    const compared = await evaluate({ model, baseline: other, episodes: 30 });
    const alone = await evaluate({ model: other, episodes: 30 });
    expect(compared.baseline.baselineValue).toBe(alone.metrics.meanReturn);
  });

  test.each([
    [{ data: "rows.csv" }, "DATA has no effect"],
    [{ slice: ["x"] }, "--slice has no effect"],
    [{ episodes: 0 }, "--episodes cannot be 0"],
    [{ environment: "cartpol" }, "unknown environment"],
    [{ environment: "mountainCar" }, /float32 \[2\] and 3 actions.*float32 \[4\] and 2 actions/],
  ])("refuses %j", async (request, message) => {
    expect((await refusal(evaluate({ model, ...request }))).message).toMatch(message);
  });

  test("a model of data still needs data, and plays nothing", async () => {
    const table = (await trainOn("a,y\n1,x\n2,z\n3,x\n4,z\n", { set: QUICK })).model;
    expect((await refusal(evaluate({ model: table }))).message).toContain("DATA is missing");
    const error = await refusal(evaluate({ model: table, data: "-", episodes: 3 }));
    expect(error.message).toContain("--episodes is for a policy");
  });

  test("code runs only when the caller names it", async () => {
    const mark = path("ran");
    const code = write(
      "steady.mjs",
      `import { writeFileSync } from "node:fs";
      writeFileSync(${JSON.stringify(mark)}, "");
      export default () => ({
        observations: { shape: [4] },
        actions: { count: 2 },
        reset: () => [0, 0, 0, 0],
        step: () => ({ observation: [0, 0, 0, 0], reward: 7, terminated: true, truncated: false }),
      });`,
    );
    const naming = await edited(model, { environment: { module: { path: code } } });
    expect((await refusal(evaluate({ model: naming }))).code).toBe("needs-environment");
    expect(existsSync(mark)).toBe(false);
    const config = write("where.yaml", `name: x\nenvironment: {module: {path: ${basename(code)}}}`);
    const { metrics } = await evaluate({ model: naming, environment: config, episodes: 2 });
    expect([metrics.meanReturn, existsSync(mark)]).toEqual([7, true]);
  });

  test("train's next step names the config when the zip cannot hold the environment", async () => {
    const code = write(
      "short.mjs",
      `export default () => ({
        observations: { shape: [1] },
        actions: { count: 2 },
        reset: () => [0],
        step: () => ({ observation: [0], reward: 1, terminated: true }),
      });`,
    );
    const config = { task: "reinforcement", environment: { module: { path: code } } };
    const source = write("own.json", JSON.stringify({ ...config, training: { steps: 20 } }));
    const own = await train({ source, out: path("own.zip"), threads: 1 });
    expect(nextStep(own)).toContain(`--episodes 100 --environment ${source}`);

    const builtIn = write("pole.yaml", "{task: reinforcement, environment: cartPole}");
    const set = ["training.steps=20"];
    const other = await train({ source: builtIn, set, out: path("pole.zip"), threads: 1 });
    expect(nextStep(other)).not.toContain("--environment");
  });

  test("a grid world needs no file but the zip, and the zip may name none", async () => {
    const file = write("map.txt", "S.G");
    const grid = await policyOf({ environment: { gridWorld: { file, timeLimit: 3 } } });
    const naming = await edited(grid, { environment: { gridWorld: { file } } });
    expect((await refusal(evaluate({ model: naming }))).code).toBe("damaged-model");
    rmSync(file);
    expect((await evaluate({ model: grid, episodes: 2 })).rows).toBe(2);
  });
});

describe("rendering", () => {
  const sandbox = new Sandbox();
  const picture = { shape: [2, 2, 2], dtype: "uint8", frames: 2 };
  const values = Uint8Array.of(255, 0, 0, 255, 255, 0, 0, 255);
  const frame = { step: 99, action: "left", totalReward: 1, observation: { ...picture, values } };

  test("shows the first episode, and leaves standard output to --json", async () => {
    const flags = ["--episodes", "2", "--render", "--json"];
    const { stdout, stderr } = await sandbox.run(["evaluate", model, ...flags]);
    expect(stderr.match(/^step \d+/gm)).toHaveLength(JSON.parse(stdout).episodes[0].length + 1);
    expect(stderr).not.toContain("\u001b");
  });

  test("draws the latest frame, unless there is text, which stays text", () => {
    expect(frameLines(frame, null).slice(1)).toEqual([" @"]);
    expect(frameLines({ ...frame, lines: ["\u001b[2J"] }, null).slice(1)).toEqual(["\\u001b[2J"]);
  });

  test("a terminal's frame takes the place of the last", async () => {
    const written = [];
    const play = episodePlayer((text) => void written.push(text), {
      columns: 80,
      rows: 24,
      colourDepth: 24,
    });
    await play(frame);
    await play(frame);
    expect(written[0]).toContain("\u001b[38;2;255;255;255m");
    expect(written[1]).toBe(`\u001b[2A${written[0]}`);
  });
});

describe("pixels", () => {
  const environment = { gridWorld: { map: "S..\n.L.\n..G", observations: "pixels", timeLimit: 5 } };
  const shape = [2, 12, 12, 3];
  const examples = [];
  const expected = [];
  let seeing = "";

  beforeAll(async () => {
    seeing = await policyOf({
      environment,
      pixels: { crop: { top: 1 }, size: 6, grey: true, stack: 2 },
    });
    const saved = await loadModel(seeing);
    const { entry, options } = environments.resolve(environment);
    const open = () => entry.open(options, { filePath: String });
    const [raw, seen] = [await open(), withPixels(await open(), readPolicy(saved).pixels)];
    const predictor = new Predictor(saved.graph, saved.weights);
    let before = [...raw.reset(0)];
    seen.reset(0);
    for (const action of [1, 1, 2]) {
      const now = [...raw.step(action).observation];
      examples.push([...before, ...now]);
      expected.push(predictor.predict({ observation: seen.step(action).observation }, 1).scores[0]);
      before = now;
    }
  });

  const npyOf = (values, axes) =>
    encodeNpy({ data: Float32Array.from(values), dtype: "float32", shape: axes });
  const predictArray = (values, axes, request = {}) =>
    predictText(seeing, "", { data: write("frames.npy", npyOf(values, axes)), ...request });

  test("raw frames give the values that the agent saw in training", async () => {
    const records = recordsOf((await predictArray(examples.flat(), [3, ...shape])).text);
    expect(new Set(expected).size).toBe(3);
    expect(records.map((record) => Math.fround(record["qValue[up]"]))).toEqual(expected);
  });

  test("a value that is no byte is a bad row, and another shape is refused", async () => {
    const spoilt = examples.flat().with(0, 0.5);
    const { text, warnings } = await predictArray(spoilt, [3, ...shape], { onBadRow: "skip" });
    expect(recordsOf(text).map(({ index }) => index)).toEqual(["1", "2"]);
    expect(warnings.at(-1).message).toContain("frames.npy[0]: expected a whole number");
    const error = await refusal(predictArray(examples.flat(), [6, 12, 12, 3]));
    expect(error.message).toContain("[2, 12, 12, 3]");
  });

  test("a server takes nested lists and .npy files", async () => {
    const nested = (values, [size, ...rest]) => {
      const width = values.length / size;
      const part = (_, at) => nested(values.slice(at * width, (at + 1) * width), rest);
      return rest.length === 0 ? values : Array.from({ length: size }, part);
    };
    const server = await started(seeing);
    const given = [
      nested(examples[0], shape),
      Buffer.from(npyOf(examples[1], shape)).toString("base64"),
    ];
    const { body } = await server.post({ rows: given.map((observation) => ({ observation })) });
    expect(body.predictions.map(({ qValue }) => Math.fround(qValue.up))).toEqual(
      expected.slice(0, 2),
    );
    for (const observation of [[[1], [2, 3]], [], [null], "AAAA"]) {
      const refused = await server.post({ rows: [{ observation }] });
      expect([refused.status, refused.text]).toEqual([400, expect.stringContaining("row 1")]);
    }
    expect((await server.get("/openapi.json")).status).toBe(200);
  });

  test("exports name what they cannot express", async () => {
    const exported = (format) => refusal(exportModel({ model: seeing, format, out: path("out") }));
    expect((await exported("onnx")).message).toMatch(/pixels.crop.*pixels.stack/);
    expect((await exported("runner")).message).toContain("the task reinforcement");
  });

  test("pixel steps that do not fit the graph are damage", async () => {
    const damaged = await edited(seeing, { pixels: { size: 5 } });
    expect((await refusal(evaluate({ model: damaged }))).code).toBe("damaged-model");
  });
});
