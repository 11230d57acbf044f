import { Registry } from "../../support/registry.js";
import { cartPole } from "./classic/cart-pole.js";
import { cliffWalking } from "./classic/cliff-walking.js";
import { mountainCar } from "./classic/mountain-car.js";
import { pendulum } from "./classic/pendulum.js";
import type { EnvironmentDefinition } from "./environment.js";
import {
  gymnasiumEnvironment,
  moduleEnvironment,
  programEnvironment,
} from "./external/definitions.js";
import { gridWorld } from "./grid-world.js";
import { malmo } from "./malmo.js";

export const environments = new Registry<EnvironmentDefinition>("environment", [
  cartPole,
  mountainCar,
  pendulum,
  cliffWalking,
  moduleEnvironment,
  programEnvironment,
  gymnasiumEnvironment,
  gridWorld,
  malmo,
]);
