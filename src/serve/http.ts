// What every HTTP server of Lathe shares: safe defaults, listening and stopping.

import { createHash } from "node:crypto";
import { type AddressInfo, isIPv4 } from "node:net";
import { type FastifyInstance, type FastifyReply, fastify } from "fastify";
import { quote, UserError } from "../support/errors.js";

const LOOPBACK = "127.0.0.1";

/** Requests that are still unanswered so long after a stop are cut off. */
const GRACE_MS = 20_000;
const IDLE_SWEEP_MS = 50;
const REQUEST_TIMEOUT_MS = 120_000;
/** Connections that the system holds until they are accepted. */
const BACKLOG = 4096;

export interface Address {
  /** Loopback when left out. */
  readonly host?: string | undefined;
  /** 0 takes any free port. */
  readonly port: number;
}

export interface Listening {
  readonly url: string;
  /** Takes no new connection, and resolves when the requests under way have been answered. */
  close(): Promise<void>;
}

export function isLoopback(host: string = LOOPBACK): boolean {
  const name = host.toLowerCase();
  const isLocalName = ["localhost", "::1", "[::1]"].includes(name) || name.endsWith(".localhost");
  return isLocalName || (isIPv4(name) && name.startsWith("127."));
}

interface AppSettings extends Pick<Address, "host"> {
  /** In bytes. */
  readonly bodyLimit?: number | undefined;
}

/**
 * On loopback it answers only requests addressed to loopback. A web page could otherwise reach it
 * by pointing a name of its own at 127.0.0.1.
 */
export function createApp({ host, bodyLimit }: AppSettings = {}): FastifyInstance {
  const app = fastify({
    bodyLimit,
    requestTimeout: REQUEST_TIMEOUT_MS,
    // A request that is already on its way at a stop still gets its answer.
    return503OnClosing: false,
  });
  if (isLoopback(host)) {
    let lastAllowed: string | undefined;
    app.addHook("onRequest", (request, reply, done) => {
      if (request.host === lastAllowed || isLoopback(request.hostname)) {
        lastAllowed = request.host;
        done();
        return;
      }
      const message = `this server does not answer to the name ${quote(request.hostname)}`;
      const hint = "Address it as localhost, or start it with --host to serve other machines.";
      reply.code(403).send({ error: { code: "wrong-host", message, hint } });
    });
  }
  return app;
}

export async function listen(
  app: FastifyInstance,
  { host = LOOPBACK, port }: Address,
): Promise<Listening> {
  try {
    await app.listen({ host, port, backlog: BACKLOG });
  } catch (error) {
    await app.close();
    throw listenError(error, host, port);
  }
  const bound = app.server.address() as AddressInfo;
  const name = host.includes(":") ? `[${host}]` : host;
  return { url: `http://${name}:${bound.port}`, close: () => closeGracefully(app) };
}

async function closeGracefully(app: FastifyInstance): Promise<void> {
  // A kept-alive connection that falls idle after the stop began would hold it up.
  const sweep = setInterval(() => app.server.closeIdleConnections(), IDLE_SWEEP_MS);
  const cutOff = setTimeout(() => app.server.closeAllConnections(), GRACE_MS);
  try {
    await app.close();
  } finally {
    clearInterval(sweep);
    clearTimeout(cutOff);
  }
}

function listenError(cause: unknown, host: string, port: number): unknown {
  const otherPort = "Choose another with --port; 0 takes any free one.";
  const noSuchHost = {
    message: `${quote(host)} is not an address of this machine`,
    hint: "Correct --host, or leave it out to serve this machine alone.",
  };
  const problems: Record<string, { message: string; hint: string }> = {
    EADDRINUSE: { message: `port ${port} is already in use`, hint: otherPort },
    EACCES: { message: `this user may not listen on port ${port}`, hint: otherPort },
    EADDRNOTAVAIL: noSuchHost,
    EAFNOSUPPORT: noSuchHost,
    ENOTFOUND: noSuchHost,
    EAI_AGAIN: noSuchHost,
  };
  const problem = problems[(cause as NodeJS.ErrnoException).code ?? ""];
  return problem === undefined
    ? cause
    : new UserError({ code: "cannot-listen", ...problem, cause });
}

/**
 * Sends a page that can load nothing from elsewhere. It may run this server's own script files, and
 * the inline scripts whose sources are given.
 */
export function sendPage(
  reply: FastifyReply,
  document: string,
  inlineScripts: readonly string[] = [],
): FastifyReply {
  const hashes = inlineScripts.map(
    (script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`,
  );
  const policy = [
    "default-src 'none'",
    ["script-src 'self'", ...hashes].join(" "),
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return reply
    .type("text/html; charset=utf-8")
    .header("content-security-policy", policy.join("; "))
    .header("x-content-type-options", "nosniff")
    .header("cache-control", "no-store")
    .send(document);
}
