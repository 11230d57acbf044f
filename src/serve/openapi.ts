// The OpenAPI document, with the columns and outputs of the model in use.

import { holdsFiles, type IntakeColumn } from "../data/intake.js";
import { itemAt } from "../support/lists.js";
import { packageVersion } from "../support/package-root.js";
import type { Field, OutputTable } from "./inference/outputs.js";
import type { Service } from "./service.js";

const TEXT = { type: "string" };
const FILE = { type: "string", contentMediaType: "application/octet-stream" };

const ERROR = objectOf({
  error: objectOf(
    {
      code: TEXT,
      message: TEXT,
      hint: TEXT,
      row: { type: "integer", description: "Among the rows, from 1." },
      line: { type: "integer", description: "In an uploaded file." },
      column: TEXT,
    },
    ["code", "message", "hint"],
  ),
});

const REFUSALS = {
  400: "A row or the request is at fault.",
  401: "The token is absent or wrong.",
  413: "The request is too large.",
  503: "The queue is full.",
};

function objectOf(properties: object, required = Object.keys(properties)): object {
  return { type: "object", properties, required };
}

function listOf(items: object): object {
  return { type: "array", items };
}

function named(schema: string): object {
  return { $ref: `#/components/schemas/${schema}` };
}

function asJson(schema: object): object {
  return { "application/json": { schema } };
}

export async function openApiDocument(
  { model, settings }: Service,
  { hasToken }: { readonly hasToken: boolean },
): Promise<object> {
  const { columns, task, weightsSha256 } = model.description;
  const cells = Object.fromEntries(columns.map((column) => [column.name, cellSchema(column)]));
  const required = columns.filter(({ optional }) => !optional).map(({ name }) => name);
  const outputs = model.takesRows ? (await model.scorer.blankOutputs()).table : undefined;
  const schemas = {
    Row: objectOf(cells, required),
    Prediction: outputs ? fieldSchema(new Map(outputs.fields), outputs) : { type: "object" },
    Error: ERROR,
  };
  const description = `A ${task} model with the weights ${weightsSha256}.`;
  const securitySchemes = { token: { type: "http", scheme: "bearer" } };
  return {
    openapi: "3.1.0",
    info: { title: settings.name, version: packageVersion(), description },
    paths: paths(),
    components: { schemas, ...(hasToken && { securitySchemes }) },
    ...(hasToken && { security: [{ token: [] }] }),
  };
}

function cellSchema(column: IntakeColumn): object {
  if (column.type === "array") {
    return { type: ["array", "string"], description: "Nested lists, or a .npy file in base64." };
  }
  if (holdsFiles(column)) {
    return { ...TEXT, contentEncoding: "base64", description: `The ${column.type}'s file.` };
  }
  const examples = column.example === undefined ? column.values : [column.example];
  return { type: ["number", "string", "boolean", "null"], description: column.type, examples };
}

function fieldSchema(field: Field, table: OutputTable): object {
  if (typeof field === "number") {
    return ArrayBuffer.isView(itemAt(table.columns, field)) ? { type: ["number", "null"] } : TEXT;
  }
  if (Array.isArray(field)) {
    return listOf({ type: "number" });
  }
  const members = Array.from(field, ([key, member]) => [key, fieldSchema(member, table)]);
  return objectOf(Object.fromEntries(members));
}

function paths(): object {
  const get = (summary: string, more: object = {}): object => {
    return { get: { summary, responses: { 200: { description: summary } }, ...more } };
  };
  const open = { security: [] };
  const ofModel = { parameters: [{ name: "name", in: "path", required: true, schema: TEXT }] };
  const infer = {
    summary: "Predict from tensors, by the Open Inference Protocol",
    ...ofModel,
    requestBody: {
      required: true,
      content: asJson(objectOf({ inputs: listOf({ type: "object" }) })),
    },
    responses: { 200: { description: "The output tensors." } },
  };
  return {
    "/predict": { post: predictOperation() },
    "/model": get("The model's task and columns"),
    "/health": get("Whether the server is up", open),
    "/metrics": get("Metrics for Prometheus"),
    "/v2": get("The server's name and extensions"),
    "/v2/health/live": get("Whether the server is up", open),
    "/v2/health/ready": get("Whether the server takes requests", open),
    "/v2/models/{name}": get("The model's tensors", ofModel),
    "/v2/models/{name}/ready": get("Whether the model is loaded", ofModel),
    "/v2/models/{name}/infer": { post: infer },
  };
}

function predictOperation(): object {
  const warnings = listOf(objectOf({ code: TEXT, message: TEXT }));
  const answer = objectOf({ predictions: listOf(named("Prediction")), warnings }, ["predictions"]);
  const form = objectOf({ data: FILE, rows: TEXT, files: listOf(FILE) }, []);
  const refusals = Object.entries(REFUSALS).map(([status, description]) => {
    return [status, { description, content: asJson(named("Error")) }];
  });
  const query = (name: string, description: string, schema: object): object => {
    return { name, in: "query", description, schema };
  };
  return {
    operationId: "predict",
    summary: "Predict from rows or files",
    parameters: [
      query("keep", "Columns of an uploaded table to copy.", listOf(TEXT)),
      query("warnings", "Also give the warnings about JSON rows.", { type: "boolean" }),
    ],
    requestBody: {
      required: true,
      content: {
        ...asJson(objectOf({ rows: listOf(named("Row")) })),
        "text/csv": { schema: TEXT },
        "application/octet-stream": { schema: FILE },
        "multipart/form-data": { schema: form },
      },
    },
    responses: {
      200: {
        description: "The predictions.",
        content: { ...asJson(answer), "text/csv": { schema: TEXT } },
      },
      ...Object.fromEntries(refusals),
    },
  };
}
