import { formatNumber } from "../reports/numbers.js";
import { describeTime, headline } from "../runs/describe.js";
import type { RunSummary } from "../runs/format.js";
import { hueClass } from "./colours.js";
import { badge, element, Region } from "./dom.js";
import { choose } from "./selection.js";

export class RunList {
  private readonly region = new Region(element("ul", { class: "runs" }));
  readonly root = element("nav", { "aria-label": "Runs" }, this.region.root);

  show(runs: readonly RunSummary[], chosen: readonly number[]): void {
    const facts = runs.map((run) => [run.id, run.startedAt, run.status, resultOf(run)]);
    this.region.show([facts, chosen], () => runs.map((run) => item(run, chosen)));
  }
}

function item(run: RunSummary, chosen: readonly number[]): HTMLElement {
  const { id, name, kind } = run;
  const place = chosen.indexOf(id);
  const box = element("input", {
    type: "checkbox",
    title: "Overlay",
    "aria-label": `Overlay run ${id}`,
    "data-key": `overlay ${id}`,
  });
  box.checked = place !== -1;
  // The page always shows a run.
  box.disabled = box.checked && chosen.length === 1;
  box.onchange = () => choose(box.checked ? [...chosen, id] : chosen.filter((one) => one !== id));
  const link = element(
    "a",
    { href: `#runs=${id}`, title: `${name}, ${describeTime(run.startedAt)}`, "data-key": id },
    element("span", { class: "name" }, element("small", {}, `${id} `), name),
    badge(run.status),
    element("small", { class: "result" }, kind === "search" && "search · ", resultOf(run)),
  );
  return element("li", { class: place === -1 ? "" : `chosen ${hueClass(place)}` }, box, link);
}

function resultOf(run: RunSummary): string {
  const figure = headline(run);
  return run.error?.code ?? (figure ? `${figure.name} ${formatNumber(figure.value)}` : "");
}
