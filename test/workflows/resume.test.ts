import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { train } from "../../src/index.js";
import { LossLedger } from "../../src/training/loss-ledger.js";
import { asClass, bytesOf, COLUMNS, csv, refusal, sampleLines, workspace } from "./harness.js";

const { path, write } = workspace();
const source = write("data.csv", csv(COLUMNS, sampleLines(200, asClass)));
const STEPS_PER_EPOCH = 10;
const SETTINGS = [
  "network.layers=[{dense: {units: 8, activation: relu}}, batchNorm, {dropout: {rate: 0.2}}]",
  "training={epochs: 6, batchSize: 16}",
  "data.split.validation=0.2",
];

const run = (out, set = [], request = {}) =>
  train({ source, target: "y", out, set: [...SETTINGS, ...set], ...request });
const resume = (out, set = [], request = {}) => run(out, set, { ...request, resume: true });
const checkpointsOf = (out) =>
  readdirSync(`${out}.checkpoints`).map((name) => join(`${out}.checkpoints`, name));
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

async function expectUninterrupted(result, set = []) {
  const whole = await run(path("whole.zip"), set);
  expect(bytesOf(result.model).equals(bytesOf(whole.model))).toBe(true);
  expect([result.steps, result.history]).toEqual([whole.steps, whole.history]);
}

/** Aborts from a listener, and expects the run to end with the signal's reason. */
async function interrupt(out, set, listenerFor) {
  const controller = new AbortController();
  const listeners = listenerFor(() => controller.abort("enough"));
  await expect(run(out, set, { signal: controller.signal, ...listeners })).rejects.toBe("enough");
}

describe("resuming", () => {
  test("3 epochs and then 3 more are 6 epochs", async () => {
    const out = path("model.zip");
    await run(out, ["training.epochs=3"]);
    const resumed = await resume(out);
    expect(resumed).toMatchObject({ resumedAtStep: 30, steps: 60, stopReason: "epochs" });
    await expectUninterrupted(resumed);
  });

  test.each([1, 9, 10, 11, 59])("after an interrupt at step %i", async (step) => {
    const set = ["training.earlyStopping.patience=9", "training.saveUpdater=true"];
    const out = path("model.zip");
    await interrupt(out, [...set, `training.checkpoint.everySteps=${step}`], (abort) => ({
      onCheckpoint: abort,
    }));
    expect(existsSync(out)).toBe(false);
    const resumed = await resume(out, set);
    expect(resumed.resumedAtStep).toBe(step);
    await expectUninterrupted(resumed, set);
  });

  test("after an interrupt between an epoch's steps and its validation", async () => {
    const out = path("model.zip");
    const saved = [];
    const controller = new AbortController();
    // No listener is called at that moment, but the epoch's two losses are recorded just before it.
    const record = LossLedger.prototype.record;
    vi.spyOn(LossLedger.prototype, "record").mockImplementationOnce(function (losses) {
      controller.abort("enough");
      return record.call(this, losses);
    });
    const request = { signal: controller.signal, onCheckpoint: (found) => saved.push(found) };
    const set = ["training.batchSize=80"];
    await expect(run(out, set, request)).rejects.toBe("enough");
    expect(saved).toMatchObject([{ step: 2, epochs: 0 }]);
    await expectUninterrupted(await resume(out, set), set);
  });

  test("a run that stopped early stays stopped, even with more epochs", async () => {
    const set = ["training.earlyStopping={patience: 2, minDelta: 100}"];
    const out = path("model.zip");
    await run(out, set);
    const resumed = await resume(out, [...set, "training.epochs=20"]);
    expect(resumed).toMatchObject({ epochs: 3, stopReason: "earlyStopping" });
    await expectUninterrupted(resumed, [...set, "training.epochs=20"]);
  });

  test("with no checkpoint starts afresh and says so", async () => {
    const result = await resume(path("model.zip"));
    expect(result.resumedAtStep).toBeNull();
    expect(codesOf(result)).toContain("no-checkpoint");
  });

  test.each([
    [["seed=2"], "seed (was 1, is 2)"],
    [["training.epochs=5"], "training.epochs (was 6, is 5)"],
    [["network.layers.2.dropout.rate=0.5"], "network.layers[2].dropout.rate (was 0.2, is 0.5)"],
    [[`data.path=${write("d.csv", csv(COLUMNS, sampleLines(201, asClass)))}`], "the data"],
  ])("refuses %j, naming the change", async (set, change) => {
    const out = path("model.zip");
    await run(out);
    const error = await refusal(resume(out, set));
    expect([error.code, error.exitStatus]).toEqual(["checkpoint-mismatch", 2]);
    expect(error.message).toContain(change);
  });

  test.each(["{onPlateau: {patience: 1, threshold: 0.9}}", "{cosine: {length: 50}}"])(
    "with more epochs under the schedule %s",
    async (schedule) => {
      const set = [`training.schedule=${schedule}`];
      const out = path("model.zip");
      await run(out, [...set, "training.epochs=3"]);
      await expectUninterrupted(await resume(out, set), set);
    },
  );

  test("refuses more epochs under a schedule that spans the run", async () => {
    const out = path("model.zip");
    await run(out, ["training.schedule=cosine"]);
    const error = await refusal(resume(out, ["training.schedule=cosine", "training.epochs=7"]));
    expect(error.message).toContain("reshape the schedule");
  });
});

