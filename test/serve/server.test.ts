import { once } from "node:events";
import { copyFileSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Ajv2020 } from "ajv/dist/2020.js";
import { beforeAll, expect, test, vi } from "vitest";
import { serve } from "../../src/index.js";
import {
  asClass,
  COLUMNS,
  csv,
  linesOf,
  predictText,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "../workflows/harness.js";
import {
  atOnce,
  connectTo,
  form,
  JSON_TYPE,
  QUICK,
  rawRequest,
  started,
  written,
} from "./helpers.js";

const { trainOn, path } = workspace();
const text = csv(COLUMNS, sampleLines(60, asClass));
const rows = recordsOf(text);
const one = { rows: [rows[0]] };
const PATIENTLY = { timeout: 60_000 };
let model = "";
let other = "";
let expected = [];

beforeAll(async () => {
  model = (await trainOn(text, { set: QUICK })).model;
  other = (await trainOn(text, { set: QUICK, seed: 7 })).model;
  expected = await written(model, text);
});

test("requests share a batch, in which a bad row fails only its own", async () => {
  const { url, get } = await started(model);
  const bad = { ...rows[0], a: "4O" };
  const bodies = [
    rows.slice(0, 2),
    [rows[2], bad, bad],
    rows.slice(3, 6),
    [{ ...bad, a: 1e300 }],
    [rows[6]],
  ];
  const answers = await atOnce(
    url,
    bodies.map((part) => ({ rows: part })),
  );
  expect(answers.map(({ status }) => status)).toEqual([200, 400, 200, 400, 200]);
  expect(answers[1].body.error).toMatchObject({ code: "not-a-number", row: 2, column: "a" });
  expect(answers.flatMap(({ body }) => body.predictions ?? [])).toEqual(
    expected.slice(0, 7).toSpliced(2, 1),
  );

  const metrics = (await get("/metrics")).text.split("\n");
  expect(metrics).toContain("lathe_batch_rows_count 1");
  expect(metrics).toContain("lathe_batch_rows_sum 6");
  expect(metrics).toContain('lathe_requests_total{route="/predict",status="400"} 2');
  expect(metrics).toContain("lathe_prediction_seconds_count 5");
});

test("1,500 requests queue by default, and those over a limit get 503", async () => {
  const many = await atOnce(
    (await started(model)).url,
    linesOf(1500, (at) => ({ rows: [rows[at % 60]] })),
  );
  expect(many.map(({ body }) => body.predictions[0])).toEqual(
    linesOf(1500, (at) => expected[at % 60]),
  );

  const { url, post } = await started(model, { maxQueue: 2 });
  const answers = await atOnce(url, [one, one, one]);
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 503]);
  expect(answers[2].head).toContain("retry-after: 1");
  expect((await post(one)).status).toBe(200);
});

test("a table is uploaded as a body or a form, and may come back as predict's CSV", async () => {
  const { upload } = await started(model);
  const asked = { path: "/predict?keep=id", headers: { accept: "text/csv" } };
  const wanted = (await predictText(model, text, { keep: ["id"] })).text;
  expect((await upload(form(["data", gzipSync(text), "new.csv.gz"]), asked)).text).toBe(wanted);
  const { status, body } = await upload(
    form(["file", "a,b,colour\n1,2,red\n1,x,red\n", "new.csv"]),
  );
  expect([status, body.error.line]).toEqual([400, 3]);
  expect(body.error.message).toContain('new.csv, line 3, column "b"');
});

test("warnings are counted, printed once, and given on request", async () => {
  const onWarning = vi.fn();
  const { post, get } = await started(model, { onWarning });
  const body = { rows: [{ ...rows[0], colour: "teal" }] };
  expect((await post(body)).body.warnings).toBeUndefined();
  const [warning] = (await post(body, { path: "/predict?warnings=true" })).body.warnings;
  expect(warning.message).toContain("teal");
  expect(onWarning.mock.calls).toEqual([[warning]]);
  expect((await get("/metrics")).text).toContain(`lathe_warnings_total{code="${warning.code}"} 2`);
});

test("a request over the limit gets 413, however it is packed", async () => {
  const { post, upload } = await started(model, { maxBody: "1KB" });
  const half = "x".repeat(600);
  const packed = { headers: { ...JSON_TYPE, "content-encoding": "gzip" } };
  const answers = [
    await post({ rows }),
    await upload(text),
    await upload(gzipSync(text)),
    await upload(gzipSync(JSON.stringify({ rows })), packed),
    await upload(form(["data", text, "new.csv"])),
    await upload(form(["data", half, "a.csv"], ["files", half, "b.png"])),
  ];
  expect(answers.map(({ status, body }) => [status, body.error.code])).toEqual(
    answers.map(() => [413, "too-large"]),
  );
  expect((await upload(gzipSync(JSON.stringify(one)), packed)).body.predictions).toEqual([
    expected[0],
  ]);
});

test("a malformed request is told what is wrong", async () => {
  const { post, upload, get } = await started(model);
  const typed = (type) => ({ headers: { "content-type": type } });
  const answers = [
    [await upload("{", { headers: JSON_TYPE }), 400, "not JSON"],
    [await post({ row: {} }), 400, "not a list"],
    [await post(null), 400, "not a list"],
    [await upload("a=1", typed("application/x-www-form-urlencoded")), 415, "what its body is"],
    [await upload("--x\r\nrubbish", typed("multipart/form-data; boundary=x")), 400, "form"],
    [
      await upload(form(["data", text, "a.csv"], ["data", text, "b.csv"])),
      400,
      "which of the files",
    ],
    [await upload(""), 400, "empty"],
    [await get("/predictions"), 404, "no route"],
  ];
  for (const [{ status, body }, wantedStatus, words] of answers) {
    expect([status, body.error.message]).toEqual([wantedStatus, expect.stringContaining(words)]);
  }
});

