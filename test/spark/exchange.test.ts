import { afterEach, beforeEach, expect, test } from "vitest";
import { Exchange } from "../../src/spark/sharing/exchange.js";
import { createSecret } from "../../src/spark/sharing/handshake.js";
import { LinkError } from "../../src/spark/sharing/link.js";
import { meetPeers } from "../../src/spark/sharing/meeting.js";

let job: AbortController;
beforeEach(() => {
  job = new AbortController();
});
afterEach(() => job.abort());

/** Each worker's links. */
function meshOf(partitions) {
  const secret = createSecret();
  const tell = [];
  const told = Array.from({ length: partitions }, () => new Promise((done) => tell.push(done)));
  const meetings = told.map((_, rank) => {
    const allGather = (message) => {
      tell[rank](message);
      return Promise.all(told);
    };
    const stage = { host: "127.0.0.1", partitions, allGather };
    return meetPeers({ secret, rank, signal: job.signal }, stage);
  });
  return Promise.all(meetings);
}

/** Of 100 weights and one running statistic, with gradients that depend on its rank. */
function replicaOf(rank) {
  const [gradients, parameters] = [new Float32Array(101), new Float32Array(101)];
  return {
    gradients,
    parameters,
    state: new Map([["parameters", parameters]]),
    blueprint: {
      flatLength: 101,
      learned: [{ offset: 0, length: 100 }],
      statistics: [{ offset: 100, length: 1 }],
      summedLosses: [false],
    },
    computeGradients(step) {
      gradients.set(gradients.map((_, at) => Math.sin(at * (rank + 1) + step) * 10 ** rank));
      parameters[100] = 6 * rank;
      return { loss: 1, share: (rank + 1) / 6 };
    },
    update: () => parameters.set(parameters.map((value, at) => value - gradients[at])),
  };
}

test.each(["dense", "threshold", "topK"])("%s leaves three workers the same bits", async (name) => {
  const workers = (await meshOf(3)).map(async (peers, rank) => {
    const replica = replicaOf(rank);
    const exchange = new Exchange(replica, { [name]: {} }, rank, peers);
    for (let step = 0; step < 5; step++) {
      await exchange.takeStep(step);
    }
    return replica.parameters;
  });
  const [first, ...others] = await Promise.all(workers);
  expect(others).toEqual([first, first]);
  expect(first.filter((value) => value !== 0).length).toBeGreaterThan(40);
  expect(first[100]).toBeCloseTo((2 * 6 + 3 * 12) / 6, 5);
});

test.each([
  ["too short", Buffer.alloc(3)],
  ["too long", Buffer.alloc(1000)],
  ["malformed", Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 0x11, 0x7f])],
])("a worker's message that is %s changes no weight", async (fault, message) => {
  const [peers, [link]] = await meshOf(2);
  const replica = replicaOf(0);
  await link.send(message);
  const step = new Exchange(replica, { threshold: {} }, 0, peers).takeStep(0);
  await expect(step).rejects.toThrow(LinkError);
  await expect(step).rejects.toThrow(fault);
  expect(replica.parameters).toEqual(new Float32Array(101));
});
