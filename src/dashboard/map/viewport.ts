export interface Spot {
  readonly x: number;
  readonly y: number;
}

const MARGIN = 36;
const MOST_ZOOM = 200;

/** Turns places on the map into pixels, through the reader's zooming and dragging. */
export class Viewport {
  zoom = 1;
  width = 0;
  height = 0;
  private readonly middle: Spot;
  private readonly extent: Spot;
  private shift: Spot = { x: 0, y: 0 };

  constructor(spots: readonly Spot[]) {
    const [left, right] = rangeOf(spots.map(({ x }) => x));
    const [bottom, top] = rangeOf(spots.map(({ y }) => y));
    this.middle = { x: (left + right) / 2, y: (bottom + top) / 2 };
    this.extent = { x: right - left || 1, y: top - bottom || 1 };
  }

  toPixels({ x, y }: Spot): Spot {
    const { width, height, extent, middle, shift } = this;
    const fit = Math.min((width - 2 * MARGIN) / extent.x, (height - 2 * MARGIN) / extent.y);
    return {
      x: width / 2 + shift.x + (x - middle.x) * fit * this.zoom,
      y: height / 2 + shift.y - (y - middle.y) * fit * this.zoom,
    };
  }

  /** What lies under the pixel `fixed` stays there. */
  zoomBy(factor: number, fixed: Spot = { x: this.width / 2, y: this.height / 2 }): void {
    const zoom = Math.min(MOST_ZOOM, Math.max(1, this.zoom * factor));
    const growth = zoom / this.zoom - 1;
    this.zoom = zoom;
    this.moveBy({
      x: (this.shift.x + this.width / 2 - fixed.x) * growth,
      y: (this.shift.y + this.height / 2 - fixed.y) * growth,
    });
  }

  moveBy({ x, y }: Spot): void {
    this.shift = { x: this.shift.x + x, y: this.shift.y + y };
  }

  reset(): void {
    this.zoom = 1;
    this.shift = { x: 0, y: 0 };
  }
}

function rangeOf(values: readonly number[]): [low: number, high: number] {
  return [
    values.reduce((low, value) => Math.min(low, value), Number.POSITIVE_INFINITY),
    values.reduce((high, value) => Math.max(high, value), Number.NEGATIVE_INFINITY),
  ];
}
