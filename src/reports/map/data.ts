// What a map's page holds as JSON. Its script, in src/dashboard/map, reads the same types.

export interface MapPoint {
  readonly name: string;
  readonly x: number;
  readonly y: number;
  /** An index into the groups. */
  readonly group?: number | undefined;
  /** Shown under the name, and searched. */
  readonly text?: string | undefined;
  /** Becomes a link only if it is http or https. */
  readonly url?: string | undefined;
}

export interface MapGroup {
  readonly name: string;
  /** The first few are written on the map. */
  readonly keywords: readonly string[];
}

export interface MapData {
  /** What a point is, such as "document". */
  readonly noun: string;
  /** In the order in which they are listed, and given room for their names. */
  readonly points: readonly MapPoint[];
  readonly groups: readonly MapGroup[];
  /** Writes names beside the points, as far as there is room. */
  readonly showsNames?: boolean;
}
