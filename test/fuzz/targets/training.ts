// What training reads and writes.

import { readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { Writable } from "node:stream";
import { stringify } from "yaml";
import { loadModel } from "../../../src/model/zip.js";
import { decodeSafetensors, encodeSafetensors } from "../../../src/ndarray/files/safetensors.js";
import { sha256 } from "../../../src/support/sha256.js";
import { check } from "../../../src/workflows/check.js";
import { inspect } from "../../../src/workflows/inspect.js";
import { predict } from "../../../src/workflows/predict.js";
import { compareRuns, listRuns } from "../../../src/workflows/runs.js";
import { train } from "../../../src/workflows/train.js";
import {
  jsonBytes,
  mutateBytes,
  mutateEntry,
  mutateJson,
  mutateJsonLines,
  mutateText,
  oneOf,
  parseJson,
} from "../mutations.js";
import { samplesOf, writeIn } from "../target.js";
import { experimentOf, TEMPLATES, trained } from "./experiments.js";

/** Makes a model's checksums right again, so that the code behind them meets the change. */
function mendManifest(entries) {
  const { sha256: _stale, ...fields } = parseJson(entries["manifest.json"]);
  const others = Object.entries(entries).filter(([name]) => name !== "manifest.json");
  fields.entries = Object.fromEntries(
    others.map(([name, bytes]) => [name, { bytes: bytes.length, sha256: sha256(bytes) }]),
  );
  entries["manifest.json"] = jsonBytes({ ...fields, sha256: sha256(JSON.stringify(fields)) });
}

/** A few rows, one picture, or for a policy one observation. */
async function dataToPredict(folder, { model, laterData }) {
  if (laterData === undefined) {
    const names = (await inspect({ model })).schema.map(({ name }) => name);
    return writeIn(folder, "observation.csv", `${names}\n${names.map(() => 0.1)}\n`);
  }
  if (!statSync(laterData).isDirectory()) {
    return laterData;
  }
  const files = readdirSync(laterData, { recursive: true }).sort();
  return join(
    laterData,
    files.find((name) => /\.(png|jpg)$/.test(name)),
  );
}

async function inspectAndPredict(model, data) {
  const stdout = new Writable({ write: (_chunk, _encoding, done) => done() });
  await inspect({ model });
  await predict({ model, data, stdout, threads: 1 });
}

export async function models(folder) {
  const mended = mutateEntry({ favoured: /^(pipeline|graph|decision)/, mend: mendManifest });
  const mutate = oneOf(mutateBytes, ...Array(9).fill(mended));
  const samples = [];
  for (const template of TEMPLATES) {
    const run = await trained(folder, template);
    const data = await dataToPredict(folder, run);
    await inspectAndPredict(run.model, data);
    const files = { [`${template}.zip`]: readFileSync(run.model) };
    samples.push(...samplesOf(files, mutate, (model) => inspectAndPredict(model, data)));
  }
  return samples;
}

/** Resolved configs, which spell out every key. The data's path is never the mutated one. */
export async function configs(folder) {
  const samples = [];
  for (const template of TEMPLATES.filter((name) => !["images", "detection"].includes(name))) {
    const { model, data } = await trained(folder, template);
    const { config } = await loadModel(model);
    const read = (source) => check({ source, data });
    samples.push(
      ...samplesOf({ [`${template}.json`]: jsonBytes(config) }, mutateJson, read),
      ...samplesOf({ [`${template}.yaml`]: stringify(config) }, mutateText, read),
    );
  }
  return samples;
}

function mutateCheckpoint(bytes, random) {
  const start = bytes.indexOf("\n") + 1;
  const tensors = decodeSafetensors(bytes.subarray(start), {});
  const name = random.pick(["record.json", random.pick([...tensors.keys()])]);
  const { data, dtype } = tensors.get(name);
  const changed = name === "record.json" ? mutateJson(data, random) : data.subarray(1);
  tensors.delete(name);
  random.notes.push(`in ${name}`);
  if (random.below(8) > 0) {
    tensors.set(name, { shape: [changed.length], data: changed, dtype });
  }
  const body = encodeSafetensors(tensors);
  const firstLine = bytes.toString("latin1", 0, start).replace(/\w+\n/, `${sha256(body)}\n`);
  return Buffer.concat([Buffer.from(firstLine), body]);
}

export async function checkpoints(folder) {
  const samples = [];
  const stopping = "training.earlyStopping.patience=5";
  const lengths = {
    regression: (length) => [`training.epochs=${length}`, stopping, "training.saveUpdater=true"],
    reinforcement: (length) => [`training.steps=${20 * length}`],
  };
  for (const [template, setFor] of Object.entries(lengths)) {
    const { source, data } = experimentOf(folder, template);
    const request = { source, data, threads: 1, out: join(folder, `resumed-${template}.zip`) };
    const kept = `${request.out}.checkpoints`;
    await train({ ...request, set: setFor(1) });
    const name = readdirSync(kept).sort().at(-1);
    const files = { [template]: readFileSync(join(kept, name)) };
    const mutate = oneOf(mutateBytes, ...Array(5).fill(mutateCheckpoint));
    const resume = (_, bytes) => {
      rmSync(kept, { recursive: true, force: true });
      writeIn(kept, name, bytes);
      return train({ ...request, set: setFor(2), resume: true });
    };
    samples.push(...samplesOf(files, mutate, resume));
  }
  return samples;
}

export async function runs(folder) {
  const { source, data } = experimentOf(folder, "regression");
  const records = join(folder, "records");
  await train({ source, data, out: join(folder, "recorded.zip"), runs: records });
  const [summary, events] = ["run.json", "events.jsonl"].map((name) => ({
    [name]: readFileSync(join(records, "1", name)),
  }));
  const read = async (file, bytes) => {
    const files = { ...summary, ...events, [basename(file)]: bytes };
    for (const [name, content] of Object.entries(files)) {
      writeIn(records, `2/${name}`, content);
    }
    await listRuns({ runs: records });
    await compareRuns({ runs: records, ids: ["1", "2"] });
  };
  return [
    ...samplesOf(summary, oneOf(mutateBytes, mutateJson, mutateJson), read),
    ...samplesOf(events, oneOf(mutateBytes, mutateJsonLines, mutateJsonLines), read),
  ];
}
