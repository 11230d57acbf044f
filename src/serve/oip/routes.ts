// The HTTP routes of the Open Inference Protocol (KServe v2).

import type { FastifyInstance, FastifyRequest } from "fastify";
import { createArray, type DType } from "../../engine/dtype.js";
import { quote } from "../../support/errors.js";
import { packageVersion } from "../../support/package-root.js";
import { isEncoded, unpack } from "../bodies.js";
import { HttpError } from "../errors.js";
import { ANY_SIZE, badTensor, type ServedGraph, type TensorType } from "../inference/bare-graph.js";
import { readRows } from "../inference/rows.js";
import type { ServedModel } from "../inference/served-model.js";
import type { Service } from "../service.js";
import { inputTypeOf, rowsOfTensors, tensorsOfOutputs } from "./columns.js";
import {
  decodeRequest,
  encodeOutputs,
  HEADER_LENGTH,
  type OutputTensor,
  type Tensor,
} from "./tensors.js";

/** After a model's name, it names the network without the pipeline. */
const GRAPH_SUFFIX = "-graph";

const DATATYPE_OF = {
  bool: "BOOL",
  uint8: "UINT8",
  int32: "INT32",
  int64: "INT64",
  float32: "FP32",
  float64: "FP64",
} as const;
const VERSION = "1";

type ModelRequest = FastifyRequest<{
  Params: { readonly name: string; readonly version?: string };
  Body: Buffer | undefined;
}>;

interface Target {
  readonly model: ServedModel;
  readonly isGraph: boolean;
}

export async function inferenceProtocolRoutes(
  app: FastifyInstance,
  service: Service,
): Promise<void> {
  // Clients name no type, or a wrong one, for JSON with tensors after it.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));

  const probe = { config: { needsNoToken: true } };
  app.get("/v2/health/live", probe, async () => ({ live: true }));
  app.get("/v2/health/ready", probe, async () => ({ ready: true }));
  app.get("/v2", async () => {
    return { name: "lathe", version: packageVersion(), extensions: ["binary_tensor_data"] };
  });

  for (const path of ["/v2/models/:name", "/v2/models/:name/versions/:version"]) {
    app.get(path, async (request: ModelRequest) => {
      const tensors = await describeTensors(targetOf(request, service));
      return { name: request.params.name, versions: [VERSION], platform: "lathe", ...tensors };
    });
    app.get(`${path}/ready`, async (request: ModelRequest) => {
      targetOf(request, service);
      return { name: request.params.name, ready: true };
    });
    app.post(
      `${path}/infer`,
      { config: { predicts: true } },
      async (request: ModelRequest, reply) => {
        const { body = Buffer.alloc(0), headers, params } = request;
        const target = targetOf(request, service);
        const plain = isEncoded(request) ? await unpack(body, service.settings.maxBody) : body;
        const asked = decodeRequest(plain, Number(headers[HEADER_LENGTH] ?? plain.length));
        const { outputs, binary } = encodeOutputs(
          await infer(asked.inputs, target, service),
          asked,
        );
        const answer = { model_name: params.name, model_version: VERSION, id: asked.id, outputs };
        if (binary.length === 0) {
          return answer;
        }
        const header = Buffer.from(JSON.stringify(answer));
        reply.header(HEADER_LENGTH, header.length).type("application/octet-stream");
        return Buffer.concat([header, ...binary]);
      },
    );
  }
}

function targetOf({ params }: ModelRequest, { model, settings }: Service): Target {
  const names = [settings.name, settings.name + GRAPH_SUFFIX];
  if (!names.includes(params.name) || (params.version ?? VERSION) !== VERSION) {
    throw new HttpError(404, {
      code: "unknown-model",
      message: `there is no model ${quote(params.name)} of version ${quote(params.version ?? VERSION)}`,
      hint: `This server has ${names.map(quote).join(" and ")}, of version ${VERSION}.`,
    });
  }
  return { model, isGraph: params.name !== settings.name || !model.takesRows };
}

async function describeTensors({ model, isGraph }: Target): Promise<object> {
  if (isGraph) {
    const { inputs, outputs } = model.graph;
    return { inputs: inputs.map(graphTypeOf), outputs: outputs.map(graphTypeOf) };
  }
  const outputs = tensorsOfOutputs(await model.scorer.blankOutputs()).map((tensor) => {
    const { name, datatype, shape } = tensor;
    return { name, datatype, shape: shape.with(0, ANY_SIZE) };
  });
  return { inputs: model.description.columns.map(inputTypeOf), outputs };
}

function graphTypeOf({ name, dtype, shape }: TensorType): Omit<Tensor, "data"> {
  return { name, datatype: DATATYPE_OF[dtype], shape };
}

async function infer(
  inputs: readonly Tensor[],
  { model, isGraph }: Target,
  { queue }: Service,
): Promise<OutputTensor[]> {
  if (isGraph) {
    return queue.run(async () => runGraph(model.graph, inputs));
  }
  const { scorer } = model;
  const cells = readRows(rowsOfTensors(inputs, scorer.intake.columns), scorer.intake);
  return tensorsOfOutputs(await queue.score(scorer, cells));
}

function runGraph(graph: ServedGraph, inputs: readonly Tensor[]): OutputTensor[] {
  const given = inputs.map(({ name, shape, data }) => {
    const taken = graph.inputs.find((one) => one.name === name)?.dtype ?? "float32";
    const takesBytes = taken === "uint8";
    // An imported graph converts to its other types itself, and checks that nothing is lost.
    const dtype: DType = takesBytes || taken === "float32" ? taken : "float64";
    const values = createArray(dtype, data.length);
    for (let index = 0; index < values.length; index++) {
      const isNumeric = typeof data[index] === (taken === "bool" ? "boolean" : "bigint");
      const value = isNumeric ? Number(data[index]) : data[index];
      values[index] = Number(value);
      if (typeof value !== "number" || (takesBytes && values[index] !== value)) {
        const wanted = takesBytes ? "a whole number from 0 to 255" : "a number";
        throw badTensor(`element ${index} of ${quote(name)} is not ${wanted}`, "Correct it.");
      }
    }
    return { name, shape, dtype, values };
  });
  return graph.run(given).map(({ name, shape, dtype, values }) => {
    return { name, datatype: DATATYPE_OF[dtype], shape, data: values };
  });
}
