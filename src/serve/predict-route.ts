// POST /predict: JSON rows, a file as the body, or a form with files.

import multipart from "@fastify/multipart";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { holdsFiles, type IntakeColumn } from "../data/intake.js";
import { DataLog } from "../data/log.js";
import { openWriter } from "../data/writers/index.js";
import { UserError } from "../support/errors.js";
import { itemAt } from "../support/lists.js";
import { isEncoded, parseJson, rowsIn, unpack, withoutGzip } from "./bodies.js";
import { badRequest, HttpError } from "./errors.js";
import { byName, readForm, tableAmong, type Upload } from "./forms.js";
import { columnsOf, predictionsOf, withLeadingColumn } from "./inference/outputs.js";
import { RowError, readRows } from "./inference/rows.js";
import type { Scored, Scorer } from "./inference/scorer.js";
import type { Service } from "./service.js";

type PredictRequest = FastifyRequest<{
  Querystring: { readonly keep?: string | string[]; readonly warnings?: string };
}>;

export async function predictRoute(app: FastifyInstance, service: Service): Promise<void> {
  const { maxBody } = service.settings;
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("application/json", { parseAs: "buffer" }, (request, body, done) => {
    if (isEncoded(request)) {
      const parsing = unpack(body as Buffer, maxBody).then((plain) => parseJson(plain.toString()));
      parsing.then((parsed) => done(null, parsed), done);
      return;
    }
    let parsed: unknown;
    try {
      parsed = parseJson(body.toString());
    } catch (error) {
      done(error as Error);
      return;
    }
    done(null, parsed);
  });
  app.addContentTypeParser("application/x-www-form-urlencoded", (_request, _body, done) => {
    const message = "the request does not say what its body is";
    const hint = "Add a Content-Type such as application/json, text/csv or image/png.";
    done(new HttpError(415, { code: "bad-content-type", message, hint }));
  });
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));
  await app.register(multipart, {
    preservePath: true,
    limits: { fileSize: maxBody, fieldSize: maxBody },
  });

  app.post("/predict", { config: { predicts: true } }, (request: PredictRequest, reply) => {
    const isJson = !request.isMultipart() && !Buffer.isBuffer(request.body);
    const scoring = isJson ? scoreJson(request, service) : scoreUploads(request, service);
    const wantsWarnings = !isJson || request.query.warnings === "true";
    return scoring.then((scored): object => {
      if (request.headers.accept?.startsWith("text/csv")) {
        return asCsv(scored, reply);
      }
      const predictions = predictionsOf(scored);
      const { warnings = [] } = scored;
      return wantsWarnings || warnings.length > 0 ? { predictions, warnings } : { predictions };
    });
  });
}

function scoreJson(request: PredictRequest, { model, queue }: Service): Promise<Scored> {
  refuseKeep(request);
  const { scorer } = model;
  const cells = readRows(rowsIn(request.body), scorer.intake);
  return queue.score(scorer, cells, request.query.warnings === "true");
}

function refuseKeep({ query }: PredictRequest): void {
  if (query.keep !== undefined) {
    throw badRequest("keep is for the columns of an uploaded table", "Leave it out.");
  }
}

async function scoreUploads(request: PredictRequest, service: Service): Promise<Scored> {
  const { maxBody } = service.settings;
  const { files, rows } = await readForm(request, maxBody);
  const { scorer } = service.model;
  const [column, another] = scorer.intake.columns;
  if (rows !== undefined) {
    refuseKeep(request);
    return service.queue.score(scorer, readRows(rows, scorer.intake, byName(files)), true);
  }
  if (column !== undefined && another === undefined && holdsFiles(column)) {
    refuseKeep(request);
    return scoreEachFile(files, column, scorer, service);
  }
  const table = tableAmong(files);
  const content = await withoutGzip(table.content, maxBody);
  const uploads = byName(files.filter((file) => file !== table));
  const keep = [...new Set([request.query.keep ?? []].flat())];
  return service.queue.scoreAlone(() => scorer.scoreFile({ ...table, content, uploads, keep }));
}

/** Each prediction gets the `path` that `predict` would write. */
async function scoreEachFile(
  files: readonly Upload[],
  column: IntakeColumn,
  scorer: Scorer,
  { queue }: Service,
): Promise<Scored> {
  const rows = files.map(({ content }) => ({ [column.name]: content }));
  try {
    const scored = await queue.score(scorer, readRows(rows, scorer.intake));
    return withLeadingColumn(
      scored,
      "path",
      files.map(({ name }) => name),
    );
  } catch (error) {
    if (!(error instanceof RowError)) {
      throw error;
    }
    const { code, reason: message, hint, row } = error;
    throw new UserError({ code, message, hint, at: { file: itemAt(files, row - 1).name } });
  }
}

async function asCsv(scored: Scored, reply: FastifyReply): Promise<string> {
  let text = "";
  const output = {
    async write(part: string | Uint8Array): Promise<void> {
      text += part;
    },
  };
  const { names } = scored.table;
  const writer = await openWriter({ format: "csv", names, output }, new DataLog());
  await writer.write(columnsOf(scored));
  reply.type("text/csv; charset=utf-8");
  return text;
}
