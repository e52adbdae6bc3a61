// The floor plan with its controls.

import type { Floor, Layer, Pair } from "../data";
import { choice, controls, note, player, section } from "../parts/dom";
import { quantity } from "../parts/format";
import { FloorPlan } from "./floor_plan";
import { addLoadMaps } from "./load_maps";

export const arrows: Record<string, Pair> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** Calls `show` with the core that the pointer or the arrow keys have come to. */
export function followPointer(plan: FloorPlan, size: Pair, show: (position: Pair) => void): void {
  const { canvas } = plan.pen;
  let position: Pair = [0, 0];
  canvas.tabIndex = 0;
  canvas.onfocus = () => show(position);
  canvas.onmousemove = (event) => show(plan.positionAt(event.offsetX, event.offsetY));
  canvas.onkeydown = (event) => {
    const step = arrows[event.key];
    if (step) {
      event.preventDefault();
      const moved = (i: number) => Math.min(Math.max(position[i] + step[i], 0), size[i] - 1);
      position = [moved(0), moved(1)];
      show(position);
    }
  };
}

export function showFloor(page: HTMLElement, floor: Floor, layers: Layer[]): void {
  const { timeline } = floor;
  const parent = section(page, "The chip", "", "floor");
  const bar = controls(parent);
  const plan = new FloorPlan(
    floor,
    layers.map(({ name }) => name),
    parent,
  );
  const measures = [...plan.measures.keys()];
  const groupings = [...plan.groupings]
    .filter(([name, { names }]) => name === "Layers held" || names.length > 1)
    .map(([name]) => name);
  const views = timeline ? [...measures, ...groupings] : [...groupings, ...measures];
  let frame = 0;
  const draw = () => plan.draw(view.value, frame);
  const view = choice(bar, "Colour by", views, draw);
  let hint = "Point at a core, or use the arrow keys, to see what it holds.";
  if (timeline) {
    const drawMaps = addLoadMaps(parent, plan, floor.size);
    const show = (chosen: number) => {
      frame = chosen;
      draw();
      drawMaps(frame);
      return `${quantity(frame * timeline.frame_s, "s")} of ${quantity(timeline.duration_s, "s")}`;
    };
    player(parent, timeline.frames, show, timeline.frames >> 1);
    hint += ` Each frame is a mean over ${quantity(timeline.frame_s, "s")}.`;
  } else {
    draw();
  }
  const details = note(parent, hint);
  details.ariaLive = "polite";
  followPointer(plan, floor.size, (position) => {
    details.textContent = plan.describe(position, view.value, frame) ?? hint;
  });
}
