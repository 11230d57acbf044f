import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/support/package-root.js";
import { LATHE, PENGUINS, Sandbox } from "../e2e/lathe.js";

const sandbox = new Sandbox();
const PATIENCE = { timeout: 20_000 };
let terminals = 0;

beforeAll(() => sandbox.trainPenguins("model.zip"));

/** Runs the command in a tmux server of its own, and prints its exit status after it. */
function openTerminal(args: string[], columns: number, noColor = "") {
  terminals += 1;
  const server = ["-u", "-f", "/dev/null", "-S", sandbox.path(`tmux-${terminals}`)];
  const env = { PATH: process.env.PATH, LANG: "C.UTF-8", NO_COLOR: noColor };
  const tmux = (...words: string[]) =>
    execFileSync("tmux", [...server, ...words], { cwd: sandbox.folder, env, encoding: "utf8" });

  const script = 'trap : INT; TERM=xterm-256color "$@"; echo "status $?"; read -r';
  const command = ["bash", "-c", script, "bash", process.execPath, LATHE, ...args];
  tmux("new-session", "-d", "-x", String(columns), "-y", "60", ...command);
  onTestFinished(() => void tmux("kill-server"));
  return {
    screen: () => tmux("capture-pane", "-p"),
    screenWithColours: () => tmux("capture-pane", "-p", "-e"),
    press: (key: string) => tmux("send-keys", key),
  };
}

test.each([80, 140])("the live view at %i columns ends cleanly on Ctrl-C", async (columns) => {
  const long = ["training.epochs=100000", "training.batchSize=1", "data.split.validation=0"];
  const flags = long.flatMap((setting) => ["--set", setting]);
  const terminal = openTerminal(["train", PENGUINS, "--target", "species", ...flags], columns);
  await expect
    .poll(terminal.screen, PATIENCE)
    .toMatch(/░ +\d+%\nepoch .* samples\/s, .* left\n[\s\S]+[⠁-⣿]/);

  terminal.press("C-c");
  await expect.poll(terminal.screen, PATIENCE).toContain("status 130");
  expect(terminal.screen()).toContain("error: interrupted by SIGINT");
  expect(terminal.screen()).not.toMatch(/samples\/s|Training/);
});

test("the live leaderboard fits 80 columns, and ends cleanly on Ctrl-C", async () => {
  const config = packagePath("configs", "penguin-search.yaml");
  const terminal = openTerminal(["tune", config, "--trials", "100000"], 80);
  await expect
    .poll(terminal.screen, PATIENCE)
    .toMatch(/\ntrial +rmse +epochs +status .*\n( +\d+ +[\d.]+ +10 +pruned .*\n){2}/);

  terminal.press("C-c");
  await expect.poll(terminal.screen, PATIENCE).toContain("status 130");
  expect(terminal.screen()).toContain("--resume");
  expect(terminal.screen()).not.toMatch(/Tuning|pruned/);
});

test.each([
  ["", true],
  ["1", false],
])("with NO_COLOR=%j, colour is %s", async (noColor, coloured) => {
  const terminal = openTerminal(["evaluate", "model.zip", PENGUINS], 80, noColor);
  await expect.poll(terminal.screen, PATIENCE).toContain("status 0");
  expect(terminal.screen()).toMatch(/│ Confusion matrix/);
  expect(terminal.screenWithColours().includes("\u001b[")).toBe(coloured);
});

test("generated text cannot steer the terminal", async () => {
  sandbox.write("lines.txt", "x\u001b[2Jy\n".repeat(60));
  const training = ["--task", "languageModel", "--set", "training.epochs=80"];
  await sandbox.succeed(["train", "lines.txt", ...training]);
  const terminal = openTerminal(["generate", "lines.zip", "--temperature", "0"], 80);
  await expect.poll(terminal.screen, PATIENCE).toContain("status 0");
  expect(terminal.screen()).toContain(String.raw`x\u001b[2Jy`);
});

test("a kept cell cannot steer the terminal", async () => {
  const [header, row] = readFileSync(PENGUINS, "utf8").split("\n");
  sandbox.write("noted.csv", `note,${header}\nx\u001b[2J,${row}\n`);
  const terminal = openTerminal(["predict", "model.zip", "noted.csv", "--keep", "note"], 140);
  await expect.poll(terminal.screen, PATIENCE).toContain("status 0");
  expect(terminal.screen()).toContain(String.raw`x\u001b[2J,Adelie`);
});
