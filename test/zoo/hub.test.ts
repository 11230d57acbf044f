import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from "vitest";
import { getFromZoo } from "../../src/index.js";
import { loadModel } from "../../src/model/zip.js";
import { refusal, workspace } from "../workflows/harness.js";
import { checkpointOf, LENET_SHAPES } from "./checkpoints.js";

const { path } = workspace();
const content = checkpointOf(LENET_SHAPES);
const etag = createHash("sha256").update(content).digest("hex");
const COMMIT = "c".repeat(40);
const PINNED = `hf:owner/lenet@${COMMIT}`;
const half = content.subarray(0, content.length / 2);

let cache: string;
let requests: { url?: string; token?: string }[];
let status: number;
let send: (response) => void;

const hub = createServer(({ url, method, headers }, response) => {
  requests.push({ url, token: headers.authorization });
  if (status !== 200 || !url?.endsWith("/model.safetensors")) {
    response.writeHead(status === 200 ? 404 : status).end();
    return;
  }
  response.writeHead(200, {
    "x-repo-commit": COMMIT,
    etag: `"${etag}"`,
    "content-length": content.length,
  });
  return method === "HEAD" ? response.end() : send(response);
});

beforeAll(() => once(hub.listen(0, "127.0.0.1"), "listening"));
afterAll(() => hub.close().closeAllConnections());
afterEach(() => vi.unstubAllEnvs());

beforeEach(() => {
  cache = mkdtempSync(path("cache-"));
  requests = [];
  status = 200;
  send = (response) => response.end(content);
  vi.stubEnv("HF_ENDPOINT", `http://127.0.0.1:${hub.address().port}`);
  vi.stubEnv("HF_HUB_CACHE", cache);
  vi.stubEnv("HF_TOKEN", "hf_invented");
  vi.stubEnv("HF_HUB_OFFLINE", "0");
});

const get = (request = {}) =>
  getFromZoo({ name: "lenet", weights: "hf:owner/lenet", out: path("model.zip"), ...request });

const filesInCache = () =>
  readdirSync(cache, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory() && !entry.parentPath.includes(".no_exist"))
    .map(({ name }) => name)
    .sort();

test("weights are downloaded with the token and progress, and their commit is recorded", async () => {
  const reports = [];
  const { weights, out } = await get({ onRead: (progress) => reports.push(progress) });
  expect([weights, (await loadModel(out)).dataFingerprint]).toEqual([PINNED, PINNED]);
  expect(reports.at(-1)).toMatchObject({ bytes: content.length, totalBytes: content.length });
  expect(new Set(requests.map(({ token }) => token))).toEqual(new Set(["Bearer hf_invented"]));
  expect(filesInCache()).toEqual([etag, "main", "model.safetensors"].sort());
});

test("the cache serves a commit, offline mode and a hub that is down", async () => {
  await get();
  requests = [];
  await get({ weights: PINNED });
  vi.stubEnv("HF_HUB_OFFLINE", "1");
  expect((await get()).weights).toBe(PINNED);
  expect((await refusal(get({ weights: "hf:owner/other" }))).message).toContain("not in the cache");
  expect(requests).toEqual([]);
  vi.stubEnv("HF_HUB_OFFLINE", "0");
  status = 503;
  expect((await get()).weights).toBe(PINNED);
});

test.each([
  ["is cut off", "stopped at", (response) => response.write(half, () => response.destroy())],
  ["is corrupt", "checksum", (response) => response.end(content.with(-1, 7))],
])("a download that %s leaves nothing, and says how to work offline", async (_, reason, fault) => {
  send = fault;
  const { message, hint } = await refusal(get());
  expect(message).toContain(reason);
  expect(hint).toContain("HF_HUB_OFFLINE");
  expect(filesInCache()).toEqual([]);
});

test("an interrupted download leaves nothing", async () => {
  send = (response) => response.write(half);
  const controller = new AbortController();
  const request = { signal: controller.signal, onRead: () => controller.abort(new Error("stop")) };
  await expect(get(request)).rejects.toThrow(/^stop$/);
  expect(filesInCache()).toEqual([]);
});

test.each([
  [401, "HF_TOKEN"],
  [404, "no model.safetensors"],
])("status %d is explained", async (given, words) => {
  status = given;
  expect((await refusal(get())).message).toContain(words);
});

test("a malformed address is refused before any request", async () => {
  expect((await refusal(get({ weights: "hf:owner/lenet@../up" }))).code).toBe("bad-weights");
  expect(requests).toEqual([]);
});
