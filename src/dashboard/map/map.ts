// The script of a map's page: a plot, a search box, a filter by group, and a list of what is left.

import type { MapData, MapPoint } from "../../reports/map/data.js";
import { element } from "../dom.js";
import { describePoint, groupButton } from "./cards.js";
import { Plot } from "./plot.js";

const LISTED_AT_ONCE = 100;

const data: MapData = JSON.parse(document.getElementById("data")?.textContent ?? "");
const searched = data.points.map(({ name, text = "" }) => fold(`${name} ${text}`));
const chosenGroups = new Set<number>();
let matching: readonly MapPoint[] = [];

const search = element("input", {
  type: "search",
  placeholder: `Search ${data.noun}s`,
  "aria-label": "Search",
});
const count = element("p", { class: "muted", role: "status" });
const list = element("ul", { id: "points" });
const more = element("button", { id: "more" }, "Show more");
const picked = element("div", { id: "picked", class: "card", hidden: "" });
const plot = new Plot(data, pick);
const groupButtons = data.groups.map((group, index) => {
  const button = groupButton(data, group, index);
  button.addEventListener("click", () => {
    if (!chosenGroups.delete(index)) {
      chosenGroups.add(index);
    }
    button.setAttribute("aria-pressed", String(chosenGroups.has(index)));
    filter();
  });
  return button;
});

/** Searches ignore case and accents. */
function fold(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

function filter(): void {
  const words = fold(search.value).split(/\s+/);
  matching = data.points.filter(({ group = -1 }, index) => {
    const isChosen = chosenGroups.size === 0 || chosenGroups.has(group);
    return isChosen && words.every((word) => searched[index]?.includes(word));
  });
  const [shown, total] = [matching, data.points].map(({ length }) => length.toLocaleString("en"));
  count.textContent = `${shown} of ${total} ${data.noun}s`;
  plot.show(matching);
  list.replaceChildren();
  listMore();
}

function listMore(): void {
  const first = list.childElementCount;
  list.append(...matching.slice(first, first + LISTED_AT_ONCE).map(listItem));
  more.hidden = list.childElementCount === matching.length;
}

function listItem(point: MapPoint): HTMLElement {
  const item = element("li", { tabindex: 0 }, ...describePoint(data, point));
  item.addEventListener("pointerenter", () => plot.mark(point));
  item.addEventListener("pointerleave", () => plot.mark(undefined));
  item.addEventListener("focus", () => pick(point));
  return item;
}

function pick(point: MapPoint | undefined): void {
  plot.pin(point);
  picked.hidden = point === undefined;
  picked.replaceChildren(...(point === undefined ? [] : describePoint(data, point)));
}

search.addEventListener("input", filter);
more.addEventListener("click", listMore);
plot.root.append(picked);
const groups = groupButtons.length > 0 && element("div", { id: "groups" }, ...groupButtons);
const results = element("div", { id: "results" }, list, more);
const side = element("aside", {}, search, groups, count, results);
document.body.append(element("main", {}, plot.root, side));
filter();
