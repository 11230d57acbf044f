// Both ends of a link prove that they know the job's secret, without sending it.

import { createHmac, randomBytes, timingSafeEqual } from "node:crypto";
import type { Link } from "./link.js";

const GREETING = Buffer.from("lathe-sharing/1");
const NONCE_BYTES = 32;
const PROOF_BYTES = 32;
const RANK_BYTES = 4;

/** The rank under which the coordinator listens. */
export const COORDINATOR = -1;

export interface Identity {
  readonly secret: Uint8Array;
  readonly rank: number;
}

export function createSecret(): Uint8Array {
  return randomBytes(32);
}

/** The listener's side. Gives the caller's rank. */
export async function challengeCaller(link: Link, self: Identity): Promise<number> {
  const challenge = randomBytes(NONCE_BYTES);
  await link.send(GREETING, challenge);
  const answer = await receiveExactly(link, RANK_BYTES + NONCE_BYTES + PROOF_BYTES);
  const claim = answer.subarray(0, RANK_BYTES + NONCE_BYTES);
  const transcript = [spellRank(self.rank), challenge, claim];
  if (!timingSafeEqual(answer.subarray(claim.length), prove(self, "caller", transcript))) {
    throw link.close("the caller does not know the job's secret");
  }
  await link.send(prove(self, "listener", transcript));
  return claim.readInt32LE();
}

/** The caller's side. Its proof names the listener, so it is of no use with any other. */
export async function answerListener(link: Link, self: Identity, listener: number): Promise<void> {
  const opening = await receiveExactly(link, GREETING.length + NONCE_BYTES);
  if (!opening.subarray(0, GREETING.length).equals(GREETING)) {
    throw link.close("the listener speaks another protocol");
  }
  const claim = Buffer.concat([spellRank(self.rank), randomBytes(NONCE_BYTES)]);
  const transcript = [spellRank(listener), opening.subarray(GREETING.length), claim];
  await link.send(claim, prove(self, "caller", transcript));
  const proof = await receiveExactly(link, PROOF_BYTES);
  if (!timingSafeEqual(proof, prove(self, "listener", transcript))) {
    throw link.close("the listener does not know the job's secret");
  }
}

async function receiveExactly(link: Link, length: number): Promise<Buffer> {
  const message = await link.receive(length);
  if (message.length !== length) {
    throw link.close("a message of the handshake is too short");
  }
  return message;
}

function prove({ secret }: Identity, role: "caller" | "listener", transcript: Buffer[]): Buffer {
  return createHmac("sha256", secret).update(role).update(Buffer.concat(transcript)).digest();
}

function spellRank(rank: number): Buffer {
  const bytes = Buffer.alloc(RANK_BYTES);
  bytes.writeInt32LE(rank);
  return bytes;
}
