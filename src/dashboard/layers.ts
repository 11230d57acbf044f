import { element, Region } from "./dom.js";
import { drawNetwork } from "./network.js";
import { drawRidges } from "./ridges.js";
import type { LoadedRun } from "./store.js";

/** The network's graph, beside the histograms of the layer that is chosen in it. */
export class Layers {
  private readonly heading = element("h2");
  private readonly graph = new Region(element("div", { class: "panel graph" }));
  private readonly histograms = new Region(element("div", { class: "cards" }));
  private chosen: string | undefined;
  /** The graph outlives the run that it was drawn for, if the next has the same network. */
  private latest: LoadedRun | undefined;
  readonly root = element(
    "section",
    { id: "layers" },
    element(
      "header",
      {},
      this.heading,
      element("span", {}, "Choose a layer. Bars are as high as the square root of their count."),
    ),
    element("div", { class: "layers" }, this.graph.root, this.histograms.root),
  );

  show(run: LoadedRun): void {
    const { network, histograms } = run.history;
    this.root.hidden = network.length === 0;
    if (this.root.hidden) {
      return;
    }
    const layers = network.filter(({ inputs }) => inputs.length > 0);
    const { name: layer = "" } =
      layers.find(({ name }) => name === this.chosen) ??
      layers.find(({ parameters }) => parameters > 0) ??
      {};
    this.heading.textContent = `Network of run ${run.summary.id}`;
    this.graph.show([network, layer], () => [
      drawNetwork(network, layer, (name) => {
        this.chosen = name;
        this.show(this.latest ?? run);
      }),
    ]);
    this.latest = run;
    this.histograms.show([run.version, layer], () =>
      [...histograms.values()].flatMap((all) => {
        const latest = all.at(-1);
        return latest?.layer === layer ? [drawRidges(all, latest)] : [];
      }),
    );
  }
}
