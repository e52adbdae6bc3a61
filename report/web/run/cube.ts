// Terabrain's neurons as a cube, beside the histogram of their counters. A neuron's place is its number, written as three digits.

import type { Run, Selection } from "../data";
import { drawing, type Pen, write } from "../parts/canvas";
import { controls, element, note, player, section } from "../parts/dom";
import { largestOf, rowsOf, withCommas } from "../parts/format";
import { colourOf, neutralColour, themeColour, warningColour } from "../parts/theme";

/** From shares of the cube's side to the drawing. */
function project(point: number[], angle: number): number[] {
  const [x, y, z] = point.map((share) => 225 * (share - 0.5));
  const depth = x * Math.sin(angle) + y * Math.cos(angle);
  return [165 + x * Math.cos(angle) - y * Math.sin(angle), 225 - z * 0.93 + depth * 0.36];
}

function drawCube(pen: Pen, side: number, neurons: number[], angle: number): void {
  const corner = (bits: number) => project([bits & 1, (bits >> 1) & 1, bits >> 2], angle);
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

/** The counts fall steeply with the level, so their scale is logarithmic. */
function drawHistogram(pen: Pen, { histogram, threshold }: Selection): void {
  const [left, bottom, width, height] = [420, 380, 215, 290];
  const levels = Math.max(histogram.length, threshold, 4);
  const decades = Math.max(Math.ceil(Math.log10(largestOf([1, ...histogram]))), 1);
  const yOf = (count: number) => bottom - (height * (Math.log10(count) + 0.3)) / (decades + 0.3);
  const xOf = (level: number) => left + (width * (level - 1)) / levels;
  for (let decade = 0; decade <= decades; decade++) {
    pen.fillStyle = themeColour("grid");
    pen.fillRect(left, yOf(10 ** decade), width, 1);
    write(pen, withCommas(10 ** decade), left - 4, yOf(10 ** decade), "right");
  }
  for (let level = 1; level <= levels; level++) {
    const top = histogram[level - 1] ? yOf(histogram[level - 1]) : bottom;
    pen.fillStyle = level >= threshold ? colourOf(0) : neutralColour;
    pen.fillRect(xOf(level + 0.08), top, (0.84 * width) / levels, bottom - top);
    if (level % Math.ceil(levels / 8) === 0) {
      write(pen, level, xOf(level + 0.5), bottom + 12, "center");
    }
  }
  pen.fillStyle = warningColour;
  pen.fillRect(xOf(threshold) - 1, bottom - height - 14, 2, height + 14);
  const align = threshold > levels / 2 + 1 ? "right" : "left";
  write(pen, `Threshold: ${threshold}`, xOf(threshold), bottom - height - 24, align, warningColour);
  write(pen, "Neurons that were reached", left + width, 36, "right");
  write(pen, "Counter", left + width / 2, bottom + 32, "center");
}

export const cubeTitle = "Spikes in the cube of neurons";
export const cubeSide = (neurons: number): number => Math.ceil(Math.cbrt(neurons));

/** Returns what draws the winners and the histogram of one cycle, at an angle in radians. */
export function addCube(parent: HTMLElement, neurons: number) {
  const pen = drawing(
    parent,
    450,
    "The neurons that fire in one cycle, and all counters' histogram",
  );
  return (run: Pick<Run, "raster" | "selections">, cycle: number, angle: number): void => {
    const winners = rowsOf(run.raster.spikes, 3).filter(([step]) => step === cycle);
    const selection = run.selections.find(({ step }) => step === cycle);
    pen.clearRect(0, 0, 640, 450);
    drawCube(
      pen,
      cubeSide(neurons),
      winners.map(([, , neuron]) => neuron),
      angle,
    );
    if (selection) {
      drawHistogram(pen, selection);
    }
  };
}

export function showCube(page: HTMLElement, run: Run): void {
  const { layers, raster } = run;
  const parent = section(page, cubeTitle);
  const draw = addCube(parent, layers[0].size);
  const turn = element("input", { type: "range", max: "360", value: "30" });
  turn.oninput = player(parent, raster.end ?? raster.last_step + 1, (cycle) => {
    draw(run, cycle, (Math.PI * turn.valueAsNumber) / 180 + cycle / 25);
    return `Cycle ${cycle}`;
  });
  controls(parent).append(element("label", {}, "Turn ", turn));
  const sample = raster.end === null ? "" : " This is a sample: the first cycles.";
  note(
    parent,
    `${cubeSide(layers[0].size)} neurons along each edge. Those above the threshold fire, and some of those at it.${sample}`,
  );
}