describe("the folder", () => {
  const everyEpoch = ["training.checkpoint.everyEpochs=1"];
  const damage = (file) => writeFileSync(file, bytesOf(file).fill(7, 900, 904));

  test("keeps two checkpoints, and falls back on the older if the newer is damaged", async () => {
    const out = path("model.zip");
    await run(out, everyEpoch);
    expect(checkpointsOf(out)).toHaveLength(2);
    damage(checkpointsOf(out)[1]);
    const resumed = await resume(out);
    expect(resumed.resumedAtStep).toBe(5 * STEPS_PER_EPOCH);
    expect(codesOf(resumed)).toContain("damaged-checkpoint");
    await expectUninterrupted(resumed);

    checkpointsOf(out).forEach(damage);
    expect((await refusal(resume(out))).code).toBe("damaged-checkpoint");
  });

  test("a checkpoint of a later format is refused with both versions", async () => {
    const out = path("model.zip");
    await run(out);
    const [file] = checkpointsOf(out);
    writeFileSync(file, bytesOf(file).fill("9", 17, 18));
    expect((await refusal(resume(out))).message).toMatch(/version 9, .* version 1/);
  });

  test("a fresh run replaces another run's checkpoints only with one of its own", async () => {
    const out = path("model.zip");
    await run(out, everyEpoch);
    const earlier = checkpointsOf(out);
    await refusal(run(out, ["training.optimizer.sgd.learningRate=1e30"]));
    expect(checkpointsOf(out)).toEqual(earlier);

    expect((await run(out, ["seed=2"])).resumedAtStep).toBeNull();
    expect(checkpointsOf(out)).toHaveLength(1);
    expect((await resume(out, ["seed=2"])).resumedAtStep).toBe(60);
  });

  test("a checkpoint that cannot be written costs a warning, not the model", async () => {
    const out = path("model.zip");
    const onStart = () => writeFileSync(`${out}.checkpoints`, "");
    const result = await run(out, [], { onStart });
    expect(codesOf(result)).toContain("checkpoint-not-saved");
    await expectUninterrupted(result);
  });
});

describe("limits and listeners", () => {
  test("a time limit saves the model so far, and the run can be resumed", async () => {
    const out = path("model.zip");
    const limited = await run(out, [], { timeLimit: 1e-9 });
    expect(limited).toMatchObject({ stopReason: "timeLimit", epochs: 0 });
    await expectUninterrupted(await resume(out));
  });

  test("a target loss ends the first epoch that reaches it", async () => {
    const { history } = await run(path("model.zip"));
    const result = await run(path("m.zip"), [`training.targetLoss=${history[2].validationLoss}`]);
    expect(result).toMatchObject({ stopReason: "targetLoss", epochs: 3 });
  });

  test("a listener sees each epoch, and may stop the run", async () => {
    const seen = [];
    const onEpochEnd = (record, control) => seen.push(record) === 2 && control.stop();
    const result = await run(path("model.zip"), ["data.split.validation=0"], { onEpochEnd });
    expect(result).toMatchObject({ stopReason: "listener", epochs: 2, history: seen });
  });

  test("limits and checkpoint settings change neither the default training nor the zip", async () => {
    const plain = { source, target: "y" };
    const usual = await train({ ...plain, out: path("a.zip") });
    const set = ["training.checkpoint.everySeconds=1000"];
    const limited = await train({ ...plain, out: path("b.zip"), set, timeLimit: 1e6 });
    expect(bytesOf(limited.model).equals(bytesOf(usual.model))).toBe(true);
  });
});
