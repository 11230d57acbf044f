/** The task of a model that was cut at a layer. */
export const ENCODER = "encoder";
