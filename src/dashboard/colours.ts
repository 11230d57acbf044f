const HUES = 10;

/** The class that sets `--tone` to the colour of this series or run. */
export function hueClass(index: number): string {
  return `hue${index % HUES}`;
}

/** The colour that a class stands for in the present scheme. A canvas cannot read CSS itself. */
export function toneOf(className: string): string {
  const sample = document.createElement("i");
  sample.className = className;
  document.body.append(sample);
  const colour = getComputedStyle(sample).getPropertyValue("--tone");
  sample.remove();
  return colour;
}

export const darkScheme = matchMedia("(prefers-color-scheme: dark)");
