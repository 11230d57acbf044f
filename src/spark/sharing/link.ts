// Messages over TCP, each after its length as an unsigned LEB128 number.

import type { Socket } from "node:net";

const MOST_LENGTH_BYTES = 5;
const KEEP_ALIVE_MILLISECONDS = 10_000;

/** The other end has gone, or sent what it should not have. */
export class LinkError extends Error {
  override readonly name = "LinkError";
}

export class Link {
  private chunks: Buffer[] = [];
  private buffered = 0;
  private failure: LinkError | undefined;
  private wake: (() => void) | undefined;

  constructor(private readonly socket: Socket) {
    socket.setNoDelay(true);
    socket.setKeepAlive(true, KEEP_ALIVE_MILLISECONDS);
    socket.on("data", (chunk: Buffer) => {
      this.chunks.push(chunk);
      this.buffered += chunk.length;
      this.wake?.();
    });
    socket.on("error", (error) => this.close(error.message));
    socket.on("close", () => this.close("the other end closed the connection"));
  }

  /** As the socket counts them, with lengths and the handshake. */
  get bytesSent(): number {
    return this.socket.bytesWritten;
  }

  get bytesReceived(): number {
    return this.socket.bytesRead;
  }

  get isOpen(): boolean {
    return this.failure === undefined;
  }

  /** The parts make one message. Never rejects: a failure shows at the next `receive`. */
  send(...parts: readonly Uint8Array[]): Promise<void> {
    const length = spellLength(parts.reduce((total, part) => total + part.length, 0));
    return new Promise((resolve) => {
      this.socket.write(Buffer.concat([length, ...parts]), () => resolve());
    });
  }

  /** One call at a time. A longer message than `mostBytes` ends the link before it is read. */
  async receive(mostBytes: number): Promise<Buffer> {
    let length = 0;
    for (let place = 0; ; place++) {
      const byte = (await this.take(1)).readUInt8();
      length += (byte & 0x7f) * 128 ** place;
      if (length > mostBytes || place === MOST_LENGTH_BYTES) {
        throw this.close("a message is too long");
      }
      if (byte < 0x80) {
        return this.take(length);
      }
    }
  }

  /** Gives the error that `receive` throws from now on. */
  close(reason = "the connection was closed"): LinkError {
    this.failure ??= new LinkError(reason);
    this.socket.destroy();
    this.wake?.();
    return this.failure;
  }

  private async take(count: number): Promise<Buffer> {
    while (this.buffered < count) {
      if (this.failure !== undefined) {
        throw this.failure;
      }
      await new Promise<void>((resolve) => {
        this.wake = resolve;
      });
    }
    const [first, ...others] = this.chunks;
    const isInFirst = first !== undefined && first.length >= count;
    const front = isInFirst ? first : Buffer.concat(this.chunks);
    const rest = front.length > count ? [front.subarray(count)] : [];
    this.chunks = isInFirst ? [...rest, ...others] : rest;
    this.buffered -= count;
    return front.subarray(0, count);
  }
}

function spellLength(length: number): Uint8Array {
  const bytes: number[] = [];
  let rest = length;
  for (; rest >= 0x80; rest = Math.floor(rest / 128)) {
    bytes.push(0x80 | (rest % 128));
  }
  return Uint8Array.of(...bytes, rest);
}
