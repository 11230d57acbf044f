// Runs a user's JavaScript environment behind the line protocol of docs/environments.md, in a
// process that Lathe can end. Answers go to file descriptor 3, so the module may print.

import { Socket } from "node:net";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";

const PROTOCOL_VERSION = 1;
const OWN_FRAME = /node:internal|environment-host\.mjs/;

const answers = new Socket({ fd: 3, readable: false });
let environment;

/** A module that lacks a part, as opposed to one whose code has thrown. */
class Incomplete extends Error {}

async function open(options) {
  const { default: create } = await import(pathToFileURL(process.argv[2]).href);
  if (typeof create !== "function") {
    throw new Incomplete("its default export is not a function");
  }
  environment = await create(options);
  for (const method of ["reset", "step"]) {
    if (typeof environment?.[method] !== "function") {
      throw new Incomplete(`what its default export gives has no ${method} function`);
    }
  }
  const { observations, actions, render } = environment;
  const renders = typeof render === "function";
  return { protocol: PROTOCOL_VERSION, observations, actions, renders };
}

function encode(observation) {
  const isBytes = observation instanceof Uint8Array || observation instanceof Uint8ClampedArray;
  return isBytes && environment.observations.dtype === "uint8"
    ? Buffer.from(observation).toString("base64")
    : observation;
}

async function answer({ request, options, seed, action }) {
  if (request === "hello") {
    return open(options);
  }
  if (request === "reset") {
    return { observation: encode(await environment.reset(seed)) };
  }
  if (request === "render") {
    return { text: await environment.render() };
  }
  const { observation, reward, terminated, truncated } = (await environment.step(action)) ?? {};
  return { observation: encode(observation), reward, terminated, truncated };
}

/** JSON would turn NaN into null, and a typed array into a mapping. */
function spell(_key, value) {
  if (typeof value === "number" && !Number.isFinite(value)) {
    return String(value);
  }
  return ArrayBuffer.isView(value) ? Array.from(value) : value;
}

function report(error) {
  if (error instanceof Incomplete) {
    const hint = "Export as default a function that gives { observations, actions, reset, step }.";
    return { error: error.message, hint };
  }
  const trace = String(error?.stack ?? error).split("\n");
  console.error(trace.filter((line) => !OWN_FRAME.test(line)).join("\n"));
  return { error: String(error) };
}

for await (const line of createInterface({ input: process.stdin })) {
  const reply = await answer(JSON.parse(line)).catch(report);
  answers.write(`${JSON.stringify(reply, spell)}\n`);
}
await environment?.close?.();
// The module's timers and sockets would keep the process alive.
process.exit();
