import { Registry } from "../../support/registry.js";
import type { Loss } from "../loss.js";
import { binaryCrossEntropy } from "./binary-cross-entropy.js";
import { crossEntropy } from "./cross-entropy.js";
import { mse } from "./mse.js";

export const losses = new Registry<Loss>("loss", [crossEntropy, binaryCrossEntropy, mse]);
