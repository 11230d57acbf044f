import { compile } from "../compiler/compile.js";
import { reinterpret } from "../engine/dtype.js";
import { requireMemory } from "../engine/memory.js";
import { Session, type Sizes } from "../engine/session.js";
import { evaluateDim } from "../graph/dims.js";
import { fixedCount } from "../graph/shape.js";
import type { Tensor } from "../graph/tensor.js";
import { NDArray } from "../ndarray/ndarray.js";
import { placeholder } from "../ops/leaves.js";
import { quote, UserError } from "../support/errors.js";
import { copyElements, type Feeds, freeSizesUnder, missingFeed, readFeeds } from "./feeds.js";
import type { Members } from "./members.js";

function resultBuffer(index: number): string {
  return `result:${index}`;
}

/** Computes one list of tensors. It compiles again only when a free size outgrows its memory. */
export class Runner {
  private readonly needed: readonly string[];
  private readonly freeSizes: readonly string[];
  private compiled: { readonly session: Session; readonly limits: Sizes } | undefined;

  constructor(
    private readonly members: Members,
    private readonly tensors: readonly Tensor[],
    private readonly threads: number | undefined,
  ) {
    const leaves = [...members.leavesUnder(tensors).keys()];
    this.needed = leaves.filter((name) => !members.variables.has(name));
    this.freeSizes = freeSizesUnder(tensors);
  }

  run(feeds: Feeds): NDArray[] {
    const { arrays, sizes } = readFeeds(this.members.placeholders, feeds);
    const missing = this.needed.find((name) => !arrays.has(name));
    if (missing !== undefined) {
      throw missingFeed(missing, "Give it one among the feeds.");
    }
    const session = this.sessionFor(sizes);
    for (const [name, array] of arrays) {
      if (session.has(name)) {
        copyElements(array, reinterpret(session.memory(name), array.dtype));
      }
    }
    session.run("main", sizes);
    return this.tensors.map((tensor, index) => {
      const { dtype } = tensor;
      const shape = tensor.shape.map((dim) => evaluateDim(dim, sizes));
      const memory = reinterpret(session.memory(resultBuffer(index)), dtype);
      return new NDArray({ data: memory.slice(0, fixedCount(shape)), dtype, shape });
    });
  }

  private sessionFor(sizes: Sizes): Session {
    const limits: Record<string, number> = {};
    let isOutgrown = false;
    for (const name of this.freeSizes) {
      const size = sizes[name];
      if (typeof size !== "number") {
        throw new UserError({
          code: "missing-value",
          message: `the size ${quote(name)} has no value`,
          hint: "Feed a placeholder that has it in its shape.",
        });
      }
      const limit = this.compiled?.limits[name] ?? 0;
      isOutgrown ||= size > limit;
      // Doubling keeps steadily growing inputs from compiling each time.
      limits[name] = size > limit ? Math.max(size, 2 * limit) : limit;
    }
    if (this.compiled === undefined || isOutgrown) {
      this.compiled = { session: this.createSession(limits), limits };
    }
    return this.compiled.session;
  }

  private createSession(limits: Sizes): Session {
    const main = this.tensors.map((value, index) => ({
      target: placeholder(resultBuffer(index), value.shape, value.dtype),
      value,
    }));
    const program = compile({ main }, limits);
    requireMemory(program.buffers.reduce((total, { bytes }) => total + bytes, 0));
    const variables = [...this.members.variables];
    const arrays = new Map(variables.map(([name, { value }]) => [name, value.data]));
    return new Session(program, { arrays, threads: this.threads });
  }
}
