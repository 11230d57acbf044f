// How importers refuse a file.

import { escapeControls, quote, UserError } from "../support/errors.js";

const MOST_NAMES_PER_TYPE = 3;

export interface UnsupportedPart {
  /** The layer's or node's own name. */
  readonly name: string;
  readonly type: string;
  /** Set if the type is known, and only this use of it is not: "dilation with a stride". */
  readonly reason?: string;
}

/** Everything in a file that Lathe cannot run. */
export class UnsupportedError extends UserError {
  constructor(
    file: string,
    readonly parts: readonly UnsupportedPart[],
  ) {
    super({
      code: "unsupported-model",
      at: { file },
      message: `Lathe cannot run ${describeParts(parts)}`,
      hint: "Map a custom layer with --plugin FILE, or run an ONNX file with `lathe predict --runtime onnxruntime`.",
    });
  }
}

function describeParts(parts: readonly UnsupportedPart[]): string {
  const namesByKind = new Map<string, string[]>();
  for (const { name, type, reason } of parts) {
    const kind = escapeControls(reason === undefined ? type : `${type} with ${reason}`);
    const names = namesByKind.get(kind) ?? [];
    names.push(name);
    namesByKind.set(kind, names);
  }
  const described = [...namesByKind].map(([kind, names]) => {
    const shown = names.slice(0, MOST_NAMES_PER_TYPE).map(quote).join(", ");
    const hidden = names.length - MOST_NAMES_PER_TYPE;
    return `${kind} (${shown}${hidden > 0 ? ` and ${hidden} more` : ""})`;
  });
  return described.join("; ");
}

/** For a file that is cut short, or that contradicts itself. */
export function damagedImport(file: string, reason: string, cause?: unknown): UserError {
  return new UserError({
    code: "damaged-model",
    at: { file },
    message: `the model is damaged: ${reason}`,
    hint: "Copy or download the file again, or save the model again from its own framework.",
    cause,
  });
}
