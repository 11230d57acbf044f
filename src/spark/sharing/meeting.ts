// How the processes of a job come to hold links to each other.

import { once } from "node:events";
import { type AddressInfo, connect, createServer } from "node:net";
import { valueAt } from "../../support/lists.js";
import { answerListener, challengeCaller, type Identity } from "./handshake.js";
import { Link, LinkError } from "./link.js";

const HANDSHAKE_MILLISECONDS = 30_000;
const MOST_STRANGERS = 256;

export interface Address {
  readonly host: string;
  readonly port: number;
}

export interface Party extends Identity {
  /** Closes the party's listener and all its links. */
  readonly signal: AbortSignal;
  readonly handshakeMilliseconds?: number;
}

export interface Listener {
  readonly address: Address;
  /** In the order of the ranks that were expected. The port closes once all have come. */
  readonly links: Promise<Link[]>;
}

/** Waits for one caller of each rank. Any other connection is dropped, and changes nothing. */
export async function listen(
  host: string,
  self: Party,
  ranks: readonly number[],
): Promise<Listener> {
  const server = createServer().listen({ host, port: 0 });
  await once(server, "listening");
  const { address, port } = server.address() as AddressInfo;
  const admitted = new Map<number, Link>();
  const strangers = new Set<Link>();
  const stopListening = (): void => {
    server.close();
    closeAll(strangers);
  };

  const links = new Promise<Link[]>((resolve, reject) => {
    const finishIfComplete = (): void => {
      if (admitted.size === ranks.length) {
        stopListening();
        resolve(ranks.map((rank) => valueAt(admitted, rank)));
      }
    };
    const examine = async (link: Link): Promise<void> => {
      const rank = await inTime(link, self, challengeCaller(link, self)).catch(() => undefined);
      const isWaiting = strangers.delete(link) && server.listening;
      if (isWaiting && rank !== undefined && ranks.includes(rank) && !admitted.has(rank)) {
        admitted.set(rank, link);
        finishIfComplete();
      } else {
        link.close();
      }
    };
    server.on("connection", (socket) => {
      // The oldest makes room, so that idle connections cannot keep a worker out.
      if (strangers.size >= MOST_STRANGERS + ranks.length) {
        closeAll([...strangers].slice(0, 1));
      }
      const link = new Link(socket);
      strangers.add(link);
      void examine(link);
    });
    server.on("error", (error) => reject(new LinkError(error.message)));
    onAbort(self.signal, () => {
      stopListening();
      closeAll(admitted.values());
      reject(new LinkError("the job ended before all workers had met"));
    });
    finishIfComplete();
  });
  // The job may end before anyone waits for the links.
  links.catch(() => {});
  return { address: { host: address, port }, links };
}

export async function call({ host, port }: Address, self: Party, rank: number): Promise<Link> {
  const link = new Link(connect({ host, port }));
  onAbort(self.signal, () => link.close());
  await inTime(link, self, answerListener(link, self, rank)).catch(({ message }: Error) => {
    throw new LinkError(`cannot reach ${host} on port ${port}: ${message}`);
  });
  return link;
}

/** A link to each other worker, in the order of their ranks. Each calls those below it. */
export async function meetPeers(
  self: Party,
  stage: { host: string; partitions: number; allGather(message: string): Promise<string[]> },
): Promise<Link[]> {
  const above = Array.from(
    { length: stage.partitions - self.rank - 1 },
    (_, n) => self.rank + 1 + n,
  );
  const listener = await listen(stage.host, self, above);
  const addresses = await stage.allGather(JSON.stringify(listener.address));
  const below = addresses
    .slice(0, self.rank)
    .map((address, rank) => call(JSON.parse(address), self, rank));
  return [...(await Promise.all(below)), ...(await listener.links)];
}

async function inTime<Result>(link: Link, self: Party, work: Promise<Result>): Promise<Result> {
  const giveUp = (): unknown => link.close("the other end did not answer in time");
  const timer = setTimeout(giveUp, self.handshakeMilliseconds ?? HANDSHAKE_MILLISECONDS);
  return work.finally(() => clearTimeout(timer));
}

function closeAll(links: Iterable<Link>): void {
  for (const link of links) {
    link.close();
  }
}

function onAbort(signal: AbortSignal, act: () => void): void {
  if (signal.aborted) {
    act();
  } else {
    signal.addEventListener("abort", act, { once: true });
  }
}
