import { type Cure, DivergenceError, quote, type SourceCell } from "../support/errors.js";
import type { ExampleValue } from "../training/request.js";

const ADVICE: Readonly<Record<Cure, string>> = {
  correctData: "correct that value",
  normalize: "scale the inputs",
  lowerRate: "lower the optimizer's learningRate",
  clipGradients: "set gradientNormalization",
  changeLoss: "choose a loss that grows more slowly",
};

/** Words a diagnosis in terms of placeholders, since a graph has no layers, files or config. */
export class Blame {
  private readonly suspects = new Map<SourceCell, string>();

  locate({ split, name, row }: ExampleValue): SourceCell {
    const option = split === "train" ? "data" : "validation";
    const cell = { file: option, line: row + 1, column: name, value: "" };
    this.suspects.set(cell, `row ${row} of ${quote(name)} in \`${option}\``);
    return cell;
  }

  reword(error: unknown): unknown {
    if (!(error instanceof DivergenceError) || error.diagnosis === undefined) {
      return error;
    }
    const { epoch, step, phase, op, parameter, value, data, cures } = error.diagnosis;
    const suspect = data === null ? undefined : this.suspects.get(data);
    const where = `in the ${phase} phase${parameter === null ? "" : ` of ${quote(parameter)}`}`;
    const cause = suspect === undefined ? "" : `; the likely cause is ${suspect}`;
    return new DivergenceError({
      code: error.code,
      message: `fit diverged in epoch ${epoch}, step ${step}: ${op} gave ${value} ${where}${cause}`,
      hint: `Likeliest cure first: ${cures.map((cure) => ADVICE[cure]).join("; ")}.`,
      diagnosis: { ...error.diagnosis, data: null },
    });
  }
}
