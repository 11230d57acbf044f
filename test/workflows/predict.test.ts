import { readFileSync } from "node:fs";
import { PassThrough, Readable, Writable } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { predict } from "../../src/index.js";
import { loadModel, saveModel } from "../../src/model/zip.js";
import {
  asClass,
  bytesOf,
  COLUMNS,
  collector,
  csv,
  predictText,
  recordsOf,
  refusal,
  sampleLines,
  workspace,
} from "./harness.js";

const { path, write, trainOn } = workspace();
let model = "";

beforeAll(async () => {
  const sample = csv(COLUMNS, sampleLines(200, asClass));
  ({ model } = await trainOn(sample, { set: ["training.epochs=5", "normalizer=standardize"] }));
});

describe("columns", () => {
  test("are matched by name, and those that the model does not use may be absent", async () => {
    const usual = await predictText(model, `${COLUMNS}\nr1,0.2,0.7,red,no\n`);
    const shuffled = await predictText(model, "colour,extra,b,a\nred,x,0.7,0.2\n");
    expect(usual.text).toMatch(/^prediction,probability\[no\],probability\[yes\]\n/);
    expect(shuffled.text).toBe(usual.text);
  });

  test.each([
    ["an input", {}, "a,colour\n1,red\n", '"b"'],
    ["a kept column", { keep: ["key"] }, "a,b,colour\n1,1,red\n", '"key"'],
  ])("that lack %s are refused before anything is written", async (_, request, text, name) => {
    const output = collector();
    const stdin = Readable.from([text]);
    const error = await refusal(predict({ model, stdin, stdout: output.stream, ...request }));
    expect(error.message).toContain(`no column named ${name}`);
    expect(output.text()).toBe("");
  });

  test("that are kept come first, as they were written", async () => {
    const text = 'a,b,colour,id\n0.50,1,red,007\n1,1,red,"x, ""y"""\n';
    const rows = recordsOf((await predictText(model, text, { keep: ["id", "a", "id"] })).text);
    expect(Object.keys(rows[0]).slice(0, 3)).toEqual(["id", "a", "prediction"]);
    expect(rows).toMatchObject([{ id: "007", a: "0.50" }, { id: 'x, "y"' }]);
  });

  test("that are kept give way to an output of the same name", async () => {
    const text = "a,b,colour,prediction\n1,1,red,old\n";
    const result = await predictText(model, text, { keep: ["prediction"] });
    expect(recordsOf(result.text)).toMatchObject([
      { "input[prediction]": "old", prediction: "yes" },
    ]);
    expect(result.warnings).toMatchObject([{ code: "kept-column-renamed" }]);
  });

  test("stay text in a spreadsheet unless verbatim is asked for", async () => {
    const text = "a,b,colour,id\n1,1,red,=1+1\n";
    const idOf = async (request) =>
      recordsOf((await predictText(model, text, { keep: ["id"], ...request })).text)[0].id;
    expect([await idOf({}), await idOf({ verbatim: true })]).toEqual(["'=1+1", "=1+1"]);
  });
});

describe("a bad row", () => {
  const text = "id,a,b,colour\nfirst,1,1,red\nsecond,4O,1,red\nthird,0,0,red\n";

  test("fails the run and leaves an earlier output as it was", async () => {
    const out = write("out.csv", "earlier");
    const error = await refusal(predict({ model, data: write("bad.csv", text), out }));
    expect(error.message).toMatch(/line 3, column "a".*"4O"/);
    expect(readFileSync(out, "utf8")).toBe("earlier");
  });

  test("is reported as it is met when skipping, and the others keep their ids", async () => {
    const onSkippedRow = vi.fn();
    const result = await predictText(model, text, { keep: ["id"], onBadRow: "skip", onSkippedRow });
    expect(recordsOf(result.text).map(({ id }) => id)).toEqual(["first", "third"]);
    expect(result.rows).toEqual({ read: 3, written: 2, rejected: 1 });
    expect(onSkippedRow.mock.calls).toMatchObject([[{ message: expect.stringMatching(/line 3/) }]]);
  });

  test("is one whose prediction overflows", async () => {
    const saved = await loadModel(model);
    const weights = new Map(
      [...saved.weights].map(([name, { shape, data }]) => {
        return [name, { shape, data: data.map((value) => value * 100) }];
      }),
    );
    const { file } = await saveModel(path("steep.zip"), { ...saved, weights });
    const huge = "a,b,colour\n1e37,1e37,red\n1,1,red\n";
    const result = await predictText(file, huge, { onBadRow: "skip" });
    expect(result.rows).toEqual({ read: 2, written: 1, rejected: 1 });
    expect(result.warnings.at(-1)).toMatchObject({ code: "prediction-overflow" });
  });
});

