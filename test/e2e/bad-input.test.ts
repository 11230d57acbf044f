import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { PENGUINS, Sandbox } from "./lathe.js";

const sandbox = new Sandbox();
const penguins = readFileSync(PENGUINS, "utf8");
const EARLIER = "an earlier result";

beforeAll(async () => {
  await sandbox.trainPenguins("model.zip");
  const zip = readFileSync(sandbox.path("model.zip"));
  const config = "data: { path: good.csv }\ntarget: species\n";
  const files = {
    "cut.zip": zip.subarray(0, zip.length / 2),
    "good.csv": penguins,
    "empty.csv": "",
    "ragged.csv": penguins.replace("3800,FEMALE", "3800,FEMALE,extra"),
    "text.csv": penguins.replace("39.5", "4O"),
    "one-class.csv": "x,y\n1,ok\n2,ok\n3,ok\n",
    "renamed.csv": penguins.replace("island", "iland"),
    "key.yaml": `${config}training:\n  epohcs: 5\n`,
    "column.yaml": `${config}transforms:\n  - removeColumns: [iland]\n`,
    "diverges.yaml": `${config}training:\n  optimizer: { sgd: { learningRate: 1e30 } }\n`,
    existing: EARLIER,
  };
  for (const [name, content] of Object.entries(files)) {
    sandbox.write(name, content);
  }
});

/** Runs a command that must fail, and checks what every failure has in common. */
async function refuse(command: string, status = 2) {
  const args = command.split(" ");
  const writes = ["train", "predict"].includes(args[0]) && !args.includes("--out");
  const before = sandbox.list();
  const outcome = await sandbox.run([...args, ...(writes ? ["--out", "existing"] : []), "--json"]);

  expect(outcome.status, outcome.stderr).toBe(status);
  const document = JSON.parse(outcome.stdout);
  expect(document).toEqual({
    error: {
      code: expect.stringMatching(/^[a-z-]+$/),
      message: expect.stringMatching(/\w/),
      hint: expect.stringMatching(/\w/),
      ...(status === 3 ? { diagnosis: expect.any(Object) } : {}),
    },
  });
  const { message, hint } = document.error;
  expect(outcome.stderr.slice(outcome.stderr.indexOf("error: "))).toBe(
    `error: ${message}\n  ${hint}\n`,
  );
  expect(sandbox.read("existing")).toBe(EARLIER);
  expect(sandbox.list()).toEqual(before);
  return `${message} / ${hint}`;
}

test.each([
  ["train absent.yaml", /^absent\.yaml: no such file/],
  ["train absent.csv --target y", /absent\.csv: no such file/],
  ["train empty.csv --target y", /empty\.csv: .*empty/],
  ["train good.csv", /--target/],
  ["train key.yaml", /^key\.yaml:4:3: .*"epohcs".* \/ Did you mean "epochs"/],
  ["train column.yaml", /^column\.yaml:4:.*"iland".* \/ Did you mean "island"/],
  ["train good.csv --target speces", /"speces".* \/ Did you mean "species"/],
  ["train good.csv --target species --set training.epohcs=1", /--set.*"epochs"/],
  ["train ragged.csv --target species", /^ragged\.csv, line 3: .*8.*/],
  ["train text.csv --target species", /^text\.csv, line 3, column "bill_length_mm": .*"4O"/],
  ["train one-class.csv --target y", /"y".*"ok"/],
  ["train good.csv --target species --out absent/model.zip", /folder does not exist/],
  ["check key.yaml", /^key\.yaml:4:3: /],
  ["predict cut.zip good.csv", /^cut\.zip: .*damaged/],
  ["predict absent.zip good.csv", /^absent\.zip: no such file/],
  ["predict model.zip empty.csv", /^empty\.csv: .*empty/],
  ["predict model.zip ragged.csv", /^ragged\.csv, line 3: .*--on-bad-row skip/],
  ["predict model.zip text.csv", /^text\.csv, line 3, column "bill_length_mm": .*"4O"/],
  ["predict model.zip renamed.csv", /^renamed\.csv.*"island"/],
  ["predict model.zip good.csv --keep speces", /"speces".* \/ .*"species"/],
  ["evaluate cut.zip good.csv", /^cut\.zip: .*damaged/],
  ["evaluate model.zip good.csv --require acuracy>0", /Did you mean "accuracy"/],
  ["inspect cut.zip", /^cut\.zip: .*damaged/],
])("bad input: %s", async (command, expected) => {
  expect(await refuse(command)).toMatch(expected);
});

test.each([
  ["trian key.yaml", /unknown command "trian" \/ Did you mean "train"/],
  ["train key.yaml --seeed 1", /lathe train has no flag "--seeed" \/ Did you mean "--seed"/],
  ["train key.yaml --seed one", /--seed.*integer.*one \/ See `lathe train --help`/],
  ["train key.yaml --threads 0", /--threads.* 1 .*0/],
  ["evaluate model.zip", /^model.zip: .* DATA is missing/],
  ["inspect model.zip more", /unexpected argument: more/],
  ["predict model.zip --format xml", /xml.*csv, jsonl/],
  ["predict model.zip good.csv --out -", /--json .* \/ Add --out FILE/],
  ["init project --template regresion", /Did you mean "regression"/],
])("bad usage: %s", async (command, expected) => {
  expect(await refuse(command)).toMatch(expected);
});

test("a loss that stops being finite exits with 3", async () => {
  expect(await refuse("train diverges.yaml", 3)).toMatch(/epoch \d.*learning ?rate/i);
});

test("without --json, a failure leaves standard output empty", async () => {
  expect(await sandbox.run(["inspect", "absent.zip"])).toMatchObject({ status: 2, stdout: "" });
});

test("a bug exits with 70 and shows its stack", async () => {
  sandbox.write("fault.cjs", 'require("node:os").cpus = () => { throw new TypeError("boom"); };');
  const env = { NODE_OPTIONS: "--require ./fault.cjs" };
  const { status, stdout, stderr } = await sandbox.run(["doctor", "--json"], { env });
  expect(status).toBe(70);
  expect(JSON.parse(stdout).error).toMatchObject({ code: "internal-error", message: "boom" });
  expect(stderr).toMatch(/bug in Lathe[\s\S]+TypeError: boom\n +at /);
});
