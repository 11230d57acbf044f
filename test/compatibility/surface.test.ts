// What scripts and configs depend on, as text that shows a change in review.
// `npm run snapshots` renews the files.

import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { expect, onTestFinished, test } from "vitest";
import { COMMANDS } from "../../src/commands/main.js";
import { configSchema } from "../../src/index.js";
import { clustersApp } from "../../src/serve/clusters.js";
import { packageVersion } from "../../src/support/package-root.js";
import { started } from "../serve/helpers.js";
import { releaseFiles } from "./release-files.js";

const TRAITS = "required multiple hidden options default aliases env dependsOn exclusive allowNo";
const PROSE = ["description", "markdownDescription", "title", "examples", "$schema"];

const textOf = (lines) => `${lines.join("\n")}\n`;

function traitsOf(input) {
  const given = TRAITS.split(" ").filter((trait) => ![undefined, false].includes(input[trait]));
  return given.map((trait) => {
    const value = typeof input[trait] === "function" ? "computed" : input[trait];
    return value === true ? trait : `${trait}=${JSON.stringify(value)}`;
  });
}

function linesOfCommand([name, command]) {
  const args = Object.entries(command.args ?? {}).map(([key, arg]) => [key, ...traitsOf(arg)]);
  const flags = Object.entries({ ...command.baseFlags, ...command.flags }).map(([key, flag]) => [
    flag.char ? `--${key}, -${flag.char}` : `--${key}`,
    ...(flag.type === "boolean" ? [] : ["VALUE"]),
    ...traitsOf(flag),
  ]);
  const more = command.strict === false ? [["..."]] : [];
  return [[], ...args, ...more, ...flags.sort()].map((words) => [name, ...words].join(" "));
}

test("every command's arguments and flags", async () => {
  const lines = Object.entries(COMMANDS).sort().flatMap(linesOfCommand);
  await expect(textOf(lines)).toMatchFileSnapshot("snapshots/commands.txt");
});

async function routesOf(name, start) {
  const routes = [];
  const listen = ({ fastify }) =>
    fastify.addHook("onRoute", ({ method, url }) => routes.push(`${name}: ${url} ${method}`));
  subscribe("fastify.initialization", listen);
  onTestFinished(() => unsubscribe("fastify.initialization", listen));
  await start();
  expect(routes).not.toEqual([]);
  return routes.filter((route) => !route.endsWith("HEAD")).sort();
}

test("the HTTP routes", async () => {
  const model = releaseFiles(packageVersion()).path("models/classification.zip");
  const serving = await routesOf("serve", () => started(model));
  const clustering = await routesOf("cluster", () => clustersApp({}));
  await expect(textOf([...serving, ...clustering])).toMatchFileSnapshot("snapshots/routes.txt");
});

/** A line for each form that a key may take. `PATH[]` is a list's item, and `PATH.*` any key. */
function linesOfSchema(path, schema) {
  if (typeof schema !== "object") {
    return schema === true ? [`${path}: anything`] : [];
  }
  const { properties = {}, definitions = {}, items, additionalProperties, ...rest } = schema;
  const { anyOf = [], oneOf = [], allOf = [], ...own } = rest;
  const facts = Object.entries(own).filter(([key]) => !PROSE.includes(key));
  const words = facts.sort().map(([key, value]) => `${key}=${JSON.stringify(value)}`);
  return [
    ...(words.length > 0 ? [`${path}: ${words.join(" ")}`] : []),
    ...[...anyOf, ...oneOf, ...allOf].flatMap((variant) => linesOfSchema(path, variant)),
    ...Object.entries(properties).flatMap(([key, each]) => linesOfKey(`${path}.${key}`, each)),
    ...[items].flat().flatMap((item) => linesOfSchema(`${path}[]`, item)),
    ...linesOfSchema(`${path}.*`, additionalProperties),
    ...Object.entries(definitions).flatMap(([name, each]) => linesOfSchema(`#${name}`, each)),
  ];
}

function linesOfKey(path, schema) {
  const lines = linesOfSchema(path, schema);
  return lines.length > 0 ? lines : [`${path}: anything`];
}

test("the config's keys, types and defaults", async () => {
  const lines = linesOfSchema("config", await configSchema());
  const short = lines.map((line) => line.replace(/ m(ax|in)imum=-?9007199254740991/g, ""));
  await expect(textOf([...new Set(short)].sort())).toMatchFileSnapshot("snapshots/config.txt");
});
