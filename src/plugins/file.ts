import { escapeControls, LatheError, UserError } from "../support/errors.js";
import { readUserFile } from "../support/files.js";
import { sha256 } from "../support/sha256.js";

/** What stack traces call a plugin's code. */
const SOURCE_NAME = "lathe-plugin";

/** Where source maps are on, a frame shows the URL in place of that name. */
const FRAME_LINE = new RegExp(`(?:${SOURCE_NAME}|;base64,[^:\\s]+):(\\d+)`);

let importCount = 0;

/** A plugin's code, read and hashed but not run. Whatever goes wrong in it is blamed on its file. */
export class PluginFile {
  readonly sha256: string;

  private constructor(
    readonly path: string,
    private readonly code: Buffer,
  ) {
    this.sha256 = sha256(code);
  }

  static async read(path: string): Promise<PluginFile> {
    return new PluginFile(path, await readUserFile(path));
  }

  /**
   * A URL that holds the code, so what runs is what was hashed, and is an ES module whatever the
   * user's package.json says. It is new each time, so no module's state outlives its run.
   */
  freshUrl(): string {
    const footer = `\n// ${importCount++}\n//# sourceURL=${SOURCE_NAME}\n`;
    const code = Buffer.concat([this.code, Buffer.from(footer)]);
    return `data:text/javascript;base64,${code.toString("base64")}`;
  }

  /** `subject` names what is run, as in "the layer gate". */
  guard<Result>(subject: string, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw this.failure(subject, error);
    }
  }

  failure(subject: string, error: unknown): UserError {
    const isForeseen = error instanceof LatheError;
    const stack = error instanceof Error ? (error.stack ?? "") : "";
    const line = FRAME_LINE.exec(stack)?.[1];
    return new UserError({
      code: "plugin-failed",
      at: { file: this.path, line: line === undefined ? undefined : Number(line) },
      message: `${subject} failed: ${isForeseen ? error.reason : escapeControls(String(error))}`,
      hint: isForeseen ? error.hint : "Correct the plugin.",
      cause: error,
    });
  }

  refusal(code: string, message: string, hint: string): UserError {
    return new UserError({ code, at: { file: this.path }, message, hint });
  }
}
