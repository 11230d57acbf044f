import { classFiguresOf } from "../../metrics/names.js";
import type { Requirement, Vocabulary } from "../../metrics/requirements.js";
import type { ModelOutline } from "../../tasks/model.js";

export function vocabularyOf(outline: ModelOutline, metrics: readonly string[]): Vocabulary {
  const targets = outline.targets?.map(({ name, classes }) => ({ prefix: `${name}.`, classes }));
  const entries = (targets ?? [{ prefix: "", classes: outline.classes }]).flatMap(
    ({ prefix, classes }) =>
      classes === null
        ? []
        : (outline.classFigures ?? classFiguresOf(classes.length)).map(
            (figure) => [prefix + figure, classes] as const,
          ),
  );
  return { metrics, classes: new Map(entries) };
}

export function slicedColumnOf({ subject }: Requirement): string[] {
  return subject.kind === "figure" && subject.slice !== undefined ? [subject.slice.column] : [];
}
