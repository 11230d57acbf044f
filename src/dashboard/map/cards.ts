import type { MapData, MapGroup, MapPoint } from "../../reports/map/data.js";
import { element } from "../dom.js";

/** Each reads on a light and on a dark panel. */
const COLOURS = [
  ...["#3d7fd6", "#e08130", "#2fa36b", "#d6454f", "#9467d0"],
  ...["#22aebf", "#e06fb8", "#a3a829", "#9a6b52", "#7d8796"],
];
const GOLDEN_ANGLE = 137.5;

export function colourOf(group = 0): string {
  return COLOURS[group] ?? `hsl(${(group * GOLDEN_ANGLE) % 360} 55% ${group % 2 ? 62 : 44}%)`;
}

function dot(group: number | undefined): HTMLElement {
  return element("i", { class: "dot", style: `background: ${colourOf(group)}` });
}

function nameOf({ name, url = "" }: MapPoint): HTMLElement {
  return /^https?:\/\//i.test(url)
    ? element("a", { href: url, target: "_blank", rel: "noopener noreferrer" }, name)
    : element("span", {}, name);
}

export function describePoint({ groups }: MapData, point: MapPoint): HTMLElement[] {
  const group = groups[point.group ?? -1];
  const title = element(
    "div",
    { class: "title" },
    dot(point.group),
    nameOf(point),
    group && element("small", {}, group.name),
  );
  return point.text ? [title, element("p", {}, point.text)] : [title];
}

export function groupButton({ points }: MapData, group: MapGroup, index: number): HTMLElement {
  const size = points.filter((point) => point.group === index).length;
  const title = element(
    "span",
    { class: "title" },
    dot(index),
    element("span", {}, group.name),
    element("small", {}, size.toLocaleString("en")),
  );
  const keywords = group.keywords.join(", ");
  const attributes = { "aria-pressed": "false", title: keywords };
  return element("button", attributes, title, element("span", { class: "keywords" }, keywords));
}
