import type { MapData, MapPoint } from "../../reports/map/data.js";
import { colourOf } from "./cards.js";
import type { Spot, Viewport } from "./viewport.js";

const MOST_NAMES = 400;
const KEYWORDS_ON_MAP = 3;
const LONGEST_LABEL = 44;
const LINE_HEIGHT = 16;

export interface Scene {
  readonly shown: readonly MapPoint[];
  readonly ringed: readonly MapPoint[];
}

/** Draws on a canvas, which stays smooth with more points than SVG would. */
export class Painter {
  private readonly groupSpots: readonly Spot[];
  private labels: (Spot & { readonly width: number })[] = [];

  constructor(
    private readonly pen: CanvasRenderingContext2D,
    private readonly data: MapData,
    private readonly viewport: Viewport,
  ) {
    this.groupSpots = data.groups.map((_, index) => {
      const members = data.points.filter(({ group }) => group === index);
      return { x: median(members.map(({ x }) => x)), y: median(members.map(({ y }) => y)) };
    });
  }

  paint({ shown, ringed }: Scene): void {
    const { pen, data, viewport } = this;
    pen.canvas.width = viewport.width * devicePixelRatio;
    pen.canvas.height = viewport.height * devicePixelRatio;
    pen.scale(devicePixelRatio, devicePixelRatio);
    if (shown.length < data.points.length) {
      pen.globalAlpha = 0.12;
      this.dots(data.points);
    }
    pen.globalAlpha = 0.82;
    this.dots(shown);
    pen.globalAlpha = 1;
    this.labels = [];
    this.groupLabels(shown);
    if (data.showsNames) {
      this.names(shown);
    }
    pen.strokeStyle = this.themeColour("ink");
    pen.lineWidth = 2;
    for (const point of ringed) {
      this.circle(point, this.radius(shown.length) + 3);
      pen.stroke();
    }
  }

  private radius(count: number): number {
    const { width, height, zoom } = this.viewport;
    const usual = (0.58 * Math.sqrt(Math.min(width, height))) / count ** 0.22;
    return Math.min(6, Math.max(1.2, usual) * zoom ** 0.3);
  }

  private circle(point: MapPoint, radius: number): void {
    const { x, y } = this.viewport.toPixels(point);
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, 2 * Math.PI);
  }

  private dots(points: readonly MapPoint[]): void {
    const radius = this.radius(points.length);
    for (const point of points) {
      this.pen.fillStyle = colourOf(point.group);
      this.circle(point, radius);
      this.pen.fill();
    }
  }

  private groupLabels(shown: readonly MapPoint[]): void {
    const present = new Set(shown.map(({ group }) => group));
    const room = this.viewport.width / 3;
    this.setFont("600 13px");
    for (const [index, spot] of this.groupSpots.entries()) {
      const keywords = this.data.groups[index]?.keywords.slice(0, KEYWORDS_ON_MAP) ?? [];
      const textOf = (): string => keywords.join(" · ");
      while (keywords.length > 1 && this.pen.measureText(textOf()).width > room) {
        keywords.pop();
      }
      if (present.has(index) && keywords.length > 0) {
        this.label(textOf(), this.viewport.toPixels(spot), colourOf(index));
      }
    }
  }

  private names(shown: readonly MapPoint[]): void {
    const { viewport } = this;
    this.setFont("12px");
    const inView = shown.filter((point) => {
      const { x, y } = viewport.toPixels(point);
      return x > 0 && x < viewport.width && y > 0 && y < viewport.height;
    });
    for (const point of inView.slice(0, MOST_NAMES)) {
      const { x, y } = viewport.toPixels(point);
      this.label(point.name, { x, y: y - LINE_HEIGHT * 0.75 });
    }
  }

  private setFont(font: string): void {
    Object.assign(this.pen, {
      font: `${font} system-ui, sans-serif`,
      textAlign: "center",
      textBaseline: "middle",
      lineJoin: "round",
      lineWidth: 4,
      strokeStyle: this.themeColour("panel"),
      fillStyle: this.themeColour("ink"),
    });
  }

  /** Leaves out a label that would cover an earlier one. */
  private label(whole: string, { x: wanted, y }: Spot, frame?: string): void {
    const text = whole.length > LONGEST_LABEL ? `${whole.slice(0, LONGEST_LABEL)}…` : whole;
    const width = this.pen.measureText(text).width + (frame ? 16 : 6);
    if (wanted < 0 || wanted > this.viewport.width) {
      return;
    }
    const x = Math.max(width / 2, Math.min(this.viewport.width - width / 2, wanted));
    const isCovering = this.labels.some(
      (other) =>
        Math.abs(other.x - x) < (other.width + width) / 2 && Math.abs(other.y - y) < LINE_HEIGHT,
    );
    if (isCovering) {
      return;
    }
    this.labels.push({ x, y, width });
    if (frame === undefined) {
      this.pen.strokeText(text, x, y);
    } else {
      this.plate({ x, y }, width, frame);
    }
    this.pen.fillText(text, x, y);
  }

  private plate({ x, y }: Spot, width: number, frame: string): void {
    const { pen } = this;
    const height = LINE_HEIGHT + 6;
    pen.save();
    Object.assign(pen, { fillStyle: this.themeColour("panel"), strokeStyle: frame, lineWidth: 1 });
    pen.globalAlpha = 0.9;
    pen.beginPath();
    pen.roundRect(x - width / 2, y - height / 2, width, height, height / 2);
    pen.fill();
    pen.stroke();
    pen.restore();
  }

  private themeColour(name: string): string {
    return getComputedStyle(this.pen.canvas).getPropertyValue(`--${name}`);
  }
}

function median(values: readonly number[]): number {
  return values.toSorted((left, right) => left - right)[values.length >> 1] ?? 0;
}
