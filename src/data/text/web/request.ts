// One HTTP request, within limits of time and size.

import { lookup } from "node:dns/promises";
import { BlockList } from "node:net";
import { gunzipSync } from "node:zlib";
import { escapeControls, UserError } from "../../../support/errors.js";
import type { FetchOptions } from "./options.js";

/** The name by which robots.txt can address Lathe. */
export const AGENT = "Lathe";

export interface Answer {
  readonly status: number;
  /** The Content-Type header. */
  readonly type: string;
  readonly location?: string | undefined;
  /** The seconds of a Retry-After header. */
  readonly retryAfter?: number | undefined;
  readonly body: Buffer;
}

export function notFetched(url: URL | string, reason: string, code = "fetch-failed"): UserError {
  return new UserError({
    code,
    at: { file: String(url) },
    message: `not fetched: ${reason}`,
    hint: "Check the address and the connection. The limits are under text.fetch.",
  });
}

/** Follows no redirect. An error with the code `no-answer` is worth another try. */
export async function requestOnce(
  url: URL,
  { timeout, maxBytes }: FetchOptions,
  signal: AbortSignal | undefined,
): Promise<Answer> {
  const deadline = AbortSignal.timeout(Math.ceil(timeout * 1000));
  const tooLarge = (): UserError => notFetched(url, `it is larger than ${maxBytes} bytes`);
  try {
    const response = await fetch(url, {
      headers: { "user-agent": AGENT },
      redirect: "manual",
      signal: signal ? AbortSignal.any([signal, deadline]) : deadline,
    });
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of response.body ?? []) {
      bytes += chunk.length;
      if (bytes > maxBytes) {
        throw tooLarge();
      }
      chunks.push(chunk);
    }
    const { status, headers } = response;
    return {
      status,
      type: headers.get("content-type") ?? "",
      location: headers.get("location") ?? undefined,
      retryAfter: secondsUntil(headers.get("retry-after")),
      body: unpack(Buffer.concat(chunks), url, maxBytes),
    };
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof UserError || !(error instanceof Error)) {
      throw error;
    }
    const detail = escapeControls(
      error.cause instanceof Error ? error.cause.message : error.message,
    );
    throw notFetched(url, deadline.aborted ? `it took over ${timeout} s` : detail, "no-answer");
  }
}

/** Sitemaps are often served as .gz files. */
function unpack(body: Buffer, url: URL, maxBytes: number): Buffer {
  try {
    const isGzip = body[0] === 0x1f && body[1] === 0x8b;
    return isGzip ? gunzipSync(body, { maxOutputLength: maxBytes }) : body;
  } catch {
    throw notFetched(url, `its gzip is damaged, or holds more than ${maxBytes} bytes`);
  }
}

function secondsUntil(header: string | null): number | undefined {
  const written = header ?? "";
  const seconds = /^\d+$/.test(written)
    ? Number(written)
    : (Date.parse(written) - Date.now()) / 1000;
  return Number.isNaN(seconds) ? undefined : seconds;
}

const PRIVATE_NETWORKS = [
  ["0.0.0.0", 8],
  ["10.0.0.0", 8],
  ["100.64.0.0", 10],
  ["127.0.0.0", 8],
  ["169.254.0.0", 16],
  ["172.16.0.0", 12],
  ["192.168.0.0", 16],
  ["::", 127],
  ["fc00::", 7],
  ["fe80::", 10],
] as const;

/** Whether a host is this machine or on its own network. */
export async function isPrivateHost(hostname: string): Promise<boolean> {
  const familyOf = (address: string): "ipv4" | "ipv6" => (address.includes(":") ? "ipv6" : "ipv4");
  const networks = new BlockList();
  for (const [address, prefix] of PRIVATE_NETWORKS) {
    networks.addSubnet(address, prefix, familyOf(address));
  }
  const found = await lookup(hostname.replace(/^\[|\]$/g, ""), { all: true }).catch(() => []);
  return found.some(({ address }) => networks.check(address, familyOf(address)));
}
