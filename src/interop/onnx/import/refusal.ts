/** A valid use of an operator that Lathe does not implement. Its message follows "Conv with ". */
export class Refusal extends Error {}
