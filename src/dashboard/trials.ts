import { formatNumber } from "../reports/numbers.js";
import { describeValue } from "../runs/describe.js";
import type { Trial } from "../runs/format.js";
import { rankTrials } from "../runs/history.js";
import { formatDuration } from "../ui/format.js";
import { Chart, type Line } from "./chart.js";
import { badge, element, Region, table } from "./dom.js";
import type { LoadedRun } from "./store.js";

/** A search's scores in the order of trying, and its leaderboard. */
export class Trials {
  private readonly chart = new Chart("Score by trial");
  private readonly board = new Region(element("div", { class: "board" }));
  readonly root = element(
    "section",
    { id: "trials" },
    element("h2", {}, "Trials"),
    element("div", { class: "stack" }, this.chart.root, this.board.root),
  );

  show({ summary, history, version }: LoadedRun): void {
    const trials = [...history.trials.values()].sort((left, right) => left.number - right.number);
    this.root.hidden = trials.length === 0;
    if (this.root.hidden) {
      return;
    }
    const { metric = "score", goal = "minimize" } = summary.objective ?? {};
    const lines = linesOf(trials, goal === "minimize" ? Math.min : Math.max);
    this.chart.root.hidden = lines.length === 0;
    if (lines.length > 0) {
      this.chart.show(lines, { xLabel: "trial", isLogarithmic: false, format: formatNumber });
    }
    this.board.show([version, metric, goal], () => [drawBoard(rankTrials(trials, goal), metric)]);
  }
}

function linesOf(trials: readonly Trial[], better: (...scores: number[]) => number): Line[] {
  const scored = (wanted: Trial["status"]): Pick<Line, "x" | "y"> => {
    const own = trials.filter(({ status, score }) => status === wanted && score !== null);
    return { x: own.map(({ number }) => number), y: own.map(({ score }) => score ?? 0) };
  };
  const finished = scored("finished");
  const best = finished.y.map((_, index) => better(...finished.y.slice(0, index + 1)));
  return [
    { label: "best so far", hue: "hue2", x: finished.x, y: best },
    { label: "finished", hue: "hue0", isScatter: true, ...finished },
    { label: "pruned", hue: "hue9", isScatter: true, ...scored("pruned") },
    { label: "running", hue: "hue1", isScatter: true, ...scored("running") },
  ].filter(({ x }) => x.length > 0);
}

function drawBoard(ranked: readonly Trial[], metric: string): HTMLElement {
  const keys = [...new Set(ranked.flatMap(({ values }) => Object.keys(values)))];
  const rows = ranked.map(({ number, status, score, epochs, seconds, values, error }) => [
    String(number),
    badge(status),
    error === undefined ? formatNumber(score) : element("span", { class: "alert" }, error),
    epochs ? String(epochs) : "",
    seconds === undefined ? "" : formatDuration(seconds),
    ...keys.map((key) => (key in values ? describeValue(values[key]) : "")),
  ]);
  return table(["trial", "status", metric, "epochs", "time", ...keys], rows);
}
