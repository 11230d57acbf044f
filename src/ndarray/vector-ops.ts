import { formatShape, ShapeError, sameShape } from "../graph/shape.js";
import { add, multiply, subtract } from "../ops/arithmetic.js";
import { ArrayArithmetic, type Combine, trueDivide } from "./arithmetic.js";
import { ArrayCore } from "./core.js";
import type { ArrayOperand } from "./operands.js";
import { fromNested } from "./values.js";

type Direction = "row" | "column";

/**
 * Applies a vector to each row or column of a matrix. Unlike plain broadcasting, these methods
 * refuse a vector that lies the wrong way or has the wrong length.
 */
export abstract class ArrayVectorOps extends ArrayArithmetic {
  addRowVector(vector: ArrayOperand): this {
    return this.withVector("addRowVector", add, vector, "row");
  }

  addRowVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("addRowVectorInPlace", add, vector, "row");
  }

  subRowVector(vector: ArrayOperand): this {
    return this.withVector("subRowVector", subtract, vector, "row");
  }

  subRowVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("subRowVectorInPlace", subtract, vector, "row");
  }

  mulRowVector(vector: ArrayOperand): this {
    return this.withVector("mulRowVector", multiply, vector, "row");
  }

  mulRowVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("mulRowVectorInPlace", multiply, vector, "row");
  }

  divRowVector(vector: ArrayOperand): this {
    return this.withVector("divRowVector", trueDivide, vector, "row");
  }

  divRowVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("divRowVectorInPlace", trueDivide, vector, "row");
  }

  addColumnVector(vector: ArrayOperand): this {
    return this.withVector("addColumnVector", add, vector, "column");
  }

  addColumnVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("addColumnVectorInPlace", add, vector, "column");
  }

  subColumnVector(vector: ArrayOperand): this {
    return this.withVector("subColumnVector", subtract, vector, "column");
  }

  subColumnVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("subColumnVectorInPlace", subtract, vector, "column");
  }

  mulColumnVector(vector: ArrayOperand): this {
    return this.withVector("mulColumnVector", multiply, vector, "column");
  }

  mulColumnVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("mulColumnVectorInPlace", multiply, vector, "column");
  }

  divColumnVector(vector: ArrayOperand): this {
    return this.withVector("divColumnVector", trueDivide, vector, "column");
  }

  divColumnVectorInPlace(vector: ArrayOperand): this {
    return this.withVectorInPlace("divColumnVectorInPlace", trueDivide, vector, "column");
  }

  private withVector(op: string, apply: Combine, vector: ArrayOperand, along: Direction): this {
    return this.binary(op, apply, this.orient(op, vector, along));
  }

  private withVectorInPlace(
    op: string,
    apply: Combine,
    vector: ArrayOperand,
    along: Direction,
  ): this {
    return this.binaryInPlace(op, apply, this.orient(op, vector, along));
  }

  private orient(op: string, vector: ArrayOperand, along: Direction): this {
    const given = this.wrap(vector instanceof ArrayCore ? vector : fromNested(op, vector));
    const [rows, columns] = this.shape;
    if (rows === undefined || columns === undefined || this.rank > 2) {
      const received = `${formatShape(this.shape)} and ${formatShape(given.shape)}`;
      throw new ShapeError({ op, expected: "a matrix and a vector", received });
    }
    const oriented = along === "row" ? [1, columns] : [rows, 1];
    const flat = [along === "row" ? columns : rows];
    if (!sameShape(given.shape, flat) && !sameShape(given.shape, oriented)) {
      const shapes = `${formatShape(flat)} or ${formatShape(oriented)}`;
      const expected = `a vector of ${shapes} for ${formatShape(this.shape)}`;
      throw new ShapeError({ op, expected, received: formatShape(given.shape) });
    }
    return given.reshape(oriented);
  }
}
