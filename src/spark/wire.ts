// JSON messages and frames over a socket. python/lathe_spark/wire.py is the other end.

import type { Socket } from "node:net";
import type { Frame } from "./cluster.js";

/** Whether it is a frame (1 byte), its key (8) and its length (4). */
const HEADER_BYTES = 13;
const KEY_AT = 1;
const LENGTH_AT = 9;

export type Packet<Message> = Frame | { readonly message: Message };

export class WireClosed extends Error {}

export class Wire {
  readonly #socket: Socket;
  readonly #chunks: AsyncIterator<Buffer>;
  #unread: Buffer = Buffer.alloc(0);

  constructor(socket: Socket) {
    this.#socket = socket;
    this.#chunks = socket[Symbol.asyncIterator]();
    // The read or write that it fails reports it.
    socket.on("error", () => {});
  }

  send(message: object): Promise<void> {
    return this.#write(false, { key: 0, bytes: Buffer.from(JSON.stringify(message)) });
  }

  sendFrame(frame: Frame): Promise<void> {
    return this.#write(true, frame);
  }

  /** An empty message marks their end. */
  async sendFrames(frames: Iterable<Frame> | AsyncIterable<Frame>): Promise<void> {
    for await (const frame of frames) {
      await this.sendFrame(frame);
    }
    await this.send({});
  }

  async receive<Message>(): Promise<Packet<Message>> {
    const header = await this.#read(HEADER_BYTES);
    const bytes = await this.#read(header.readUInt32BE(LENGTH_AT));
    if (header[0] === 0) {
      return { message: JSON.parse(bytes.toString()) };
    }
    return { key: header.readDoubleBE(KEY_AT), bytes };
  }

  /** The frames up to the next message, and that message. */
  async receiveAnswer<Message>(): Promise<{ frames: Frame[]; message: Message }> {
    const frames: Frame[] = [];
    for (;;) {
      const packet = await this.receive<Message>();
      if ("message" in packet) {
        return { frames, message: packet.message };
      }
      frames.push(packet);
    }
  }

  close(): void {
    this.#socket.destroy();
  }

  #write(isFrame: boolean, { key, bytes }: Frame): Promise<void> {
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt8(Number(isFrame));
    header.writeDoubleBE(key, KEY_AT);
    header.writeUInt32BE(bytes.length, LENGTH_AT);
    return new Promise((resolve, reject) => {
      this.#socket.cork();
      this.#socket.write(header);
      this.#socket.write(bytes, (error) => (error ? reject(new WireClosed()) : resolve()));
      this.#socket.uncork();
    });
  }

  /** In memory of its own, so that typed arrays of any width can view it. */
  async #read(length: number): Promise<Buffer> {
    const bytes = Buffer.allocUnsafeSlow(length);
    for (let filled = 0; filled < length; ) {
      if (this.#unread.length === 0) {
        const next = await this.#chunks.next().catch(() => undefined);
        if (next === undefined || next.done) {
          throw new WireClosed();
        }
        this.#unread = next.value;
      }
      const copied = this.#unread.copy(bytes, filled);
      this.#unread = this.#unread.subarray(copied);
      filled += copied;
    }
    return bytes;
  }
}
