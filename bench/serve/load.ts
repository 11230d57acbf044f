// A load generator that costs less than the server does, so that the server sets the rate.
import { connect } from "node:net";

export interface Load {
  readonly answered: number;
  readonly perSecond: number;
  /** Responses other than 200, and connections that broke. */
  readonly errors: number;
}

interface LoadSettings {
  readonly connections: number;
  readonly seconds: number;
}

const OK = Buffer.from("HTTP/1.1 200");

/** Each connection posts the next body as soon as it has the whole answer to its last. */
export async function postInTurn(
  url: URL,
  bodies: readonly string[],
  { connections, seconds }: LoadSettings,
): Promise<Load> {
  const requests = bodies.map((body) => {
    const headers = `host: ${url.host}\r\ncontent-type: application/json\r\ncontent-length: ${Buffer.byteLength(body)}`;
    return Buffer.from(`POST ${url.pathname} HTTP/1.1\r\n${headers}\r\n\r\n${body}`);
  });
  const counts = { sent: 0, answered: 0, errors: 0 };
  const started = performance.now();
  let isOver = false;
  setTimeout(() => {
    isOver = true;
  }, seconds * 1000);

  function runConnection(done: () => void): void {
    let received: Buffer | undefined;
    const send = (): unknown => socket.write(requests[counts.sent++ % requests.length] ?? "");
    const onData = (chunk: Buffer): void => {
      const response = received ? Buffer.concat([received, chunk]) : chunk;
      received = isWhole(response) ? undefined : response;
      if (received !== undefined) {
        return;
      }
      counts[response.subarray(0, OK.length).equals(OK) ? "answered" : "errors"] += 1;
      if (isOver) {
        socket.destroy();
      } else {
        send();
      }
    };
    const socket = connect({ host: url.hostname, port: Number(url.port), noDelay: true }, send);
    socket.on("data", onData).on("error", () => {});
    socket.on("close", () => {
      counts.errors += isOver ? 0 : 1;
      done();
    });
  }

  await Promise.all(Array.from({ length: connections }, () => new Promise<void>(runConnection)));
  const elapsed = (performance.now() - started) / 1000;
  const { answered, errors } = counts;
  return { answered, perSecond: answered / elapsed, errors };
}

function isWhole(response: Buffer): boolean {
  const text = response.toString("latin1");
  const end = text.indexOf("\r\n\r\n");
  const length = /content-length: (\d+)/i.exec(text)?.[1];
  return end >= 0 && text.length >= end + 4 + Number(length);
}
