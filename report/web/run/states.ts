// The probed states of neurons, over the steps.

import type { Run } from "../data";
import { axis, lines } from "../parts/charts";
import { controls, note, section } from "../parts/dom";
import { rowsOf } from "../parts/format";
import { addZoom } from "../parts/zoom";

export function showStates(page: HTMLElement, { states }: Run): void {
  const curves = states.curves.map(({ name, points }) => ({
    label: name,
    data: rowsOf(points, 2).map(([x, y]) => ({ x, y })),
  }));
  if (!curves.length) {
    return;
  }
  const parent = section(
    page,
    curves.length > 1 ? "Probes" : `Probe of ${curves[0].label}`,
    "wide",
  );
  const plot = lines(parent, curves, axis("Step"), axis("State, in the model's own unit"), "");
  const steps = curves.flatMap(({ data }) => [data[0].x, data[data.length - 1].x]);
  const whole: [number, number] = [Math.min(...steps), Math.max(...steps)];
  addZoom(plot, controls(parent), [{ scale: "x", name: "Steps", whole, margin: 0 }]);
  note(parent, `Drag to zoom.${states.is_sample ? " This is a sample; states.csv has all." : ""}`);
}
