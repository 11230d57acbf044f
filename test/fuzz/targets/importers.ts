// Other frameworks' models: each is imported, and what comes of it is opened.

import { readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { unzipSync } from "fflate";
import protobuf from "protobufjs";
import { messageDefinitions as onnxMessages } from "../../../src/interop/onnx/wire-format.js";
import { messageDefinitions as tensorflowMessages } from "../../../src/interop/tensorflow/wire-format.js";
import { packagePath } from "../../../src/support/package-root.js";
import { importModel } from "../../../src/workflows/import.js";
import { inspect } from "../../../src/workflows/inspect.js";
import { mutateBytes, mutateEntry, mutateMessage, oneOf, parseJson } from "../mutations.js";
import { fixture, samplesOf, writeIn } from "../target.js";

async function importAndOpen(file, model = file) {
  const out = join(dirname(file), "../imported.zip");
  await importModel({ model, out });
  await inspect({ model: out });
}

const read = (file) => importAndOpen(file);
const filesOf = (names, bytesOf) => Object.fromEntries(names.map((name) => [name, bytesOf(name)]));
const mostly = (mutation) => oneOf(mutateBytes, mutation, mutation, mutation);

function messagesOf(nested, name) {
  return mostly(mutateMessage(protobuf.Root.fromJSON({ nested }).lookupType(name)));
}

export function onnx() {
  const all = readdirSync(packagePath("test/fixtures/onnx")).sort();
  const names = all.filter((name) => name.endsWith(".onnx") && name !== "residual-export.onnx");
  const files = filesOf(names, (name) => fixture(`onnx/${name}`));
  return samplesOf(files, messagesOf(onnxMessages, "Model"), read);
}

export function tensorflow(folder) {
  const unpack = (name) => unzipSync(fixture(`tensorflow/${name}.zip`));
  const names = ["frozen-gru.pb", "frozen-residual.pb", "frozen-scan.pb"];
  const frozen = filesOf(names, (name) => unpack(name.replace(".pb", ""))["model.pb"]);
  const entries = unpack("keras-mlp");
  const savedWith = (changed) => (file, bytes) => {
    for (const [name, content] of Object.entries({ ...entries, [changed]: bytes })) {
      writeIn(folder, `saved-model/${name}`, content);
    }
    return importAndOpen(file, join(folder, "saved-model"));
  };
  const [graph, index] = ["saved_model.pb", "variables/variables.index"];
  const mutateSaved = messagesOf(tensorflowMessages, "SavedModel");
  return [
    ...samplesOf(frozen, messagesOf(tensorflowMessages, "Graph"), read),
    ...samplesOf({ [graph]: entries[graph] }, mutateSaved, savedWith(graph)),
    ...samplesOf({ "variables.index": entries[index] }, mutateBytes, savedWith(index)),
  ];
}

export function samediff() {
  const files = filesOf(["dense.fb", "images.fb", "series.fb"], (name) =>
    fixture(`samediff/${name}`),
  );
  return samplesOf(files, mutateBytes, read);
}

export function keras() {
  const entries = unzipSync(fixture("keras/models.zip"));
  const named = (pattern) => {
    const names = Object.keys(entries).filter((name) => pattern.test(name));
    return filesOf(names, (name) => entries[name]);
  };
  return [
    ...samplesOf(named(/-.*\.keras$/), mostly(mutateEntry({ favoured: /^config/ })), read),
    ...samplesOf(named(/-(mlp|gru)\.h5$/), mutateBytes, read),
  ];
}

export function dl4j() {
  const files = Object.entries(parseJson(fixture("dl4j-models.json"))).map(([name, { zip }]) => [
    `${name.replaceAll(" ", "-")}.zip`,
    Buffer.from(zip, "base64"),
  ]);
  return samplesOf(Object.fromEntries(files), mostly(mutateEntry()), read);
}
