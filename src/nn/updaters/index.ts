import { Registry } from "../../support/registry.js";
import type { Updater } from "../updater.js";
import { adam } from "./adam.js";
import { nesterov } from "./nesterov.js";
import { sgd } from "./sgd.js";

export const updaters = new Registry<Updater>("optimizer", [adam, sgd, nesterov]);
