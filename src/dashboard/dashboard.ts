// The page's entry. It asks the server for news every second, and hands it to each part.

import { darkScheme } from "./colours.js";
import { Curves } from "./curves.js";
import { element, Region } from "./dom.js";
import { Layers } from "./layers.js";
import { drawComparison, drawConfig, drawOverview } from "./overview.js";
import { RunList } from "./run-list.js";
import { chosenRuns } from "./selection.js";
import { type LoadedRun, ServerError, Store } from "./store.js";
import { Trials } from "./trials.js";

const POLL_MILLISECONDS = 1000;

const store = new Store();
const folder = element("p", { class: "muted" });
const trouble = element("p", { class: "panel notice warning", role: "status", hidden: "" });
const runList = new RunList();
const overview = new Region(element("div", { id: "overview", class: "stack" }));
const curves = new Curves();
const trials = new Trials();
const layers = new Layers();
const config = new Region(element("section", { id: "config" }));
const details = element("div", { hidden: "" }, trials.root, curves.root, layers.root, config.root);

document.body.append(
  element("aside", {}, element("strong", {}, "Lathe"), folder, runList.root),
  element("main", {}, trouble, overview.root, details),
);

let drawnCharts = "";

function draw(runs: readonly LoadedRun[]): void {
  const summaries = runs.map(({ summary }) => summary);
  const [first] = runs;
  folder.textContent = store.listing.folder;
  runList.show(
    store.listing.runs,
    summaries.map(({ id }) => id),
  );
  details.hidden = first === undefined;
  if (first === undefined) {
    const advice = "A run appears here as soon as lathe train or lathe tune starts one.";
    overview.show(null, () => [element("h1", {}, "No runs yet"), element("p", {}, advice)]);
    return;
  }
  document.title = `${first.summary.name} · Lathe`;
  overview.show(summaries, () =>
    runs.length === 1 ? drawOverview(first.summary) : drawComparison(runs),
  );
  config.show(
    runs.map(({ summary, history }) => [summary.id, summary.startedAt, history.config !== null]),
    () => drawConfig(runs),
  );
  const charts = JSON.stringify([runs.map(({ version }) => version), darkScheme.matches]);
  if (charts !== drawnCharts) {
    drawnCharts = charts;
    trials.show(first);
    curves.show(runs);
    layers.show(first);
  }
}

async function refresh(): Promise<void> {
  let problems: string[];
  try {
    await store.refreshList();
    draw(await Promise.all(chosenRuns(store.listing.runs).map((run) => store.load(run))));
    problems = store.listing.warnings.map(({ message }) => message);
  } catch (error) {
    if (!(error instanceof ServerError)) {
      throw error;
    }
    problems = [error.message];
  }
  if (trouble.textContent !== problems.join("\n")) {
    trouble.textContent = problems.join("\n");
    trouble.hidden = problems.length === 0;
  }
}

let queue = Promise.resolve();

/** One at a time, or two would add the same events. */
function refreshInTurn(): Promise<void> {
  queue = queue.then(refresh).catch(reportError);
  return queue;
}

async function poll(): Promise<void> {
  if (!document.hidden) {
    await refreshInTurn();
  }
  setTimeout(poll, POLL_MILLISECONDS);
}

addEventListener("hashchange", refreshInTurn);
darkScheme.addEventListener("change", refreshInTurn);
await poll();
