import type { WriteStream } from "node:tty";
import { render } from "ink";
import type { ReactElement } from "react";

export interface InPlace {
  redraw(view: ReactElement): void;
  /** Leaves nothing on the screen. */
  erase(): void;
}

export function drawInPlace(stream: WriteStream, first: ReactElement): InPlace {
  const ink = render(first, { stdout: stream, patchConsole: false, exitOnCtrlC: false });
  return {
    redraw: (view) => ink.rerender(view),
    erase(): void {
      // Ink draws a last frame as it unmounts, so that frame is made empty.
      ink.rerender(null);
      ink.clear();
      ink.unmount();
    },
  };
}
