// Choosing a rectangle of cores on a floor plan, with the pointer or with the keyboard.

import type { Pair } from "../../../report/web/data";
import { arrows } from "../../../report/web/run/floor";
import type { FloorPlan } from "../../../report/web/run/floor_plan";
import type { Area } from "./regions";

export interface Cursor {
  at: Pair;
  /** The other corner, while a rectangle is being chosen. */
  anchor?: Pair;
}

export function areaUnder({ at, anchor = at }: Cursor): Area {
  const span = (axis: number): Pair => [
    Math.min(at[axis], anchor[axis]),
    Math.max(at[axis], anchor[axis]),
  ];
  return { x: span(0), y: span(1) };
}

/** `onMove` gets nothing once the pointer or the focus has left. */
export function pickOnMesh(
  plan: FloorPlan,
  size: Pair,
  cursor: Cursor,
  onMove: (cursor?: Cursor) => void,
  onPick: (area: Area) => void,
): void {
  const { canvas } = plan.pen;
  const clamped = (at: number[]) =>
    at.map((place, axis) => Math.min(Math.max(place, 0), size[axis] - 1)) as Pair;
  const move = (at: number[], anchor?: Pair) =>
    onMove(Object.assign(cursor, { at: clamped(at), anchor }));
  const pick = () => {
    onPick(areaUnder(cursor));
    move(cursor.at);
  };
  const under = (event: PointerEvent) => plan.positionAt(event.offsetX, event.offsetY);
  canvas.tabIndex = 0;
  canvas.onpointerdown = (event) => {
    const at = under(event);
    if (event.button === 0 && String(at) === String(clamped(at))) {
      canvas.setPointerCapture(event.pointerId);
      move(at, at);
    }
  };
  canvas.onpointermove = (event) => move(under(event), event.buttons ? cursor.anchor : undefined);
  canvas.onpointerup = () => cursor.anchor && pick();
  canvas.onfocus = () => move(cursor.at, cursor.anchor);
  canvas.onblur = canvas.onpointerleave = () => onMove();
  canvas.onkeydown = (event) => {
    const step = arrows[event.key];
    if (step) {
      const anchor = event.shiftKey ? (cursor.anchor ?? cursor.at) : undefined;
      move([cursor.at[0] + step[0], cursor.at[1] + step[1]], anchor);
    } else if (event.key === "Enter" || event.key === " ") {
      pick();
    } else {
      return;
    }
    event.preventDefault();
  };
}
