import { quote, UserError } from "../../support/errors.js";
import { scenes } from "../detection/kind.js";
import { windows } from "../forecast/kind.js";
import { imageTable } from "../image-table/index.js";
import { images } from "../images/index.js";
import { refuseWithoutPipeline } from "../imported/index.js";
import { isPolicy, refusePolicy } from "../reinforcement/kind.js";
import { sequences } from "../sequences/index.js";
import { table } from "../table/index.js";
import { text } from "../text/index.js";
import { video } from "../video/index.js";
import type { DataKind, UncheckedConfig } from "./kind.js";

/** The first that claims a config gets it. */
export const dataKinds: readonly DataKind[] = [
  scenes,
  text,
  windows,
  sequences,
  imageTable,
  video,
  images,
  table,
];

export async function kindOfConfig(config: UncheckedConfig): Promise<DataKind> {
  for (const kind of dataKinds) {
    if (await kind.claims(config)) {
      return kind;
    }
  }
  return table;
}

/** A pipeline that names no kind is a table's. */
export function kindOfPipeline(stored: unknown, file: string): DataKind {
  const name = (stored as { kind?: unknown } | null)?.kind ?? table.name;
  if (name === "tensors") {
    throw refuseWithoutPipeline(file);
  }
  if (isPolicy(stored)) {
    throw refusePolicy(file);
  }
  const kind = dataKinds.find((candidate) => candidate.name === name);
  if (kind === undefined) {
    throw new UserError({
      code: "newer-model",
      at: { file },
      message: `the model is for ${quote(String(name))}, a kind of data that this Lathe does not have`,
      hint: "Upgrade Lathe.",
    });
  }
  return kind;
}
