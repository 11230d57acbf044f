// One pass through a graph, a function or a round of a loop. Nodes are converted on demand.

import { quote } from "../../support/errors.js";
import type { Conversion } from "./conversion.js";
import type { Body, GraphNode, Port } from "./program.js";
import { FAILED, type Value } from "./values.js";

/** No result depends on these, so a function that holds one is checked for it. */
const CHANGES_VARIABLE = /^(Assign|ResourceScatter|ResourceApply|ResourceStridedSliceAssign)/;

export class Frame {
  /** By node. Nothing but FAILED stands for all of a node's results. */
  readonly results = new Map<string, readonly Value[] | typeof FAILED>();
  private readonly started = new Set<string>();

  constructor(
    readonly conversion: Conversion,
    readonly body: Body,
    /** For a round of a loop that is spelt out in the graph: the frame around it. */
    readonly outer?: Frame,
  ) {}

  /** The results of a function of the graph's library. */
  call(name: string, values: readonly Value[]): Value[] {
    const { conversion } = this;
    const body = conversion.entry.program.functions.get(name);
    if (body?.parameters.length !== values.length) {
      throw conversion.source.damaged(`no function ${quote(name)} takes ${values.length} values`);
    }
    const frame = new Frame(conversion, body);
    for (const [position, parameter] of body.parameters.entries()) {
      frame.results.set(parameter, values.slice(position, position + 1));
    }
    for (const node of body.nodes.values()) {
      if (CHANGES_VARIABLE.test(node.op)) {
        conversion.refuse(node, "a variable that changes while predicting");
      }
    }
    return body.results.map((port) => frame.value(port));
  }

  node(name: string): GraphNode {
    const node = this.body.nodes.get(name);
    if (node === undefined) {
      throw this.conversion.source.damaged(`${quote(name)} is read, and no node has that name`);
    }
    return node;
  }

  value({ node, index }: Port): Value {
    this.convertUpTo(node);
    const results = this.results.get(node) ?? FAILED;
    const value = results === FAILED ? FAILED : results[index];
    return value ?? this.conversion.refuse(this.node(node), `a use of its output ${index}`);
  }

  /** Keeps its own stack, since an unrolled network is deeper than JavaScript's. */
  private convertUpTo(last: string): void {
    const path: GraphNode[] = [];
    const enter = (name: string): void => {
      if (this.started.has(name)) {
        throw this.conversion.source.damaged(`${quote(name)} depends on itself`);
      }
      this.started.add(name);
      path.push(this.node(name));
    };
    if (!this.results.has(last)) {
      enter(last);
    }
    for (let node = path.at(-1); node !== undefined; node = path.at(-1)) {
      const awaited = this.conversion
        .inputsFirst(node)
        .find((port) => !this.results.has(port.node));
      if (awaited === undefined) {
        this.results.set(node.name, this.conversion.convertNode(this, node));
        path.pop();
      } else {
        enter(awaited.node);
      }
    }
  }
}
