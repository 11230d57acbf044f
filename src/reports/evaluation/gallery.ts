import type { Gallery, Mistake, Reconstructed, ReconstructedClass } from "../../tasks/gallery.js";
import type { Evaluation } from "../../tasks/model.js";
import { type Content, html } from "../markup.js";
import { formatNumber, formatShare } from "../numbers.js";
import { section } from "../page.js";
import { inlinePicture } from "../picture.js";
import { truthTag } from "./scores.js";

export async function mistakeSection({ mistakes = [] }: Gallery): Promise<Content> {
  if (mistakes.length === 0) {
    return null;
  }
  const figures = await Promise.all(mistakes.map(mistakeFigure));
  return section(
    "Most confident mistakes",
    "The prediction is in red. A wrong label often shows up here.",
    html`<div class="panel mistakes">${figures}</div>`,
  );
}

async function mistakeFigure(mistake: Mistake): Promise<Content> {
  const { id, picture, actual, predicted, probability } = mistake;
  return html`<figure title="${id}">${await inlinePicture(picture, id)}<figcaption>
    <p><strong class="alert">${predicted}</strong> ${formatShare(probability, 1)}</p>
    <p>true: <strong>${actual}</strong></p>
    <p class="path"><bdi>${id}</bdi></p>
  </figcaption></figure>`;
}

export async function reconstructionSection(
  { reconstructions = [] }: Gallery,
  { scores }: Evaluation,
): Promise<Content> {
  if (reconstructions.length === 0) {
    return null;
  }
  const truths = new Map(scores?.groups.map(({ label, anomalous }) => [label, anomalous]));
  const cards = await Promise.all(
    reconstructions.map((group) => classCard(group, truths.get(group.label) ?? null)),
  );
  const hasPictures = reconstructions.some(({ best }) => best[0]?.pictures !== undefined);
  return section(
    "Best and worst reconstructions",
    hasPictures ? "Each image stands above its reconstruction and its score." : null,
    html`<div class="stack">${cards}</div>`,
  );
}

async function classCard(group: ReconstructedClass, anomalous: boolean | null): Promise<Content> {
  return html`<article class="card">
    <header><h3>${group.label ?? "All rows"}</h3>${truthTag(anomalous)}</header>
    <div class="halves">${await strip("best", group.best)}${await strip("worst", group.worst)}</div>
  </article>`;
}

async function strip(title: string, examples: readonly Reconstructed[]): Promise<Content> {
  const figures = await Promise.all(examples.map(reconstructionFigure));
  return html`<div><p class="muted">${title}</p><div class="strip">${figures}</div></div>`;
}

async function reconstructionFigure({ id, score, pictures }: Reconstructed): Promise<Content> {
  const shown =
    pictures === undefined
      ? html`<p>${id}</p>`
      : [
          await inlinePicture(pictures.original, id),
          await inlinePicture(pictures.reconstruction, `The reconstruction of ${id}`),
        ];
  return html`<figure title="${id}">${shown}<figcaption>${formatNumber(score)}</figcaption></figure>`;
}
