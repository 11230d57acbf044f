/** The task of an imported model that has no pipeline. */
export const IMPORTED = "imported";
