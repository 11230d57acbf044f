// Counts the products and convolutions of one example by their definitions, however they are run.
import { sum } from "../../src/metrics/arithmetic.js";
import { itemAt } from "../../src/support/lists.js";
import type { Network } from "./networks.js";

export function inferenceFlops(network: Network): number {
  return 2 * sum(multiplyAdds(network));
}

/** A product has two gradients, but the first layer needs none for its input. */
export function trainingFlops(network: Network): number {
  return 3 * inferenceFlops(network) - 2 * itemAt(multiplyAdds(network), 0);
}

function multiplyAdds({ kind, input, widths, classes }: Network): number[] {
  const [length, channels, first] = [itemAt(input, 0), itemAt(input, -1), itemAt(widths, 0)];
  switch (kind) {
    case "mlp":
      return dense([channels, ...widths, classes]);
    case "lstm":
      return [length * channels * 4 * first, length * first * 4 * first, first * classes];
    case "lenet": {
      const [second, units] = [itemAt(widths, 1), itemAt(widths, 2)];
      const firstSide = length - 4;
      const secondSide = firstSide / 2 - 4;
      return [
        firstSide ** 2 * 25 * channels * first,
        secondSide ** 2 * 25 * first * second,
        ...dense([(secondSide / 2) ** 2 * second, units, classes]),
      ];
    }
    case "resnet": {
      const blocks = widths.map((filters, index) => {
        const incoming = widths[index - 1] ?? first;
        const projection = index === 0 ? 0 : incoming;
        return (length / 2 ** index) ** 2 * filters * (9 * incoming + 9 * filters + projection);
      });
      return [length ** 2 * 9 * channels * first, ...blocks, itemAt(widths, -1) * classes];
    }
  }
}

function dense(sizes: readonly number[]): number[] {
  return sizes.slice(1).map((outputs, index) => itemAt(sizes, index) * outputs);
}
