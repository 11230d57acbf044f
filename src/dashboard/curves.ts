// One chart for each group of series. Names that it does not know get a chart like any other.

import { formatNumber } from "../reports/numbers.js";
import type { Moment } from "../runs/format.js";
import type { Point } from "../runs/history.js";
import { formatBytes } from "../ui/format.js";
import { Chart, type Line } from "./chart.js";
import { hueClass } from "./colours.js";
import { element } from "./dom.js";
import type { LoadedRun } from "./store.js";

interface Look {
  readonly title: string;
  /** Charts stand in this order, and those with no look at 0. */
  readonly place: number;
  readonly isLogarithmic?: boolean;
  readonly unit?: number;
  format?(value: number): string;
}

const MEBIBYTE = 2 ** 20;

const LOOKS = new Map<string, Look>([
  ["return", { title: "Mean return", place: -3 }],
  ["epsilon", { title: "Epsilon", place: -1 }],
  ["loss", { title: "Loss", place: -2 }],
  ["updateRatio", { title: "Update ÷ parameter", place: -1, isLogarithmic: true }],
  ["samplesPerSecond", { title: "Samples per second", place: 2 }],
  [
    "memoryBytes",
    {
      title: "Memory in MiB",
      place: 3,
      unit: MEBIBYTE,
      format: (value) => formatBytes(value * MEBIBYTE),
    },
  ],
]);

/** Runs differ in colour, so the series of one run differ in these. */
const DASHES = [undefined, [6, 4], [2, 3], [10, 3, 2, 3]];
/** These come first, and so keep their colours from chart to chart. */
const USUAL_SERIES = ["training", "validation"];
const AXES = ["epoch", "step", "seconds"] as const;

interface Curve {
  /** The run's place among those chosen. */
  readonly run: number;
  readonly runId: number;
  readonly name: string;
  readonly points: readonly Point[];
}

export class Curves {
  private readonly axis = element("select", {}, ...AXES.map((name) => element("option", {}, name)));
  private readonly logarithmic = element("input", { type: "checkbox" });
  private readonly grid = element("div", { class: "cards" });
  private readonly charts = new Map<string, Chart>();
  private runs: readonly LoadedRun[] = [];
  readonly root = element(
    "section",
    { id: "curves" },
    element(
      "header",
      {},
      element("h2", {}, "Over time"),
      element("label", {}, this.logarithmic, " Logarithmic loss"),
      element("label", {}, "Against ", this.axis),
    ),
    this.grid,
  );

  constructor() {
    this.root.onchange = () => this.show(this.runs);
  }

  show(runs: readonly LoadedRun[]): void {
    this.runs = runs;
    const groups = groupsOf(runs);
    this.root.hidden = groups.size === 0;
    for (const [group, chart] of this.charts) {
      if (!groups.has(group)) {
        chart.remove();
        this.charts.delete(group);
      }
    }
    const xLabel = this.chosenAxis();
    const ordered = [...groups].sort(([left], [right]) => lookOf(left).place - lookOf(right).place);
    for (const [index, [group, curves]] of ordered.entries()) {
      const { title, unit = 1, format = formatNumber, isLogarithmic = false } = lookOf(group);
      const chart = this.charts.get(group) ?? new Chart(title);
      this.charts.set(group, chart);
      if (this.grid.children[index] !== chart.root) {
        this.grid.insertBefore(chart.root, this.grid.children[index] ?? null);
      }
      chart.show(linesOf(curves, runs.length > 1, xLabel, unit), {
        xLabel,
        format,
        isLogarithmic: isLogarithmic || (group === "loss" && this.logarithmic.checked),
      });
    }
  }

  /** A run that counts steps has no epochs to draw against. */
  private chosenAxis(): keyof Moment {
    const lacksEpochs = this.runs.some(({ summary }) => summary.progress?.unit === "steps");
    this.axis.options.item(AXES.indexOf("epoch"))?.toggleAttribute("disabled", lacksEpochs);
    if (lacksEpochs && this.axis.value === "epoch") {
      this.axis.value = "step";
    }
    return this.axis.value as keyof Moment;
  }
}

function lookOf(group: string): Look {
  return LOOKS.get(group) ?? { title: group, place: 0 };
}

function groupsOf(runs: readonly LoadedRun[]): Map<string, Curve[]> {
  const groups = new Map<string, Curve[]>();
  for (const [run, { summary, history }] of runs.entries()) {
    for (const [series, points] of history.series) {
      const [group = "", name = ""] = splitName(series);
      groups.set(group, [...(groups.get(group) ?? []), { run, runId: summary.id, name, points }]);
    }
  }
  return groups;
}

/** A layer's or a target's name may hold a slash of its own. */
function splitName(series: string): string[] {
  const known = [...LOOKS.keys()].find((group) => series.startsWith(`${group}/`));
  const cut = known?.length ?? series.lastIndexOf("/");
  return cut === -1 ? [series] : [series.slice(0, cut), series.slice(cut + 1)];
}

function linesOf(
  curves: readonly Curve[],
  isOverlay: boolean,
  axis: keyof Moment,
  unit: number,
): Line[] {
  const own = [...new Set(curves.map(({ name }) => name))];
  const hasUsual = own.some((name) => USUAL_SERIES.includes(name));
  const names = hasUsual ? [...new Set([...USUAL_SERIES, ...own])] : own;
  return curves.map(({ run, runId, name, points }) => ({
    label: isOverlay ? `run ${runId} ${name}`.trim() : name || "value",
    hue: hueClass(isOverlay ? run : names.indexOf(name)),
    dash: isOverlay ? DASHES[own.indexOf(name) % DASHES.length] : undefined,
    x: points.map((point) => point[axis]),
    y: points.map(({ value }) => value / unit),
  }));
}
