// Branches and loops that are spelt out with Switch and Merge, as TensorFlow 1 and freezing do.

import { itemAt } from "../../../support/lists.js";
import { Refusal } from "../../onnx/import/refusal.js";
import { Frame } from "../frame.js";
import { convertLoop } from "../loop.js";
import { type Call, hint, type Operators, operator, steering } from "../operator.js";
import { type GraphNode, originOf, type Port } from "../program.js";
import { FAILED, type Value } from "../values.js";
import { branch } from "./functions.js";

function unstructured(): never {
  throw new Refusal("a form that is neither a branch nor a loop");
}

function inputOf({ inputs }: GraphNode, position: number): Port {
  return inputs[position] ?? unstructured();
}

function feeder(frame: Frame, node: GraphNode, op: string): GraphNode | undefined {
  return node.inputs.map((port) => frame.node(port.node)).find((input) => input.op === op);
}

/** The test and the side of the branch that a value lies in. Inner branches are stepped over. */
function sideOf(frame: Frame, start: Port): { test: Port; isTrue: boolean } {
  let [port, depth] = [start, 0];
  for (let steps = 0; steps < frame.body.nodes.size; steps++) {
    const node = frame.node(port.node);
    if (node.op === "Switch" && depth === 0) {
      return { test: originOf(frame.body, inputOf(node, 1)), isTrue: port.index === 1 };
    }
    if (node.op === "Switch") {
      depth--;
      port = inputOf(node, 1);
    } else {
      const endsBranch = node.op === "Merge" && !feeder(frame, node, "NextIteration");
      depth += endsBranch || node.op === "Exit" ? 1 : 0;
      port = node.inputs[0] ?? { node: node.after[0] ?? unstructured(), index: 0 };
    }
  }
  return unstructured();
}

function merge(call: Call): readonly Value[] {
  const [first, second] = [sideOf(call.frame, call.port(0)), sideOf(call.frame, call.port(1))];
  const isPair = first.test.node === second.test.node && first.isTrue !== second.isTrue;
  if (!isPair || call.node.inputs.length > 2) {
    unstructured();
  }
  return branch(call.conversion, call.frame.value(first.test), (isTrue) => [
    call.value(isTrue === first.isTrue ? 0 : 1),
  ]);
}

/** Each value of a loop runs Enter, Merge, Switch, and then on to NextIteration or to Exit. */
function convertSpeltLoop(frame: Frame, test: GraphNode): void {
  const gates = [...frame.body.nodes.values()].filter(
    ({ op, inputs }) => op === "Switch" && inputs[1]?.node === test.name,
  );
  const merges = gates.map((gate) => feeder(frame, gate, "Merge") ?? unstructured());
  const portsBehind = (op: string): Port[] =>
    merges.map((each) => inputOf(feeder(frame, each, op) ?? unstructured(), 0));
  const nexts = portsBehind("NextIteration");
  const roundWith = (values: readonly Value[]): Frame => {
    const round = new Frame(frame.conversion, frame.body, frame);
    for (const [position, { name }] of merges.entries()) {
      round.results.set(name, [itemAt(values, position)]);
    }
    return round;
  };
  // If the loop fails, its other exits must not try it again.
  for (const { name } of gates) {
    frame.results.set(name, FAILED);
  }
  const results = convertLoop(frame.conversion, {
    initial: portsBehind("Enter").map((port) => frame.value(port)),
    isConstant: (position) =>
      originOf(frame.body, itemAt(nexts, position)).node === gates[position]?.name,
    test: (values) => roundWith(values).value(inputOf(test, 0)),
    body(values) {
      const round = roundWith(values);
      return nexts.map((port) => round.value(port));
    },
  });
  for (const [position, { name }] of gates.entries()) {
    frame.results.set(name, [itemAt(results, position)]);
  }
}

function exit(call: Call): Value {
  const { frame, node } = call;
  const gate = feeder(frame, node, "Switch") ?? unstructured();
  if (!frame.results.has(gate.name)) {
    convertSpeltLoop(frame, feeder(frame, gate, "LoopCond") ?? unstructured());
  }
  return call.value(0);
}

export const switchOperators: Operators = {
  Switch: steering(operator({}, (call) => [call.value(0), call.value(0)])),
  Merge: steering(operator({}, merge)),
  Enter: steering(
    operator({ frame_name: hint, is_constant: hint, parallel_iterations: hint }, (call) =>
      (call.frame.outer ?? unstructured()).value(call.port(0)),
    ),
  ),
  Exit: steering(operator({}, exit)),
};
