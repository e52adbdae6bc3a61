// Painting on the mesh, as changes to a chip's `regions` and `faults`.

import type { Pair } from "../../../report/web/data";
import type { Written, WrittenMap } from "../data";
import { isWrittenMap } from "./yaml_text";

/** The first and last column, and row. */
export interface Area {
  x: Pair;
  y: Pair;
}

export function areaOf(item: Written, [columns, rows]: Pair): Area {
  const span = (given: Written | undefined, extent: number): Pair => {
    const ends = [given ?? ["0", String(extent - 1)]].flat().map(Number);
    return [ends[0], ends.at(-1) ?? ends[0]];
  };
  const map = isWrittenMap(item) ? item : {};
  return { x: span(map.x, columns), y: span(map.y, rows) };
}

export function placed({ x, y }: Area, settings: WrittenMap): WrittenMap {
  const written = ([first, last]: Pair) =>
    first === last ? String(first) : [String(first), String(last)];
  return { x: written(x), y: written(y), ...settings };
}

export function overlap(a: Area, b: Area): Area | undefined {
  const common = (p: Pair, q: Pair): Pair => [Math.max(p[0], q[0]), Math.min(p[1], q[1])];
  const [x, y] = [common(a.x, b.x), common(a.y, b.y)];
  return x[0] <= x[1] && y[0] <= y[1] ? { x, y } : undefined;
}

/** Up to four rectangles. */
function without(whole: Area, cut: Area): Area[] {
  const hole = overlap(whole, cut);
  if (!hole) {
    return [whole];
  }
  const parts: Area[] = [
    { x: whole.x, y: [whole.y[0], hole.y[0] - 1] },
    { x: [whole.x[0], hole.x[0] - 1], y: hole.y },
    { x: [hole.x[1] + 1, whole.x[1]], y: hole.y },
    { x: whole.x, y: [hole.y[1] + 1, whole.y[1]] },
  ];
  return parts.filter(({ x, y }) => x[0] <= x[1] && y[0] <= y[1]);
}

/**
 * Only the last region at a place holds, so a clock that is painted over another kind of core must
 * repeat that kind. Without `paint`, the area returns to the chip's own core.
 */
export function painted(regions: Written[], size: Pair, area: Area, paint?: WrittenMap): Written[] {
  const result: Written[] = [];
  let bare = [area];
  for (const region of regions.filter(isWrittenMap)) {
    const own = areaOf(region, size);
    const common = overlap(own, area);
    const { x: _x, y: _y, ...settings } = region;
    result.push(...(common ? without(own, area).map((rest) => placed(rest, settings)) : [region]));
    if (common && paint) {
      result.push(placed(common, { ...settings, ...paint }));
    }
    bare = bare.flatMap((part) => without(part, own));
  }
  return paint ? [...result, ...bare.map((part) => placed(part, paint))] : result;
}
