import * as z from "zod";

/** What a layer may set for its own parameters, in place of the keys under `training`. */
export const layerTrainingOptions = z.strictObject({});

export type LayerTraining = z.output<typeof layerTrainingOptions>;