describe("the output", () => {
  test("is JSON Lines when the file's name says so", async () => {
    const data = write("rows.csv", "id,a,b,colour\n007,1,1,red\n");
    const { out } = await predict({ model, data, out: path("out.jsonl"), keep: ["id"] });
    expect(JSON.parse(readFileSync(out, "utf8"))).toEqual({
      id: "007",
      prediction: "yes",
      "probability[no]": expect.any(Number),
      "probability[yes]": expect.any(Number),
    });
  });

  test("of a file with no rows is a header", async () => {
    const { text, rows } = await predictText(model, "a,b,colour\n");
    expect([text, rows.read]).toEqual(["prediction,probability[no],probability[yes]\n", 0]);
  });

  test("never replaces the data or the model", async () => {
    const data = write("rows.csv", "a,b,colour\n1,1,red\n");
    for (const out of [data, model]) {
      expect((await refusal(predict({ model, data, out }))).code).toBe("output-is-input");
    }
  });

  test("answers each row of a pipe while the pipe is still open", async () => {
    const [stdin, output] = [new PassThrough(), collector()];
    const finished = predict({ model, stdin, stdout: output.stream });
    stdin.write("a,b,colour\n1,1,red\n");
    await vi.waitUntil(() => recordsOf(output.text()).length === 1, { timeout: 60_000 });
    stdin.end("0,0,blue\n");
    expect((await finished).rows.written).toBe(2);
  });

  test("holds back reading while its reader is slow", async () => {
    const counts = { sent: 0, received: -1, largestLead: 0 };
    function* chunks() {
      yield "a,b,colour\n";
      for (; counts.sent < 60_000; counts.sent += 200) {
        counts.largestLead = Math.max(counts.largestLead, counts.sent - counts.received);
        yield "0.5,0.5,red\n".repeat(200);
      }
    }
    const stdout = new Writable({
      async write(chunk, _, done) {
        await nextTurn();
        counts.received += chunk.toString().split("\n").length - 1;
        done();
      },
    });
    await predict({ model, stdin: Readable.from(chunks()), stdout });
    expect(counts.received).toBe(60_000);
    expect(counts.largestLead).toBeLessThan(15_000);
  });
});

describe("the model", () => {
  test("is refused when cut in half", async () => {
    const whole = bytesOf(model);
    const cut = write("cut.zip", whole.subarray(0, whole.length / 2));
    expect((await refusal(predictText(cut, "a\n1\n"))).code).toBe("damaged-model");
  });

  test.each([
    ["is for an unknown task", { task: "telepathy" }, /task "telepathy"/],
    ["has another task's pipeline", { task: "regression" }, /pipeline is for another task/],
    ["has no graph", { graph: {} }, /odd\.zip/],
    ["lacks its weights", { weights: new Map() }, /odd\.zip/],
  ])("is refused when it %s", async (_, parts, message) => {
    const { file } = await saveModel(path("odd.zip"), { ...(await loadModel(model)), ...parts });
    expect((await refusal(predictText(file, "a\n1\n"))).message).toMatch(message);
  });
});
