// Real installs outside the checkout. The engine's builds are real too; they are quick where
// CMAKE_CXX_COMPILER_LAUNCHER names ccache, which then holds the checkout's own build.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { platformName } from "../../src/engine/platform.js";
import { packagePath } from "../../src/support/package-root.js";
import { outcomeOf, PENGUINS, Sandbox } from "../e2e/lathe.js";
import { Installation } from "./installation.js";
import { pythonWith } from "./python.js";

vi.setConfig({ testTimeout: 900_000, hookTimeout: 900_000 });

const BUILDING = "Building Lathe's engine";
const TRAIN = ["train", PENGUINS, "--target", "species", "--set", "training.epochs=2"];

const PROGRAM = `import { evaluate, nd, train } from "lathe-ml";

const { model } = await train({ source: "project/experiment.yaml", out: "library.zip" });
const rows: number = (await evaluate({ model, data: "project/data/penguins.csv" })).rows;
console.log(rows, nd.zeros([2, 3]).shape.join("x"));

// @ts-expect-error: only real types refuse this
export const wrong = () => train({ source: 1 });
`;

const sandbox = new Sandbox();
let tarball: string;

beforeAll(() => {
  // The rest of `prepack` would rebuild dist/ under the other tests. The install from git runs it.
  execFileSync("npx", ["--no", "tsx", "scripts/prebuild.ts"], { cwd: packagePath() });
  const pack = ["pack", "--silent", "--ignore-scripts", packagePath()];
  tarball = sandbox.path(execFileSync("npm", pack, { cwd: sandbox.folder }).toString().trim());
});

async function installed(name: string, ...args: string[]) {
  const user = new Installation(sandbox.path(name));
  await user.install("@types/node@20", ...args);
  return user;
}

async function expectEverydayUse(user: Installation) {
  await user.npx("init", "project");
  const trained = await user.npx("train", "project/experiment.yaml", "--out", "model.zip");
  expect(trained.metrics.accuracy).toBeGreaterThan(0.9);
  const data = "project/data/penguins.csv";
  expect((await user.npx("evaluate", "model.zip", data)).rows).toBe(344);
  await user.npx("predict", "model.zip", data, "--out", "predictions.csv");
  expect(readFileSync(user.path("predictions.csv"), "utf8")).toMatch(/^prediction,.*\nAdelie,/);

  user.write("program.ts", PROGRAM);
  const tsc = packagePath("node_modules", ".bin", "tsc");
  await user.succeed([tsc, "--strict", "--skipLibCheck", "--module", "nodenext", "program.ts"]);
  expect((await user.succeed([process.execPath, "program.js"])).stdout).toBe("344 2x3\n");
  expect(readFileSync(user.path("library.zip"))).toEqual(readFileSync(user.path("model.zip")));
  // All of that ran on the prebuilt engine.
  expect(existsSync(user.inLathe("build"))).toBe(false);
}

test("from a git URL, the command and the typed library work", async () => {
  const repository = sandbox.path("repository");
  const unneeded = /^(\.git|\.venv|\.lathe|node_modules|build|dist|prebuilds|test)$/;
  for (const name of readdirSync(packagePath()).filter((entry) => !unneeded.test(entry))) {
    cpSync(packagePath(name), `${repository}/${name}`, { recursive: true });
  }
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const step of [["init"], ["add", "."], [...author, "commit", "--message=Lathe"]]) {
    execFileSync("git", step, { cwd: repository, stdio: "pipe" });
  }
  await expectEverydayUse(await installed("from-git", `git+${pathToFileURL(repository)}`));
});

