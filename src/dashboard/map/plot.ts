import type { MapData, MapPoint } from "../../reports/map/data.js";
import { element } from "../dom.js";
import { describePoint } from "./cards.js";
import { Painter } from "./painter.js";
import { type Spot, Viewport } from "./viewport.js";

/** In pixels. */
const REACH = 14;
const CLICK_SLACK = 4;
const ZOOM_STEP = 1.6;

/** The scatter plot, and what the pointer does on it. */
export class Plot {
  readonly root: HTMLElement;
  private readonly canvas = element("canvas", { role: "img", "aria-label": "Map" });
  private readonly tip = element("div", { id: "tip", class: "card", role: "tooltip", hidden: "" });
  private readonly viewport: Viewport;
  private readonly painter: Painter;
  private shown: readonly MapPoint[] = [];
  private marked: MapPoint | undefined;
  private pinned: MapPoint | undefined;
  private frame = 0;

  constructor(
    private readonly data: MapData,
    onPick: (point: MapPoint | undefined) => void,
  ) {
    const { canvas } = this;
    this.viewport = new Viewport(data.points);
    const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
    this.painter = new Painter(pen, data, this.viewport);
    this.root = element("div", { id: "plot" }, canvas, this.zoomButtons(), this.tip);
    this.followPointer(onPick);
    new ResizeObserver(() => {
      this.viewport.width = canvas.clientWidth;
      this.viewport.height = canvas.clientHeight;
      this.repaint();
    }).observe(canvas);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.repaint());
  }

  /** The other points fade, and no longer answer to the pointer. */
  show(points: readonly MapPoint[]): void {
    this.shown = points;
    this.repaint();
  }

  mark(point: MapPoint | undefined): void {
    if (point !== this.marked) {
      this.marked = point;
      this.repaint();
    }
  }

  pin(point: MapPoint | undefined): void {
    this.pinned = point;
    this.repaint();
  }

  private repaint(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => {
      const ringed = [this.marked, this.pinned].filter((point) => point !== undefined);
      this.painter.paint({ shown: this.shown, ringed });
    });
  }

  private zoomButtons(): HTMLElement {
    const button = (name: string, face: string, act: () => void): HTMLElement => {
      const made = element("button", { "aria-label": name, title: name }, face);
      made.addEventListener("click", () => {
        act();
        this.repaint();
      });
      return made;
    };
    return element(
      "div",
      { id: "zoom" },
      button("Zoom in", "+", () => this.viewport.zoomBy(ZOOM_STEP)),
      button("Zoom out", "−", () => this.viewport.zoomBy(1 / ZOOM_STEP)),
      button("Show the whole map", "Fit", () => this.viewport.reset()),
    );
  }

  private followPointer(onPick: (point: MapPoint | undefined) => void): void {
    const { canvas, viewport } = this;
    let drag: { last: Spot; travelled: number } | undefined;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      drag = { last: spotOf(event), travelled: 0 };
    });
    canvas.addEventListener("pointermove", (event) => {
      const spot = spotOf(event);
      if (drag !== undefined) {
        const step = { x: spot.x - drag.last.x, y: spot.y - drag.last.y };
        drag = { last: spot, travelled: drag.travelled + Math.hypot(step.x, step.y) };
        viewport.moveBy(step);
        this.repaint();
      }
      this.hover(drag === undefined ? this.nearest(spot) : undefined);
    });
    canvas.addEventListener("pointerup", (event) => {
      if (drag !== undefined && drag.travelled < CLICK_SLACK) {
        onPick(this.nearest(spotOf(event)));
      }
    });
    canvas.addEventListener("lostpointercapture", () => {
      drag = undefined;
    });
    canvas.addEventListener("pointerleave", () => this.hover(undefined));
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      viewport.zoomBy(ZOOM_STEP ** (-event.deltaY / 200), spotOf(event));
      this.hover(undefined);
      this.repaint();
    });
  }

  private nearest(spot: Spot): MapPoint | undefined {
    let found: MapPoint | undefined;
    let least = REACH;
    for (const point of this.shown) {
      const { x, y } = this.viewport.toPixels(point);
      const distance = Math.hypot(x - spot.x, y - spot.y);
      if (distance < least) {
        [found, least] = [point, distance];
      }
    }
    return found;
  }

  private hover(point: MapPoint | undefined): void {
    const { tip, viewport } = this;
    this.mark(point);
    tip.hidden = point === undefined;
    this.canvas.style.cursor = point === undefined ? "" : "pointer";
    if (point !== undefined) {
      tip.replaceChildren(...describePoint(this.data, point));
      const { x, y } = viewport.toPixels(point);
      const beside = (at: number, size: number, room: number): string =>
        `${Math.max(0, at + REACH + size > room ? at - REACH - size : at + REACH)}px`;
      tip.style.left = beside(x, tip.offsetWidth, viewport.width);
      tip.style.top = beside(y, tip.offsetHeight, viewport.height);
    }
  }
}

function spotOf({ offsetX, offsetY }: MouseEvent): Spot {
  return { x: offsetX, y: offsetY };
}
