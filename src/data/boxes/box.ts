/** Edges, counted from the top left corner of the upright picture. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** An object in a picture, as its annotation has it. */
export interface MarkedBox extends Box {
  readonly label: string;
  /** Pascal VOC's `difficult`: neither finding nor missing it counts. */
  readonly isDifficult?: boolean;
}

export interface FoundBox extends Box {
  readonly label: string;
  readonly score: number;
}

export function areaOf({ left, top, right, bottom }: Box): number {
  return Math.max(0, right - left) * Math.max(0, bottom - top);
}

/** Intersection over union. */
export function overlapOf(first: Box, second: Box): number {
  const shared = areaOf({
    left: Math.max(first.left, second.left),
    top: Math.max(first.top, second.top),
    right: Math.min(first.right, second.right),
    bottom: Math.min(first.bottom, second.bottom),
  });
  return shared === 0 ? 0 : shared / (areaOf(first) + areaOf(second) - shared);
}

export function clipTo({ width, height }: Size, box: Box): Box {
  const within = (value: number, limit: number): number => Math.min(limit, Math.max(0, value));
  return {
    left: within(box.left, width),
    top: within(box.top, height),
    right: within(box.right, width),
    bottom: within(box.bottom, height),
  };
}