describe("from the tarball", () => {
  let user: Installation;
  beforeAll(async () => {
    user = await installed("whole", tarball);
  });

  test("the command and the typed library work", () => expectEverydayUse(user));

  test("pictures are decoded", async () => {
    await user.succeed(user.lathe("init", "images", "--template", "images"));
    await user.succeed(user.lathe("check", "images/experiment.yaml"));
  });

  test("the Spark runtime holds an engine that loads away from the installation", async () => {
    await user.succeed(user.lathe("doctor", "--spark-runtime", "runtime.tar"));
    const executor = new Installation(sandbox.path("executor"));
    await executor.succeed(["tar", "-xf", user.path("runtime.tar")]);
    const script = `require("sharp"); require("luxon");
      require("./dist/cli/launch.cjs").loadBundle().main(["doctor", "--json"])`;
    const withoutTools = { PATH: executor.folder };
    const { stdout } = await executor.succeed(["./node", "-e", script], withoutTools);
    expect(JSON.parse(stdout).problem).toBeNull();

    executor.write("build/native/Release/lathe.node", "for another system");
    const broken = await outcomeOf(executor.start(["./node", "-e", script], withoutTools));
    expect(JSON.parse(broken.stdout).problem.code).toBe("engine-not-loaded");
  });

  test("an exported runner predicts as the command does", async () => {
    await user.succeed(user.lathe(...TRAIN, "--out", "brief.zip"));
    await user.succeed(user.lathe("export", "brief.zip", "--format", "runner", "--out", "runner"));
    const expected = await user.succeed(user.lathe("predict", "brief.zip", PENGUINS));
    expect((await user.succeed(["./runner", PENGUINS])).stdout).toBe(expected.stdout);
  });

  test("environments run through their host and through Gymnasium's bridge", async () => {
    user.write(
      "still.mjs",
      `export default () => ({
        observations: { shape: [1] },
        actions: { count: 2 },
        reset: () => [0],
        step: () => ({ observation: [0], reward: 1, terminated: true }),
      });`,
    );
    const python = await pythonWith("gymnasium");
    const training = { steps: 50, testEpisodes: 1, check: { episodes: 1 } };
    for (const environment of [
      { module: { path: "still.mjs", timeLimit: 5 } },
      { gymnasium: { id: "CartPole-v1", python } },
    ]) {
      user.write("agent.json", JSON.stringify({ task: "reinforcement", environment, training }));
      const { stdout } = await user.succeed(user.lathe("train", "agent.json", "--json"));
      expect(JSON.parse(stdout).metrics.meanReturn).toBeGreaterThanOrEqual(1);
    }
  });

  test("the dashboard serves its script", async () => {
    const server = user.start(user.lathe("ui", "--port", "0"));
    onTestFinished(() => void server.kill());
    const [line] = await once(server.stdout, "data");
    const [url] = String(line).match(/http:\S+/);
    const page = await (await fetch(url)).text();
    const [, script] = page.match(/<script[^>]* src="([^"]+)"/);
    expect(await (await fetch(new URL(script, url))).text()).toContain("uPlot");
  });
});

describe("from the tarball, without scripts or optional packages", () => {
  let user: Installation;
  beforeAll(async () => {
    user = await installed("lean", tarball, "--ignore-scripts", "--omit=optional");
  });

  test("the command and the typed library work", () => expectEverydayUse(user));

  test("what needs an optional package names the cure", async () => {
    await user.succeed(user.lathe("init", "images", "--template", "images"));
    user.write("keras.h5", Buffer.from("\x89HDF\r\n\x1a\n".padEnd(512, "\0"), "latin1"));
    await user.succeed(user.lathe("init", "words", "--template", "word-vectors"));
    const needs = {
      sharp: ["train", "images/experiment.yaml"],
      h5wasm: ["import", "keras.h5", "--out", "keras.zip"],
      "wink-pos-tagger": ["train", "words/experiment.yaml", "--set", "text.partsOfSpeech=[noun]"],
    };
    for (const [name, args] of Object.entries(needs)) {
      expect(await user.refusal(user.lathe(...args))).toMatchObject({
        code: "missing-package",
        message: expect.stringContaining(name),
        hint: expect.stringContaining("npm install --include=optional"),
      });
    }
    expect(existsSync(user.path("node_modules", "@duckdb", "node-api"))).toBe(false);
  });

  test("two first runs share one build, when the prebuilt engine does not load", async () => {
    writeFileSync(user.inLathe("prebuilds", platformName(), "lathe.node"), "for another system");
    const withoutTools = { PATH: user.folder };
    const refusal = await user.refusal(user.lathe(...TRAIN), withoutTools);
    expect(refusal.code).toBe("missing-build-tool");

    const runs = await Promise.all(
      ["a.zip", "b.zip"].map((out) => user.succeed(user.lathe(...TRAIN, "--out", out))),
    );
    const builders = runs.filter(({ stderr }) => stderr.includes(BUILDING));
    expect(builders).toHaveLength(1);
    expect(builders[0].stderr).toContain("does not load here");
    expect(readFileSync(user.path("a.zip"))).toEqual(readFileSync(user.path("b.zip")));
    expect(readdirSync(user.inLathe("build", "native", "Release"))).toEqual(["lathe.node"]);
    await user.succeed(user.lathe(...TRAIN), withoutTools);
  });

  test("a read-only installation builds into the cache, once for each state of the sources", async () => {
    for (const name of ["build", "prebuilds"]) {
      rmSync(user.inLathe(name), { recursive: true, force: true });
    }
    const chmod = (mode) => execFileSync("chmod", ["-R", mode, user.inLathe()]);
    chmod("a-w");
    onTestFinished(() => void chmod("u+w"));

    const nowhere = { LATHE_CACHE: user.inLathe("cache") };
    const refusal = await user.refusal(user.unprivileged(...TRAIN), nowhere);
    expect(refusal.hint).toContain("LATHE_CACHE");

    const cache = { LATHE_CACHE: user.path("cache") };
    expect((await user.succeed(user.unprivileged(...TRAIN), cache)).stderr).toContain(BUILDING);
    expect(existsSync(user.inLathe("build"))).toBe(false);
    const withoutTools = { ...cache, PATH: user.folder };
    await user.succeed(user.lathe(...TRAIN), withoutTools);

    chmod("u+w");
    writeFileSync(user.inLathe("native", "runtime", "cpu.cpp"), "// Changed.\n", { flag: "a" });
    const stale = await user.refusal(user.lathe(...TRAIN), withoutTools);
    expect(stale.code).toBe("missing-build-tool");
  });
});
