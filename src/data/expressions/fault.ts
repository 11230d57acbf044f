/** What is wrong at one place in an expression. It leaves this folder as a ConfigError. */
export class ExpressionFault extends Error {
  constructor(
    /** Counted from 0. */
    readonly position: number,
    message: string,
    readonly hint: string,
    readonly code = "bad-expression",
  ) {
    super(message);
  }
}
