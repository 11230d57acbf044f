import { once } from "node:events";
import { connect, createServer } from "node:net";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { createSecret } from "../../src/spark/sharing/handshake.js";
import { Link } from "../../src/spark/sharing/link.js";
import { call, listen } from "../../src/spark/sharing/meeting.js";

const secret = createSecret();
let job: AbortController;
const party = (rank, changes = {}) => ({ secret, rank, signal: job.signal, ...changes });

beforeEach(() => {
  job = new AbortController();
});
afterEach(() => job.abort());

async function join(listener, rank = 1) {
  const caller = await call(listener.address, party(rank), 0);
  const [admitted] = await listener.links;
  return { caller, admitted };
}

async function expectToWork(listener) {
  const { caller, admitted } = await join(listener);
  caller.send(Buffer.from("hello"));
  expect(String(await admitted.receive(5))).toBe("hello");
}

function dropOf(socket) {
  socket.on("error", () => {}).resume();
  return new Promise((resolve) => socket.on("close", resolve));
}

async function serve(onConnection) {
  const server = createServer(onConnection).listen({ host: "127.0.0.1", port: 0 });
  await once(server, "listening");
  job.signal.addEventListener("abort", () => server.close());
  return { host: "127.0.0.1", port: server.address().port };
}

describe("a listener", () => {
  test("binds to the address that it is given", async () => {
    const { address } = await listen("127.0.0.1", party(0), [1]);
    expect(address.host).toBe("127.0.0.1");
  });

  test.each([
    ["another protocol", Buffer.from("GET / HTTP/1.1\r\n\r\n")],
    ["an oversized frame", Buffer.from([0xff, 0xff, 0xff, 0xff, 0x0f])],
    ["an endless length", Buffer.alloc(20, 0x80)],
    ["a short answer", Buffer.from([2, 0, 0])],
    ["a made-up proof", Buffer.concat([Buffer.from([68, 1]), Buffer.alloc(67)])],
  ])("drops %s, and goes on", async (_, bytes) => {
    const listener = await listen("127.0.0.1", party(0), [1]);
    const stranger = connect(listener.address);
    stranger.write(bytes);
    await dropOf(stranger);
    await expectToWork(listener);
  });

  test("drops a silent caller when its time is up", async () => {
    const listener = await listen("127.0.0.1", party(0, { handshakeMilliseconds: 10 }), [1]);
    const stranger = connect(listener.address);
    await dropOf(stranger);
    expect(stranger.destroyed).toBe(true);
  });

  test("does not wait for a silent caller", async () => {
    const listener = await listen("127.0.0.1", party(0), [1]);
    const stranger = connect(listener.address);
    await once(stranger, "data");
    const dropped = dropOf(stranger);
    await expectToWork(listener);
    await dropped;
  });

  test("drops another job's worker, and a rank that it does not expect", async () => {
    const listener = await listen("127.0.0.1", party(0), [1]);
    const foreign = party(1, { secret: createSecret() });
    await expect(call(listener.address, foreign, 0)).rejects.toThrow(/closed/);
    const unexpected = call(listener.address, party(7), 0).then((link) => link.receive(1));
    await expect(unexpected).rejects.toThrow(/closed/);
    await expectToWork(listener);
  });

  test("gets no secret from a caller, and takes no answer to an earlier challenge", async () => {
    const listener = await listen("127.0.0.1", party(0), [1]);
    const first = new Link(connect(listener.address));
    const opening = await first.receive(100);
    let answer: Buffer;
    const recorder = await serve(async (socket) => {
      const link = new Link(socket);
      link.send(opening);
      answer = await link.receive(100);
      link.send(Buffer.alloc(32));
    });
    await expect(call(recorder, party(1), 0)).rejects.toThrow(/does not know the job's secret/);
    expect(answer.includes(secret)).toBe(false);

    const second = new Link(connect(listener.address));
    await second.receive(100);
    second.send(answer);
    await expect(second.receive(100)).rejects.toThrow(/closed/);
    await expectToWork(listener);
  });
});

describe("a link", () => {
  test("keeps messages of any length apart", async () => {
    const { caller, admitted } = await join(await listen("127.0.0.1", party(0), [1]));
    const messages = [0, 1, 127, 128, 300_000, 2].map((length) => Buffer.alloc(length, length));
    for (const message of messages) {
      caller.send(message);
    }
    for (const message of messages) {
      expect(message.equals(await admitted.receive(300_000))).toBe(true);
    }
    expect(admitted.bytesReceived).toBe(caller.bytesSent);
  });

  test("ends at a message that is too long", async () => {
    const { caller, admitted } = await join(await listen("127.0.0.1", party(0), [1]));
    caller.send(Buffer.alloc(11));
    await expect(admitted.receive(10)).rejects.toThrow(/too long/);
    await expect(caller.receive(10)).rejects.toThrow();
  });
});
