import uPlot from "uplot";
import { darkScheme, toneOf } from "./colours.js";
import { element } from "./dom.js";
import { formatTick } from "./format.js";

const HEIGHT = 190;
const MOST_MARKED_POINTS = 30;

export interface Line {
  readonly label: string;
  /** A class that sets `--tone`. */
  readonly hue: string;
  readonly dash?: number[];
  /** Marks the points, and does not join them. */
  readonly isScatter?: boolean;
  /** In rising order. */
  readonly x: readonly number[];
  readonly y: readonly number[];
}

export interface ChartSettings {
  readonly xLabel: string;
  readonly isLogarithmic: boolean;
  format(value: number): string;
}

/** A card with one plot. New points keep the reader's zoom, and the lines that they hid. */
export class Chart {
  private readonly holder = element("div");
  readonly root: HTMLElement;
  private plot: uPlot | undefined;
  private builtFor = "";
  private isZoomed = false;
  private readonly resizing = new ResizeObserver(() => this.plot?.setSize(this.size()));

  constructor(title: string) {
    const heading = element("h3", {}, title);
    this.root = element("figure", { class: "card", "data-chart": title }, heading, this.holder);
    this.resizing.observe(this.holder);
  }

  show(lines: readonly Line[], settings: ChartSettings): void {
    const data = uPlot.join(
      lines.map(({ x, y }) => [
        [...x],
        y.map((value) => (settings.isLogarithmic && value <= 0 ? null : value)),
      ]),
    );
    const looks = lines.map(({ label, hue, dash }) => [label, hue, dash]);
    const signature = JSON.stringify([looks, settings, darkScheme.matches]);
    if (this.plot === undefined || signature !== this.builtFor) {
      this.plot?.destroy();
      this.isZoomed = false;
      this.plot = new uPlot(this.options(lines, settings), data, this.holder);
      this.builtFor = signature;
    } else {
      this.plot.setData(data, !this.isZoomed);
    }
  }

  remove(): void {
    this.resizing.disconnect();
    this.plot?.destroy();
    this.root.remove();
  }

  private size(): { width: number; height: number } {
    return { width: this.holder.clientWidth, height: HEIGHT };
  }

  private options(lines: readonly Line[], settings: ChartSettings): uPlot.Options {
    const rule = { stroke: toneOf("rule"), width: 1 };
    const axis: uPlot.Axis = {
      stroke: toneOf("reference"),
      font: "11px system-ui, sans-serif",
      grid: rule,
      ticks: { ...rule, size: 4 },
      values: (_, ticks) => ticks.map((tick) => (tick === null ? "" : formatTick(tick))),
    };
    const xSeries: uPlot.Series = {
      label: settings.xLabel,
      value: (plot, value) => formatTick(value ?? plot.data[0].at(-1) ?? 0),
    };
    return {
      ...this.size(),
      scales: { x: { time: false }, y: { distr: settings.isLogarithmic ? 3 : 1 } },
      axes: [
        { ...axis, size: 26 },
        { ...axis, size: 52, space: 24, grid: { ...rule, filter: labelledOnly } },
      ],
      series: [xSeries, ...lines.map((line) => seriesOf(line, settings))],
      hooks: {
        setScale: [
          ({ scales: { x }, data: [all] }) => {
            const isCut = (x?.min ?? 0) > (all[0] ?? 0) || (x?.max ?? 0) < (all.at(-1) ?? 0);
            this.isZoomed = isCut;
          },
        ],
      },
    };
  }
}

/** A logarithmic axis would otherwise rule nine lines for each power of ten. */
function labelledOnly(plot: uPlot, ticks: number[]): (number | null)[] {
  const isWide = plot.scales.y?.distr === 3 && ticks.length > 12;
  return ticks.map((tick) => (isWide && !tick.toExponential(0).startsWith("1") ? null : tick));
}

function seriesOf({ label, hue, dash, isScatter }: Line, { format }: ChartSettings): uPlot.Series {
  const stroke = toneOf(hue);
  const valuesOf = (plot: uPlot, series: number): number[] =>
    Array.from(plot.data[series] ?? []).filter((value) => typeof value === "number");
  return {
    label,
    stroke,
    dash,
    width: 1.75,
    spanGaps: true,
    ...(isScatter && { paths: () => null }),
    points: {
      size: isScatter ? 7 : 4,
      fill: stroke,
      show: (plot, series) => isScatter || valuesOf(plot, series).length <= MOST_MARKED_POINTS,
    },
    // With the pointer elsewhere, the legend gives the latest value.
    value: (plot, value, series, index) => {
      const shown = index === null ? valuesOf(plot, series).at(-1) : value;
      return typeof shown === "number" ? format(shown) : "–";
    },
  };
}
