import { connect } from "node:net";
import { onTestFinished } from "vitest";
import { serve } from "../../src/index.js";
import { predictText } from "../workflows/harness.js";

/** The tests need a model's answers to differ by row, and not to be good. */
export const QUICK = ["training.epochs=2", "network.layers=[{dense: {units: 4}}]"];

/** A server on a free loopback port, for one test. */
export async function started(model, request = {}) {
  const server = await serve({ model, port: 0, name: "m", ...request });
  onTestFinished(() => server.close());
  const send = (path, options) => fetch(server.url + path, options);
  const get = async (path, headers) => answerOf(await send(path, { headers }));
  const upload = async (body, { path = "/predict", headers } = {}) =>
    answerOf(await send(path, { method: "POST", body, headers }));
  const post = (body, { path, headers } = {}) =>
    upload(JSON.stringify(body), { path, headers: { ...JSON_TYPE, ...headers } });
  return { ...server, get, upload, post };
}

export const JSON_TYPE = { "content-type": "application/json" };

async function answerOf(response) {
  const { status, headers } = response;
  const text = await response.text();
  return { status, headers, text, ...(text.startsWith("{") ? { body: JSON.parse(text) } : {}) };
}

/** Each part is its name, a content and, for a file, the file's name. */
export function form(...parts) {
  const data = new FormData();
  for (const [name, content, file] of parts) {
    data.append(name, ...(file === undefined ? [content] : [new Blob([content]), file]));
  }
  return data;
}

/** What the command writes as JSON Lines, with the probabilities gathered. */
export async function written(model, text, request = {}) {
  const { text: lines } = await predictText(model, text, { format: "jsonl", ...request });
  return lines
    .trim()
    .split("\n")
    .map((line) => {
      const entries = Object.entries(JSON.parse(line));
      const isProbability = ([name]) => name.startsWith("probability[");
      const gathered = entries.filter(isProbability).map(([name, p]) => [name.slice(12, -1), p]);
      const others = Object.fromEntries(entries.filter((entry) => !isProbability(entry)));
      return gathered.length > 0
        ? { ...others, probabilities: Object.fromEntries(gathered) }
        : others;
    });
}

export function rawRequest(body, headers = "host: localhost") {
  const text = JSON.stringify(body);
  const start = `POST /predict HTTP/1.1\r\n${headers}\r\ncontent-type: application/json`;
  return `${start}\r\ncontent-length: ${Buffer.byteLength(text)}\r\n\r\n${text}`;
}

const LAST = "host: localhost\r\nconnection: close";

export function connectTo(url) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1");
  const responses = socket.toArray().then((chunks) =>
    Buffer.concat(chunks)
      .toString()
      .split("HTTP/1.1 ")
      .slice(1)
      .map((response) => {
        const [head, body] = response.split("\r\n\r\n");
        return { status: Number.parseInt(head, 10), head, body: body && JSON.parse(body) };
      }),
  );
  return { socket, responses };
}

/** Writes the requests at once, so that they reach the server in one turn of its event loop. */
export function atOnce(url, bodies) {
  const { socket, responses } = connectTo(url);
  const last = bodies.length - 1;
  socket.write(bodies.map((body, at) => rawRequest(body, at === last ? LAST : undefined)).join(""));
  return responses;
}
