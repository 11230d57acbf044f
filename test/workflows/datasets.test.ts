import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type ServerResponse } from "node:http";
import { create } from "tar";
import { expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { download } from "../../src/support/download.js";
import { getDataset } from "../../src/workflows/datasets.js";
import { folderOf, readAll } from "../data/images/helpers.js";

const CONTENT = randomBytes(4000);

const factsOf = (content) => ({
  bytes: content.length,
  sha256: createHash("sha256").update(content).digest("hex"),
});

function sendRange(content) {
  return (request, response) => {
    const start = Number(/\d+/.exec(request.headers.range ?? "0")[0]);
    response.writeHead(start > 0 ? 206 : 200).end(content.subarray(start));
  };
}

/** Answers each request with the next handler, and the rest with the last. */
async function serve(...handlers) {
  const requests = [];
  const server = createServer((request, response) => {
    const handler = handlers[requests.length] ?? handlers.at(-1);
    requests.push(`${request.url} ${request.headers.range ?? "all"}`);
    handler(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const address = `http://127.0.0.1:${server.address().port}`;
  return { address, requests, remote: { url: `${address}/f`, ...factsOf(CONTENT) } };
}

test("downloads once, and again if the copy is damaged", async () => {
  const { remote, requests } = await serve(sendRange(CONTENT));
  const path = await folderOf({});
  expect([await download(remote, path("f")), await download(remote, path("f"))]).toEqual([
    true,
    false,
  ]);
  writeFileSync(path("f"), Buffer.alloc(4000));
  await download(remote, path("f"));
  expect(readFileSync(path("f"))).toEqual(CONTENT);
  expect(requests).toEqual(["/f all", "/f all"]);
  expect(readdirSync(path())).toEqual(["f"]);
});

test("goes on after an interruption and after a broken connection", async () => {
  let open: ServerResponse;
  const sendPart = (status, start) => (_, response) => {
    open = response;
    response.writeHead(status).write(CONTENT.subarray(start, start + 1000));
  };
  const { remote, requests } = await serve(
    sendPart(200, 0),
    sendPart(206, 1000),
    sendRange(CONTENT),
  );
  const path = await folderOf({});
  const controller = new AbortController();
  const stop = { signal: controller.signal, onProgress: () => controller.abort(new Error("stop")) };
  await expect(download(remote, path("f"), stop)).rejects.toThrow("stop");
  expect(readdirSync(path())).toEqual(["f.part"]);
  await download(remote, path("f"), { onProgress: () => open.destroy() });
  expect(requests).toEqual(["/f all", "/f bytes=1000-", "/f bytes=2000-"]);
  expect(readFileSync(path("f"))).toEqual(CONTENT);
});

test.each([
  ["the server ignores ranges", (_, response) => response.end(CONTENT), 1],
  ["the earlier part was wrong", sendRange(CONTENT), 2],
])("starts again when %s", async (_, handler, requestCount) => {
  const { remote, requests } = await serve(handler);
  const path = await folderOf({ "f.part": Buffer.alloc(500) });
  await download(remote, path("f"));
  expect(readFileSync(path("f"))).toEqual(CONTENT);
  expect(requests).toHaveLength(requestCount);
});

test.each([
  ["its SHA-256 is not", sendRange(Buffer.alloc(4000))],
  ["it is longer than 4000 bytes", sendRange(Buffer.alloc(5000))],
  ["HTTP status 404", (_, response) => response.writeHead(404).end()],
  ["could not start", (request) => request.destroy()],
])("leaves no file when it must say: %s", async (message, handler) => {
  const { remote } = await serve(handler);
  const path = await folderOf({});
  await expect(download(remote, path("f"))).rejects.toThrow(message);
  expect(readdirSync(path())).toEqual([]);
});

async function servedDataset(archive) {
  const { address, requests } = await serve(sendRange(archive));
  const dataset = {
    name: "tiny",
    address: `${address}/makers/`,
    files: [{ name: "tiny.tar.gz", ...factsOf(archive) }],
    data: { format: "cifar", path: "set/train_*.bin", test: { path: "set/test.bin" } },
  };
  return { address, requests, catalogue: [dataset] };
}

test("gets a dataset from a mirror, unpacks it, and gives a block that reads it", async () => {
  const source = await folderOf({
    "set/train_1.bin": Buffer.alloc(3073, 1),
    "set/test.bin": Buffer.alloc(3073, 0),
    "set/batches.meta.txt": "ant\nbee\n",
  });
  const archive = await create({ cwd: source(), gzip: true }, ["set"]).concat();
  const { address, requests, catalogue } = await servedDataset(archive);
  const path = await folderOf({});
  const reports = [];
  const onRead = (progress) => reports.push(progress);
  const request = { name: "tiny", folder: path(), mirror: `${address}/mirror/`, onRead };
  const { data } = parse((await getDataset(request, catalogue)).yaml);
  expect((await readAll(data)).labels).toEqual(["bee"]);
  expect((await readAll(data.test)).labels).toEqual(["ant"]);
  expect(reports.at(-1)).toMatchObject({ bytes: archive.length, totalBytes: archive.length });

  writeFileSync(path("set/batches.meta.txt"), "mine");
  expect((await getDataset(request, catalogue)).downloaded).toEqual([]);
  expect(readFileSync(path("set/batches.meta.txt"), "utf8")).toBe("mine");
  rmSync(path("set"), { recursive: true });
  await getDataset(request, catalogue);
  expect(readdirSync(path()).sort()).toEqual(["set", "tiny.tar.gz"]);
  expect(requests).toEqual(["/mirror/tiny/tiny.tar.gz all"]);
});

test("refuses a wrong name or mirror, and leaves nothing of a bad archive", async () => {
  const { requests, catalogue } = await servedDataset(Buffer.alloc(2048, 1));
  const path = await folderOf({});
  const get = (change) => getDataset({ name: "tiny", folder: path(), ...change }, catalogue);
  await expect(get({ name: "tiyn" })).rejects.toMatchObject({ hint: 'Did you mean "tiny"?' });
  await expect(get({ mirror: "a/folder" })).rejects.toThrow("not a plain http or https address");
  await expect(get()).rejects.toThrow("cannot be unpacked");
  expect(readdirSync(path())).toEqual(["tiny.tar.gz"]);
  expect(requests).toEqual(["/makers/tiny.tar.gz all"]);
});
