import { createHash } from "node:crypto";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { afterAll, afterEach, describe, expect, test, vi } from "vitest";
import { decodeModel, loadModel, saveModel } from "../../src/model/zip.js";
import { UserError } from "../../src/support/errors.js";

const folder = mkdtempSync(join(tmpdir(), "lathe-zip-"));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => vi.unstubAllEnvs());

const contents = {
  task: "regression",
  dataFingerprint: "ab12",
  layers: [{ name: "output", type: "output", outputShape: ["batch", 1], parameters: 2 }],
  config: { seed: 1 },
  pipeline: { version: 1 },
  graph: { version: 1 },
  weights: new Map([["w", { shape: [2, 1], data: Float32Array.of(0.5, -1) }]]),
};

async function savedBytes(model = contents) {
  const file = join(folder, "model.zip");
  await saveModel(file, model);
  return readFileSync(file);
}

const manifestOf = (entries) => JSON.parse(Buffer.from(entries["manifest.json"]).toString());

async function repacked(edit) {
  const entries = unzipSync(await savedBytes());
  edit(entries);
  return zipSync(entries);
}

const withManifest = (fields) => (entries) => {
  entries["manifest.json"] = Buffer.from(JSON.stringify({ ...manifestOf(entries), ...fields }));
};

describe("the model zip", () => {
  test("loads what was saved", async () => {
    await savedBytes();
    expect(await loadModel(join(folder, "model.zip"))).toMatchObject(contents);
  });

  test("stores its entries uncompressed, each with its SHA-256 in the manifest", async () => {
    const methods = {};
    const entries = unzipSync(await savedBytes(), {
      filter({ name, compression }) {
        methods[name] = compression;
        return true;
      },
    });
    const names = ["config.json", "pipeline.json", "graph.json", "weights.safetensors"];
    expect(Object.entries(methods)).toEqual(["manifest.json", ...names].map((name) => [name, 0]));
    for (const name of names) {
      const sha256 = createHash("sha256").update(entries[name]).digest("hex");
      expect(manifestOf(entries).entries[name]).toEqual({ bytes: entries[name].length, sha256 });
    }
  });

  test("has the same bytes on another day in another time zone", async () => {
    vi.stubEnv("TZ", "Pacific/Kiritimati");
    const first = await savedBytes();
    vi.stubEnv("TZ", "America/Los_Angeles");
    vi.setSystemTime(new Date(2040, 5, 5));
    const second = await savedBytes().finally(() => vi.useRealTimers());
    expect(second).toEqual(first);
  });

  test("still loads after another tool has deflated it", async () => {
    expect(decodeModel(await repacked(() => {}), "m.zip")).toMatchObject(contents);
  });

  test("is refused as damaged when cut at any length", async () => {
    const whole = await savedBytes();
    for (let length = 0; length < whole.length - 1; length += 1) {
      const cut = whole.subarray(0, length);
      expect(() => decodeModel(cut, "m.zip")).toThrow(/^m\.zip: the model is damaged/);
    }
  });

  test("with any byte changed, is refused or holds the same model", async () => {
    const whole = await savedBytes();
    const original = decodeModel(whole, "m.zip");
    for (let offset = 0; offset < whole.length; offset += 1) {
      const altered = Uint8Array.from(whole);
      altered[offset] ^= 0x41;
      let loaded: unknown;
      try {
        loaded = decodeModel(altered, "m.zip");
      } catch (error) {
        expect(error).toBeInstanceOf(UserError);
        continue;
      }
      expect(loaded).toEqual(original);
    }
  });

  test.each([
    ["a missing entry", (entries) => delete entries["graph.json"], /"graph.json" is missing/],
    ["no manifest", (entries) => delete entries["manifest.json"], /holds no manifest.json/],
    [
      "an edited entry",
      (entries) => Object.assign(entries, { "config.json": Buffer.from("{}") }),
      /"config.json" does not match its checksum/,
    ],
    [
      "an added entry",
      (entries) => Object.assign(entries, { "notes.txt": Buffer.from("hello") }),
      /"notes.txt" is not listed/,
    ],
    ["an edited manifest", withManifest({ task: "other" }), /manifest.json does not match/],
    [
      "a newer format, naming both versions",
      withManifest({ formatVersion: 7, entries: "laid out anew" }),
      /format version 7, and this Lathe reads up to version 1/,
    ],
  ])("is refused with %s", async (_, edit, message) => {
    const zip = await repacked(edit);
    expect(() => decodeModel(zip, "m.zip")).toThrow(message);
  });

  test("is not replaced by weights that are not finite", async () => {
    const before = await savedBytes();
    const weights = new Map([["w", { shape: [1], data: Float32Array.of(Number.NaN) }]]);
    await expect(savedBytes({ ...contents, weights })).rejects.toThrow(/not all finite/);
    expect(readFileSync(join(folder, "model.zip"))).toEqual(before);
    expect(readdirSync(folder)).toEqual(["model.zip"]);
  });
});
