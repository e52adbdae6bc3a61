// The network's spikes and probed states, over its steps.

import type { Run } from "../data";
import {
  axis,
  chart,
  clearCharts,
  lines,
  type Plot,
  type Scale,
  wholeTicks,
} from "../parts/charts";
import { choice, controls, element, note, section } from "../parts/dom";
import { largestOf, rowsOf, shortened, withCommas } from "../parts/format";
import { colourOf, themeColour, warningColour } from "../parts/theme";
import { addZoom, type ZoomAxis } from "../parts/zoom";

/** `y` is a neuron, or a place in the band of its layer. */
type Dot = [step: number, layer: number, y: number];

const clamped = (value: number, least: number, most: number) =>
  Math.min(Math.max(value, least), most);

// Chart.js draws the axes. Its own points would be too slow for so many.
function drawDots(plot: Plot, dots: Dot[], neuronHeight: (layer: number) => number): void {
  const { ctx, chartArea, scales } = plot;
  const { x, y } = scales;
  const width = clamped((0.8 * chartArea.width) / (x.max - x.min), 1.5, 8);
  const unitHeight = (0.8 * chartArea.height) / (y.max - y.min);
  let colouredLayer = -1;
  for (const [step, layer, place] of dots) {
    if (step < x.min || step > x.max || place < y.min || place > y.max) {
      continue;
    }
    if (layer !== colouredLayer) {
      ctx.fillStyle = colourOf(layer);
      colouredLayer = layer;
    }
    const height = clamped(unitHeight * neuronHeight(layer), 1, 8);
    ctx.fillRect(
      x.getPixelForValue(step) - width / 2,
      y.getPixelForValue(place) - height / 2,
      width,
      height,
    );
  }
}

function markStep(
  { ctx, chartArea, scales }: Plot,
  step: number,
  label: string,
  colour: string,
): void {
  if (step < scales.x.min || step > scales.x.max) {
    return;
  }
  const x = scales.x.getPixelForValue(step);
  ctx.fillStyle = colour;
  ctx.fillRect(x - 1, chartArea.top - 14, 2, chartArea.height + 14);
  ctx.textAlign = x > chartArea.right - 90 ? "right" : "left";
  ctx.fillText(` ${label} `, x, chartArea.top - 5);
}

function drawMarks(plot: Plot, { raster, hardware }: Run): void {
  if (raster.end !== null) {
    markStep(plot, raster.end, "sampled", themeColour("faint-ink"));
  }
  const steps = new Set(hardware?.floor.faults.map((fault) => fault.step));
  for (const step of [...steps].slice(0, 8)) {
    if (step !== null) {
      markStep(plot, step, "faults", warningColour);
    }
  }
}

/** A band of the same height for each of these layers. */
function bandAxis(run: Run, layers: number[]): Scale {
  const middles = layers.map((_, band) => ({ value: band + 0.5 }));
  return {
    min: 0,
    max: layers.length,
    afterBuildTicks: (scale: { ticks: object[] }) => {
      scale.ticks = middles;
    },
    ticks: {
      callback: (middle: number) => shortened(run.layers[layers[Math.floor(middle)]].name, 18),
    },
  };
}

function describeSample({ raster }: Run, layers: number[]): string {
  const stride = largestOf(layers.map((layer) => raster.strides[layer]));
  const limits = [
    stride > 1 && `${layers.length > 1 ? "as few as " : ""}one neuron in ${withCommas(stride)}`,
    raster.end !== null &&
      `from step ${withCommas(raster.end)} on, about one step in ${withCommas(raster.step_stride)}`,
  ].filter(Boolean);
  return limits.length
    ? ` This is a sample: ${limits.join(", and ")}. A probe gives every spike.`
    : "";
}

function drawRaster(holder: HTMLElement, run: Run, spikes: number[][], layers: number[]): void {
  const isOne = layers.length === 1;
  const bands = new Map(layers.map((layer, band) => [layer, band]));
  const neuronHeight = (layer: number) => (isOne ? 1 : 0.9 / run.layers[layer].size);
  const placeOf = (layer: number, neuron: number) =>
    isOne ? neuron : (bands.get(layer) ?? 0) + 0.05 + (neuron + 0.5) * neuronHeight(layer);
  const dots = spikes
    .filter(([, layer]) => bands.has(layer))
    .map(([step, layer, neuron]): Dot => [step, layer, placeOf(layer, neuron)]);
  const plain = { grid: { display: false } };
  const y = isOne ? axis("Neuron", undefined, wholeTicks) : bandAxis(run, layers);
  clearCharts(holder);
  const plot = chart(holder, {
    type: "scatter",
    datasets: [],
    className: "tall",
    paddingTop: 18,
    scales: {
      x: axis("Step", undefined, { ...wholeTicks, ...plain }),
      y: { ...y, ...plain, reverse: true },
    },
    overlay: (drawn) => {
      drawDots(drawn, dots, neuronHeight);
      drawMarks(drawn, run);
    },
  });
  const axes: ZoomAxis[] = [
    { scale: "x", name: "Steps", whole: [0, spikes.at(-1)?.[0] ?? 0], margin: 0.6 },
  ];
  if (isOne) {
    axes.push({
      scale: "y",
      name: "Neurons",
      whole: [0, run.layers[layers[0]].size - 1],
      margin: 0.6,
    });
  }
  addZoom(plot, controls(holder), axes);
  note(holder, `Drag to zoom.${describeSample(run, layers)}`);
}

export function showRaster(page: HTMLElement, run: Run): void {
  const parent = section(page, "Spikes", "", "raster");
  const spikes = rowsOf(run.raster.spikes, 3);
  const firing = [...new Set(spikes.map(([, layer]) => layer))].sort((a, b) => a - b);
  if (!firing.length) {
    note(parent, "Nothing fired.");
    return;
  }
  const views = [...(firing.length > 1 ? [firing] : []), ...firing.map((layer) => [layer])];
  const names = views.map((layers) =>
    layers.length > 1 ? "All layers" : run.layers[layers[0]].name,
  );
  const draw = () => drawRaster(holder, run, spikes, views[select.selectedIndex]);
  const select = choice(controls(parent), "Layer", names, draw);
  const holder = parent.appendChild(element("div"));
  draw();
}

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
