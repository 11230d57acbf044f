// A graph and its variables as a zip.

import * as z from "zod";
import { createArray } from "../engine/dtype.js";
import { formatShape, sameShape } from "../graph/shape.js";
import { restoreGraph, storeGraph } from "../graph/stored.js";
import type { Tensor } from "../graph/tensor.js";
import { type Entries, packEntries, unpackEntries } from "../model/archive.js";
import {
  decodeSafetensors,
  encodeSafetensors,
  type StoredTensor,
} from "../ndarray/files/safetensors.js";
import { NDArray } from "../ndarray/ndarray.js";
import { ops } from "../ops/index.js";
import { leafOf } from "../ops/leaves.js";
import { LatheError, quote, UserError } from "../support/errors.js";
import { tryParseJson } from "../support/json.js";
import { sha256 } from "../support/sha256.js";
import { refuseNewerVersion } from "../support/versions.js";
import { Members, VARIABLE_ROLES } from "./members.js";

const FORMAT = "lathe-graph";
const VERSION = 1;
const MANIFEST_ENTRY = "manifest.json";
const GRAPH_ENTRY = "graph.json";
const VARIABLES_ENTRY = "variables.safetensors";

const headerSchema = z.object({ format: z.literal(FORMAT), version: z.int().positive() });

const manifestSchema = headerSchema.extend({
  roles: z.record(z.string(), z.enum(VARIABLE_ROLES)),
  sha256: z.record(z.string(), z.string()),
});

type Manifest = z.infer<typeof manifestSchema>;

/** Equal graphs with equal values give equal bytes. */
export function encodeGraph({ tensors, variables }: Members): Uint8Array {
  const values = new Map([...variables].map(([name, { value }]) => [name, value]));
  const entries = new Map<string, Uint8Array>([
    [GRAPH_ENTRY, Buffer.from(JSON.stringify(storeGraph(tensors)))],
    [VARIABLES_ENTRY, encodeSafetensors(values)],
  ]);
  const manifest: Manifest = {
    format: FORMAT,
    version: VERSION,
    roles: Object.fromEntries([...variables].map(([name, { role }]) => [name, role])),
    sha256: Object.fromEntries([...entries].map(([name, bytes]) => [name, sha256(bytes)])),
  };
  const manifestBytes = Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
  return packEntries(new Map([[MANIFEST_ENTRY, manifestBytes], ...entries]));
}

/** `file` names the zip in errors. */
export function decodeGraph(zip: Uint8Array, file: string): Members {
  try {
    return decodeEntries(unpackEntries(zip, file), file);
  } catch (cause) {
    // The readers that model zips share would advise training again.
    if (cause instanceof LatheError && cause.code === "newer-model") {
      throw new UserError({
        code: cause.code,
        message: cause.reason,
        hint: cause.hint,
        at: { file },
      });
    }
    if (cause instanceof LatheError) {
      throw damaged(file, cause.reason.replace(/^the model('s graph)? is damaged: /, ""), cause);
    }
    throw cause;
  }
}

function damaged(file: string, reason: string, cause?: unknown): UserError {
  return new UserError({
    code: "damaged-graph",
    at: { file },
    message: reason,
    hint: "Use a whole, unedited file that a graph's save() wrote.",
    cause,
  });
}

function decodeEntries(entries: Entries, file: string): Members {
  const manifest = readManifest(entries, file);
  const checked = (name: string): Uint8Array => {
    const bytes = entries.get(name);
    if (bytes === undefined || sha256(bytes) !== manifest.sha256[name]) {
      throw damaged(file, `${name} is missing, or does not match its checksum`);
    }
    return bytes;
  };
  const tensors = restoreGraph(jsonIn(checked(GRAPH_ENTRY)), ops);
  const values = decodeSafetensors(checked(VARIABLES_ENTRY), { file });
  const roles = new Map(Object.entries(manifest.roles));
  const members = new Members();
  for (const [name, tensor] of tensors) {
    members.add(name, tensor);
    const leaf = leafOf(tensor);
    if (leaf?.isVariable && leaf.name === name) {
      const [role, value] = [roles.get(name), valueFor(tensor, values.get(name))];
      if (role === undefined || value === undefined) {
        const type = `${tensor.dtype} ${formatShape(tensor.shape)}`;
        throw damaged(file, `the variable ${quote(name)} lacks its role or a value of ${type}`);
      }
      members.variables.set(name, { tensor, role, value });
    }
  }
  members.leavesUnder([...tensors.values()]);
  return members;
}

function readManifest(entries: Entries, file: string): Manifest {
  const json = jsonIn(entries.get(MANIFEST_ENTRY));
  const version = headerSchema.safeParse(json).data?.version ?? VERSION;
  refuseNewerVersion(version, VERSION, { name: "the saved graph", code: "newer-model", file });
  const manifest = manifestSchema.safeParse(json);
  if (!manifest.success) {
    throw damaged(file, `it has no ${MANIFEST_ENTRY} of a saved graph`, manifest.error);
  }
  return manifest.data;
}

function valueFor({ shape, dtype }: Tensor, stored: StoredTensor | undefined): NDArray | undefined {
  const memoryClass = createArray(dtype, 0).constructor;
  if (!(stored?.data instanceof memoryClass) || !sameShape(stored.shape, shape)) {
    return undefined;
  }
  return new NDArray({ data: stored.data, shape: stored.shape, dtype }).copy();
}

function jsonIn(bytes: Uint8Array | undefined): unknown {
  return tryParseJson(new TextDecoder().decode(bytes));
}
