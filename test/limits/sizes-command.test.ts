import { mkdirSync, readFileSync, truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { beforeAll, test } from "vitest";
import { loadModel, saveModel } from "../../src/model/zip.js";
import { packagePath } from "../../src/support/package-root.js";
import { train } from "../../src/workflows/train.js";
import { PENGUINS, Sandbox } from "../e2e/lathe.js";
import { expectRefusal } from "./capped.js";
import { aliasBomb, gzipBomb, nestedLists, vastPicture, zipBomb } from "./oversized.js";

const sandbox = new Sandbox();
const config = (keys) => JSON.stringify({ data: { path: PENGUINS }, target: "species", ...keys });
const deriving = (expression) => config({ transforms: [{ derive: { name: "x", expression } }] });
const zipOf = (name, text) => zipSync({ [name]: Buffer.from(text) }, { level: 0 });
const kerasModels = () =>
  unzipSync(readFileSync(packagePath("test", "fixtures", "keras", "models.zip")));

const inspect = (file) => ["inspect", file];
const check = (file) => ["check", file];
const analyze = (file) => ["analyze", file];
const importing = (file) => ["import", file, "--out", "imported.zip"];
const nearest = (file) => ["vectors", "nearest", file, "word"];
const transform = (file) => ["transform", file, "--data", PENGUINS, "--out", "rows.csv"];

beforeAll(async () => {
  const out = sandbox.path("penguins.zip");
  await train({ source: PENGUINS, target: "species", set: ["training.epochs=1"], out });
});

const EXPANDS = ["expands-too-far", /limit of 100 times its size/];
const DEEP_DATA = ["too-deep", /limit of 64 levels/];
const DEEP_STRUCTURE = ["too-deep", /limit of 256 levels/];
const ALIASES = ["too-many-aliases", /limit of 1000000 values/];

const CASES = [
  ["model.zip", inspect, () => zipBomb("weights.safetensors"), ...EXPANDS],
  ["model.keras", importing, () => zipBomb("model.weights.h5"), ...EXPANDS],
  ["dl4j.zip", importing, () => zipBomb("coefficients.bin"), ...EXPANDS],
  ["model.h5", importing, () => Buffer.concat([kerasModels()["huge.h5"]], 2 ** 21), ...EXPANDS],
  ["vectors.zip", nearest, () => zipBomb("syn0.txt"), ...EXPANDS],
  ["vectors.zip.gz", nearest, () => gzipBomb("PK\x03\x04"), ...EXPANDS],
  ["book.xlsx", analyze, () => zipBomb("xl/workbook.xml"), "workbook-too-large", /limit of/],
  ["cell.csv.gz", analyze, () => gzipBomb("a,b\n1,"), "row-too-long", /limit of 16 MiB/],
  ["line.jsonl.gz", analyze, () => gzipBomb('{"a":"'), "row-too-long", /limit of 16 MiB/],
  ["wide.csv", analyze, () => `${"a,".repeat(100_001)}b\n`, "too-many-columns", /100000/],
  ["long.yaml.gz", analyze, () => gzipSync("- a\n".repeat(3e6)), "document-too-large", /8 MiB/],
  [
    "page.html.gz",
    (file) => ["cluster", file, "--clusters", "2"],
    () => gzipBomb("<p>"),
    "document-too-large",
    /limit of 64 MiB/,
  ],
  ["aliases.yaml", check, aliasBomb, ...ALIASES],
  ["aliased-data.yaml", analyze, aliasBomb, ...ALIASES],
  ["datavec.yaml", transform, () => `actionList: !<A> {}\n${aliasBomb()}`, ...ALIASES],
  ["deep-config.yaml", check, () => `data: ${nestedLists(20_000)}`, ...DEEP_STRUCTURE],
  ["deep.zip", inspect, () => zipOf("manifest.json", nestedLists(1e7)), ...DEEP_STRUCTURE],
  ["deep.json", analyze, () => nestedLists(1e6), ...DEEP_DATA],
  ["deep.xml", analyze, () => "<a>".repeat(1e6), ...DEEP_DATA],
  [
    "expression.json",
    check,
    () => deriving(`${"(".repeat(40_000)}1${")".repeat(40_000)}`),
    "bad-expression",
    /256 levels/,
  ],
  [
    "tensor.json",
    (file) => ["train", file],
    () => config({ network: { layers: Array(2).fill({ dense: { units: 1_000_000 } }) } }),
    "out-of-memory",
    /of memory/,
  ],
];

test.each(CASES)("%s is refused under a cap", async (file, command, content, code, message) => {
  sandbox.write(file, content());
  await expectRefusal(sandbox, command(file), code, message);
});

test("arrays that unpack too far, or are too large, are refused under a cap", async () => {
  const model = packagePath("test", "fixtures", "onnx", "mlp-script.onnx");
  sandbox.write("inputs.npz", zipBomb("x.npy"));
  await expectRefusal(sandbox, ["predict", model, "inputs.npz", "--out", "y.npy"], ...EXPANDS);
  sandbox.write("inputs.npy", "");
  truncateSync(sandbox.path("inputs.npy"), 2 ** 31);
  const args = ["predict", model, "inputs.npy", "--out", "y.npy"];
  await expectRefusal(sandbox, args, "file-too-large", /2 GiB/);
});

test("blocks nested too deep in a model's graph are refused under a cap", async () => {
  const model = await loadModel(sandbox.path("penguins.zip"));
  let nodes = [];
  for (let depth = 0; depth <= 50; depth++) {
    const blocks = [{ parameters: [], nodes, results: [] }];
    nodes = [{ op: model.graph.nodes[0].op, inputs: [], options: {}, blocks }];
  }
  await saveModel(sandbox.path("blocks.zip"), { ...model, graph: { ...model.graph, nodes } });
  const args = ["predict", "blocks.zip", PENGUINS, "--out", "rows.csv"];
  await expectRefusal(sandbox, args, "damaged-model", /limit of 50 levels/);
});

test("a picture of too many pixels is refused under a cap", async () => {
  for (const label of ["cat", "dog"]) {
    mkdirSync(sandbox.path(`pictures/${label}`), { recursive: true });
    sandbox.write(`pictures/${label}/1.png`, await vastPicture(40_000));
  }
  await expectRefusal(sandbox, ["train", "pictures"], "image-too-large", /40000 x 40000/);
});