test("a token guards all but the page and health, and an empty one is refused", async () => {
  const { post, get } = await started(model, { token: "s3cret" });
  for (const route of ["/model", "/metrics", "/openapi.json", "/v2/models/m"]) {
    expect((await get(route)).status, route).toBe(401);
  }
  for (const route of ["/", "/health", "/v2/health/ready"]) {
    expect((await get(route)).status, route).toBe(200);
  }
  const statusWith = async (authorization) =>
    (await post(one, { headers: { authorization } })).status;
  expect(await Promise.all(["", "Bearer s3cre", "Bearer s3cret"].map(statusWith))).toEqual([
    401, 401, 200,
  ]);
  expect((await refusal(serve({ model, port: 0, token: "" }))).code).toBe("bad-usage");
});

test("it listens on loopback, answers no other name there, and tells of a port in use", async () => {
  const { url } = await started(model);
  const { hostname, port } = new URL(url);
  expect(hostname).toBe("127.0.0.1");
  const { socket, responses } = connectTo(url);
  socket.write(rawRequest(one, "host: other.invalid\r\nconnection: close"));
  expect(await responses).toMatchObject([{ status: 403 }]);
  expect((await refusal(serve({ model, port: Number(port) }))).message).toContain("already in use");
});

test("the OpenAPI schemas fit real requests and answers", async () => {
  const { get, post } = await started(model);
  const { schemas } = (await get("/openapi.json")).body.components;
  const fits = (name, value) =>
    new Ajv2020({ allowUnionTypes: true }).validate(schemas[name], value);
  expect([fits("Row", rows[0]), fits("Row", { a: 1 })]).toEqual([true, false]);
  expect([fits("Prediction", expected[0]), fits("Prediction", { prediction: 1 })]).toEqual([
    true,
    false,
  ]);
  expect(fits("Error", (await post({ rows: [{}] })).body)).toBe(true);
});

function replace(file, content) {
  writeFileSync(`${file}.new`, content);
  renameSync(`${file}.new`, file);
}

test("reloading under load drops nothing, and a broken zip keeps the model in use", async () => {
  const file = path("live.zip");
  copyFileSync(model, file);
  const onWarning = vi.fn();
  const { post, reload } = await started(file, { onWarning });
  const [newer] = await written(other, text);
  expect(newer).not.toEqual(expected[0]);
  const seen = new Set();
  let isLoaded = true;
  const clients = linesOf(8, async () => {
    while (isLoaded) {
      seen.add((await post(one)).text);
    }
  });
  for (const [content, loads, answer] of [
    [readFileSync(other), true, newer],
    [readFileSync(model).subarray(0, 900), false, newer],
    [readFileSync(model), true, expected[0]],
  ]) {
    await post(one);
    replace(file, content);
    expect(await reload()).toBe(loads);
    expect((await post(one)).body.predictions).toEqual([answer]);
  }
  isLoaded = false;
  await Promise.all(clients);
  expect(seen).toEqual(
    new Set([expected[0], newer].map((answer) => JSON.stringify({ predictions: [answer] }))),
  );
  expect(onWarning.mock.calls).toMatchObject([[{ code: "reload-failed" }]]);
});

test("a watched file is loaded when it changes", async () => {
  const file = path("watched.zip");
  copyFileSync(model, file);
  const { get, weightsSha256 } = await started(file, { watch: true });
  await get("/health");
  replace(file, readFileSync(other));
  await expect
    .poll(async () => (await get("/model")).body.weightsSha256, PATIENTLY)
    .not.toBe(weightsSha256);
});

test("a stop closes the port, and answers the request that is under way", async () => {
  const { url, close, get } = await started(model);
  const { socket, responses } = connectTo(url);
  const [head, body] = rawRequest(one, "host: localhost\r\nexpect: 100-continue").split("\r\n\r\n");
  socket.write(`${head}\r\n\r\n`);
  await once(socket, "readable");
  const closing = close();
  await expect.poll(() => get("/health").catch(() => "refused"), PATIENTLY).toBe("refused");
  socket.write(body);
  expect(await responses).toMatchObject([
    { status: 100 },
    { status: 200, body: { predictions: [expected[0]] } },
  ]);
  await closing;
});

test("the bare graph takes tensors, and refuses those that do not fit", async () => {
  const set = [...QUICK, "normalizer=none"];
  const plain = csv(
    "a,b,y",
    linesOf(40, (row) => `${row % 7}.5,${row % 3}.25,${row % 2}`),
  );
  const bare = (await trainOn(plain, { set })).model;
  const { get, post } = await started(bare);
  const { inputs } = (await get("/v2/models/m-graph")).body;
  expect(inputs).toMatchObject([{ datatype: "FP32", shape: [-1, 2] }]);
  const infer = (shape, data, name = "m-graph") =>
    post({ inputs: [{ ...inputs[0], shape, data }] }, { path: `/v2/models/${name}/infer` });

  const [{ probabilities }] = await written(bare, "a,b\n1.5,2.25\n");
  const data = Object.values(probabilities).map(Math.fround);
  expect((await infer([1, 2], [[1.5, 2.25]])).body.outputs).toMatchObject([
    { shape: [1, 2], data },
  ]);
  expect((await infer([1, 3], [1, 2, 3])).body.error).toContain("takes [-1, 2]");
  expect((await infer([2, 2], [1, 2, 3])).body.error).toContain("does not fill");
  expect((await infer([1, 2], [1, "x"])).body.error).toContain("not a number");
  expect((await infer([1, 2], [1, 2], "n")).status).toBe(404);
});
