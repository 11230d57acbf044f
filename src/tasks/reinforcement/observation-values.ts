import type { Observation, ObservationSpace } from "../../rl/environments/environment.js";
import type { Problem } from "../../support/errors.js";

export type Fault = Omit<Problem, "at">;

export function allocate(dtype: ObservationSpace["dtype"], count: number): Observation {
  return dtype === "uint8" ? new Uint8Array(count) : new Float32Array(count);
}

/** A typed array would wrap or overflow such a value in silence. */
export function faultOf(value: number, dtype: ObservationSpace["dtype"]): Fault | undefined {
  const isByte = dtype === "uint8";
  if (isByte ? value === (value & 0xff) : Number.isFinite(Math.fround(value))) {
    return undefined;
  }
  const expected = isByte ? "a whole number from 0 to 255" : "a finite 32-bit number";
  return {
    code: "bad-observation",
    message: `expected ${expected}, found ${value}`,
    hint: "Give the values as the environment does, unscaled.",
  };
}
