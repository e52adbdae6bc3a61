// Terabrain's neurons as a cube. A neuron's place is its number, written as three digits.

import type { Run } from "../data";
import { drawing, type Pen } from "../parts/canvas";
import { controls, element, note, player, section } from "../parts/dom";
import { rowsOf } from "../parts/format";
import { colourOf, themeColour } from "../parts/theme";

/** From shares of the cube's side to the drawing. */
function project(point: number[], angle: number): number[] {
  const [x, y, z] = point.map((share) => 260 * (share - 0.5));
  const depth = x * Math.sin(angle) + y * Math.cos(angle);
  return [320 + x * Math.cos(angle) - y * Math.sin(angle), 225 - z * 0.93 + depth * 0.36];
}

function drawCube(pen: Pen, side: number, neurons: number[], angle: number): void {
  const corner = (bits: number) => project([bits & 1, (bits >> 1) & 1, bits >> 2], angle);
  pen.clearRect(0, 0, 640, 450);
  pen.strokeStyle = themeColour("rule");
  for (let from = 0; from < 8; from++) {
    for (const bit of [1, 2, 4]) {
      pen.stroke(new Path2D(`M${corner(from)}L${corner(from | bit)}`));
    }
  }
  pen.fillStyle = colourOf(0);
  const size = side < 20 ? 8 : 3;
  for (const neuron of neurons) {
    const digits = [1, side, side * side].map((unit) => Math.floor(neuron / unit) % side);
    const [x, y] = project(
      digits.map((digit) => (digit + 0.5) / side),
      angle,
    );
    pen.fillRect(x - size / 2, y - size / 2, size, size);
  }
}

export function showCube(page: HTMLElement, { layers, raster }: Run): void {
  const parent = section(page, "Spikes in the cube of neurons");
  const pen = drawing(parent, 450, "The neurons that fire in one cycle");
  const side = Math.ceil(Math.cbrt(layers[0].size));
  const spikes = rowsOf(raster.spikes, 3).filter(([step]) => step < (raster.end ?? Infinity));
  const turn = element("input", { type: "range", max: "360", value: "30" });
  turn.oninput = player(parent, (spikes.at(-1)?.[0] ?? 0) + 1, (cycle) => {
    const neurons = spikes.flatMap(([step, , neuron]) => (step === cycle ? [neuron] : []));
    drawCube(pen, side, neurons, (Math.PI * turn.valueAsNumber) / 180 + cycle / 25);
    return `Cycle ${cycle}`;
  });
  controls(parent).append(element("label", {}, "Turn ", turn));
  note(
    parent,
    `${side} neurons along each edge.${raster.end === null ? "" : " This is a sample: the first cycles."}`,
  );
}
