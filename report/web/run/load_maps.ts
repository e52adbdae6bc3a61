// Each core's utilisation, power and both queues, side by side. A core is one pixel, so that a large
// chip costs little.

import type { Pair } from "../data";
import { penOf } from "../parts/canvas";
import { element } from "../parts/dom";
import { ramp, rampRgb } from "../parts/theme";
import type { FloorPlan } from "./floor_plan";

const names = ["Utilisation", "Power", "Waiting input", "Waiting output"];

function addMap(row: HTMLElement, name: string, [width, height]: Pair) {
  const canvas = element("canvas", { width, height, role: "img", ariaLabel: name });
  const bar = element("i");
  bar.style.background = `linear-gradient(to right, ${[0, 1 / 3, 2 / 3, 1].map(ramp)})`;
  const scale = element("span", { className: "note" });
  row.append(element("figure", {}, element("figcaption", {}, name), canvas, bar, scale));
  return { name, pen: penOf(canvas), scale };
}

/** Returns what draws a frame. */
export function addLoadMaps(
  parent: HTMLElement,
  plan: FloorPlan,
  size: Pair,
): (frame: number) => void {
  const row = parent.appendChild(element("div", { className: "load-maps" }));
  const maps = names.map((name) => addMap(row, name, size));
  return (frame) => {
    for (const { name, pen, scale } of maps) {
      const measure = plan.measures.get(name);
      if (!measure) {
        continue;
      }
      const image = pen.createImageData(...size);
      plan.cores.forEach((core, i) => {
        if (core.neurons) {
          image.data.set([...rampRgb(measure.of(frame, i) / measure.most), 255], 4 * i);
        }
      });
      pen.putImageData(image, 0, 0);
      scale.textContent = `0 to ${measure.write(measure.most)}`;
    }
  };
}
