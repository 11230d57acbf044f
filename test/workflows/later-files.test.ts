import { Readable } from "node:stream";
import { beforeAll, describe, expect, test } from "vitest";
import { csv, linesOf, predictText, refusal, workspace } from "./harness.js";

const { trainOn, write } = workspace();
const quick = ["training.epochs=1", "training.checkpoint.enabled=false"];
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

describe("after training on thousands commas and on dates with the day first", () => {
  const line = (row) =>
    `${1 + (row % 9)},${row + 100}${row === 0 ? ".5" : ""};${row}.5;${1 + (row % 28)}/03/2024;${row % 2}`;
  const set = [...quick, "transforms=[{ timeParts: { column: day, parts: [day, month] } }]"];
  const file = (...lines) => csv("x;z;day", lines);
  let model: string;
  const outputOf = async (...lines) => (await predictText(model, file(...lines))).text;

  beforeAll(async () => {
    ({ model } = await trainOn(csv("x;z;day;y", linesOf(40, line)), { set }));
  });

  test("another column's decimal comma makes 1,234 a fraction", async () => {
    expect(await outputOf("1,234;2,5;2024-03-01")).toBe(await outputOf("1.2340;2.5;2024-03-01"));
  });

  test("a later row's month first settles an earlier date", async () => {
    const iso = await outputOf("1;2;2024-03-01", "1;2;2024-03-25");
    expect(await outputOf("1;2;3/1/2024", "1;2;3/25/2024")).toBe(iso);
  });

  test("a file that shows nothing is read as in training, with warnings", async () => {
    const result = await predictText(model, file("1,234;2;01/03/2024"));
    expect(result.text).toBe(await outputOf("1234;2;2024-03-01"));
    expect(codesOf(result)).toEqual(["assumed-as-in-training", "assumed-as-in-training"]);
  });

  test.each([
    ["ambiguous-number", "1,234;2;2024-03-01", "7,5;2;2024-03-01", "schema.x.decimal=,"],
    ["ambiguous-date", "1;2;03/01/2024", "1;2;03/25/2024", "schema.day.dayFirst=false"],
  ])(
    "%s fails a pipe that disproves its earlier rows, until a key settles it",
    async (code, first, second, setting) => {
      const pipe = () => Readable.from([file(first), `${second}\n`]);
      const error = await refusal(predictText(model, "", { stdin: pipe() }));
      expect(error).toMatchObject({ code, at: { line: 2 } });
      const settled = await predictText(model, "", { stdin: pipe(), set: [setting] });
      expect(settled).toMatchObject({ text: await outputOf(first, second), warnings: [] });
    },
  );

  test("going on from the model reads a file by its own marks too", async () => {
    const weightsOn = async (cell) => {
      const text = csv(
        "x;z;day;y",
        linesOf(40, (row) => `${cell(row + 100)};2024-03-01;${row % 2}`),
      );
      return (await trainOn(text, { from: model, set: quick })).weightsSha256;
    };
    const withPoints = await weightsOn((digits) => `1.${digits}0;2.5`);
    expect(await weightsOn((digits) => `1,${digits};2,5`)).toBe(withPoints);
  });

  test("the format can be given", async () => {
    const text = "x:z:day\n1:2:2024-03-01\n";
    const result = await predictText(model, text, { set: ["data.format.csv.separator=:"] });
    expect(result.text).toBe(await outputOf("1;2;2024-03-01"));
  });

  test.each([
    ["schema.xx.decimal=,", "unknown-column"],
    ["schema.x.dayFirst=true", "invalid-schema"],
    ["schema.x.type=string", "unknown-key"],
  ])("--set %s is refused", async (setting, code) => {
    const error = await refusal(predictText(model, file("1;2;2024-03-01"), { set: [setting] }));
    expect(error.code).toBe(code);
  });
});

test("a test file is cleaned, matched and read by its own marks", async () => {
  const rows = (spell) => linesOf(30, (row) => spell(`${row}.25`, ["low", "high"][row % 2]));
  const plain = csv(
    "x,y",
    rows((x, y) => `${x},${y}`),
  );
  const other = csv(
    "X;Y",
    rows((x, y) => `${x.replace(".", ",")}0;${y}.`),
  );
  const cleaning = String.raw`schema.y={ type: categorical, replace: [{ pattern: '\.$' }] }`;
  const scoreOn = async (text) => {
    const set = [...quick, cleaning, `data.test.path=${write("test.csv", text)}`];
    return (await trainOn(plain, { set })).evaluation;
  };
  expect(await scoreOn(other)).toEqual(await scoreOn(plain));
});
