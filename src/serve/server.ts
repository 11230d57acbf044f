// Puts the routes of `lathe serve` together.

import { createHash, timingSafeEqual } from "node:crypto";
import type { FastifyInstance } from "fastify";
import { quote } from "../support/errors.js";
import { failureOf, HttpError } from "./errors.js";
import { createApp, sendPage } from "./http.js";
import { inferenceProtocolRoutes } from "./oip/routes.js";
import { openApiDocument } from "./openapi.js";
import { tryItPage } from "./page/page.js";
import { PAGE_SCRIPT } from "./page/script.js";
import { predictRoute } from "./predict-route.js";
import type { Service } from "./service.js";

declare module "fastify" {
  interface FastifyContextConfig {
    /** The route tells nothing of the model. */
    needsNoToken?: boolean;
    /** Its durations go into the metrics. */
    predicts?: boolean;
  }
}

interface ServerSettings {
  readonly host?: string | undefined;
  readonly token?: string | undefined;
  /** Told of each failure that is a bug. */
  readonly onBug?: ((error: unknown) => void) | undefined;
}

export async function buildServer(
  service: Service,
  { host, token, onBug }: ServerSettings,
): Promise<FastifyInstance> {
  const { name, maxBody } = service.settings;
  const app = createApp({ host, bodyLimit: maxBody });
  if (token !== undefined) {
    requireToken(app, token);
  }
  answerFailures(app, maxBody, onBug);
  measureRequests(app, service);

  const open = { config: { needsNoToken: true } };
  app.get("/", open, (_request, reply) => sendPage(reply, tryItPage(), [PAGE_SCRIPT]));
  app.get("/health", open, async () => ({ status: "ok" }));
  app.get("/model", async () => ({ name, ...service.model.description }));
  app.get("/openapi.json", () => openApiDocument(service, { hasToken: token !== undefined }));
  app.get("/metrics", (_request, reply) => {
    const { registry } = service.metrics;
    reply.type(registry.contentType);
    return registry.metrics();
  });
  await app.register((scope) => predictRoute(scope, service));
  await app.register((scope) => inferenceProtocolRoutes(scope, service));
  return app;
}

function requireToken(app: FastifyInstance, token: string): void {
  // Digests are of equal length, so comparing them takes the same time for any guess.
  const digestOf = (text: string): Buffer => createHash("sha256").update(text).digest();
  const expected = digestOf(token);
  app.addHook("onRequest", (request, reply, done) => {
    const [, given = ""] = /^Bearer +(.*)$/i.exec(request.headers.authorization ?? "") ?? [];
    if (request.routeOptions.config.needsNoToken || timingSafeEqual(digestOf(given), expected)) {
      done();
      return;
    }
    reply.header("www-authenticate", "Bearer");
    const message = given === "" ? "this server needs a token" : "the token is wrong";
    const hint = "Send the server's token in the header Authorization: Bearer TOKEN.";
    done(new HttpError(401, { code: "unauthorized", message, hint }));
  });
}

function answerFailures(
  app: FastifyInstance,
  maxBody: number,
  onBug: ServerSettings["onBug"],
): void {
  app.setNotFoundHandler(({ method, url }) => {
    const message = `there is no route for ${method} ${quote(url)}`;
    throw new HttpError(404, { code: "not-found", message, hint: "See /openapi.json." });
  });
  app.setErrorHandler((thrown, request, reply) => {
    const { status, error } = failureOf(thrown, maxBody);
    if (status === 500) {
      onBug?.(thrown);
    } else if (status === 503) {
      reply.header("retry-after", 1);
    }
    // That protocol's clients expect an error to be one string.
    const isProtocol = request.url.startsWith("/v2");
    reply.code(status).send({ error: isProtocol ? `${error.message}. ${error.hint}` : error });
  });
}

function measureRequests(app: FastifyInstance, { metrics }: Service): void {
  app.addHook("onRoute", (route) => {
    const { url, config } = route;
    route.onResponse = (_request, reply, done): void => {
      metrics.countRequest(url, reply.statusCode);
      if (config?.predicts) {
        metrics.timePrediction(reply.elapsedTime / 1000);
      }
      done();
    };
  });
}
