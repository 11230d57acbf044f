import { Registry } from "../../support/registry.js";
import { cosine, exponential, inverse, polynomial, sigmoid, step } from "./falling.js";
import { map } from "./map.js";
import { onPlateau } from "./on-plateau.js";
import { cyclic, oneCycle, warmUp } from "./rising.js";
import type { Schedule } from "./schedule.js";

export const schedules = new Registry<Schedule>("schedule", [
  step,
  exponential,
  inverse,
  polynomial,
  sigmoid,
  map,
  cosine,
  warmUp,
  cyclic,
  oneCycle,
  onPlateau,
]);
