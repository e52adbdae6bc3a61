// Spikes as dots, by step and neuron.

import type { Layer, Raster } from "../data";
import { axis, chart, type Plot, type Scale, wholeTicks } from "../parts/charts";
import { rowsOf, shortened } from "../parts/format";
import { colourOf } from "../parts/theme";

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

export function markStep(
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

/** A band of the same height for each of these layers. */
function bandAxis(all: Layer[], layers: number[]): Scale {
  const middles = layers.map((_, band) => ({ value: band + 0.5 }));
  return {
    min: 0,
    max: layers.length,
    afterBuildTicks: (scale: { ticks: object[] }) => {
      scale.ticks = middles;
    },
    ticks: {
      callback: (middle: number) => shortened(all[layers[Math.floor(middle)]].name, 18),
    },
  };
}

export const firingLayers = (raster: Raster): number[] =>
  [...new Set(raster.spikes.filter((_, i) => i % 3 === 1))].sort((a, b) => a - b);

/** One of `all` layers by its neurons, or several in bands. Returns the plot, and what fills it. */
export function plotRaster(
  holder: HTMLElement,
  all: Layer[],
  layers: number[],
  drawMarks = (_plot: Plot) => {},
): [Plot, (raster: Raster) => void] {
  const isOne = layers.length === 1;
  const bands = new Map(layers.map((layer, band) => [layer, band]));
  const neuronHeight = (layer: number) => (isOne ? 1 : 0.9 / all[layer].size);
  const placeOf = (layer: number, neuron: number) =>
    isOne ? neuron : (bands.get(layer) ?? 0) + 0.05 + (neuron + 0.5) * neuronHeight(layer);
  let dots: Dot[] = [];
  const plain = { grid: { display: false } };
  const neurons = { ...wholeTicks, min: -0.6, max: all[layers[0]].size - 0.4 };
  const y = isOne ? axis("Neuron", undefined, neurons) : bandAxis(all, layers);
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
      drawMarks(drawn);
    },
  });
  const fill = (raster: Raster) => {
    dots = rowsOf(raster.spikes, 3)
      .filter(([, layer]) => bands.has(layer))
      .map(([step, layer, neuron]): Dot => [step, layer, placeOf(layer, neuron)]);
    plot.update();
  };
  return [plot, fill];
}
