import { Registry } from "../../support/registry.js";
import type { Updater } from "../updater.js";
import { adaDelta } from "./ada-delta.js";
import { adaGrad } from "./ada-grad.js";
import { adaMax } from "./ada-max.js";
import { adam, adamW, amsGrad } from "./adam.js";
import { nadam } from "./nadam.js";
import { nesterov } from "./nesterov.js";
import { rmsProp } from "./rms-prop.js";
import { sgd } from "./sgd.js";

export const updaters = new Registry<Updater>("optimizer", [
  adam,
  adamW,
  adaMax,
  nadam,
  amsGrad,
  sgd,
  nesterov,
  adaGrad,
  adaDelta,
  rmsProp,
]);
