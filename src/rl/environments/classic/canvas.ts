/** A place in characters, from the top left. It is rounded to the nearest. */
export interface Point {
  readonly column: number;
  readonly row: number;
}

/** Characters to draw on. What falls outside is dropped. */
export class Canvas {
  private readonly cells: string[][];

  constructor(columns: number, rows: number) {
    this.cells = Array.from({ length: rows }, () => new Array<string>(columns).fill(" "));
  }

  /** Writes text with its middle at a point. */
  write({ column, row }: Point, text: string): void {
    const cells = this.cells[Math.round(row)] ?? [];
    const first = Math.round(column - (text.length - 1) / 2);
    for (const [offset, character] of [...text].entries()) {
      if (cells[first + offset] !== undefined) {
        cells[first + offset] = character;
      }
    }
  }

  /** Draws a rod, `length` rows long and at `angle` clockwise from upright. */
  rod(from: Point, angle: number, length: number): void {
    // A character is about twice as high as it is wide.
    const at = (distance: number): Point => ({
      column: from.column + 2 * distance * Math.sin(angle),
      row: from.row - distance * Math.cos(angle),
    });
    for (let distance = 0; distance < length; distance += 0.5) {
      this.write(at(distance), "•");
    }
    this.write(at(length), "●");
  }

  lines(): string[] {
    return this.cells.map((cells) => cells.join("").trimEnd());
  }
}
