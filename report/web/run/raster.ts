// A run's spikes, with the choice of a layer and a zoom.

import type { Pair, Raster, Run, SpikeWindow } from "../data";
import { clearCharts, type Plot } from "../parts/charts";
import { choice, controls, element, note, section } from "../parts/dom";
import { largestOf, withCommas } from "../parts/format";
import { themeColour, warningColour } from "../parts/theme";
import { addZoom, type ZoomAxis } from "../parts/zoom";
import { firingLayers, markStep, plotRaster } from "./raster_plot";

function markFaults(plot: Plot, { hardware }: Run): void {
  const steps = new Set(hardware?.floor.faults.map((fault) => fault.step));
  for (const step of [...steps].slice(0, 8)) {
    if (step !== null) {
      markStep(plot, step, "faults", warningColour);
    }
  }
}

/** What the report's own sample leaves out up to a step. */
function gapsIn(raster: Raster, layers: number[], lastStep: number): string[] {
  const stride = largestOf(layers.map((layer) => raster.strides[layer]));
  const gaps = [
    stride > 1 && `${layers.length > 1 ? "as few as " : ""}one neuron in ${withCommas(stride)}`,
    raster.is_thinned && "some of a crowded step's spikes",
    raster.end !== null &&
      raster.end <= lastStep &&
      `from step ${withCommas(raster.end)} on, about one step in ${withCommas(raster.step_stride)}`,
  ];
  return gaps.filter((gap) => typeof gap === "string");
}

function describeSample({ raster, fetchSpikes }: Run, layers: number[]): string {
  const gaps = gapsIn(raster, layers, Infinity);
  const remedy = fetchSpikes
    ? "A zoom fetches every spike."
    : "A probe or the studio gives every spike.";
  return `Drag to zoom.${gaps.length ? ` This is a sample: ${gaps.join(", and ")}. ${remedy}` : ""}`;
}

function describeFetched(raster: Raster, { steps }: SpikeWindow): string {
  if (raster.is_thinned) {
    return "One step alone has too many spikes to show them all. Choose a layer, and fewer neurons.";
  }
  const count = withCommas(raster.spikes.length / 3);
  return raster.end !== null && raster.end <= steps[1]
    ? `These are all ${count} spikes before step ${withCommas(raster.end)}. Zoom further for the rest.`
    : `These are all ${count} spikes in this range.`;
}

function zoomAxes(run: Run, layers: number[]): ZoomAxis[] {
  const steps: ZoomAxis = {
    scale: "x",
    name: "Steps",
    whole: [0, run.raster.last_step],
    margin: 0.6,
  };
  const last = run.layers[layers[0]].size - 1;
  const neurons: ZoomAxis = { scale: "y", name: "Neurons", whole: [0, last], margin: 0.6 };
  return layers.length === 1 ? [steps, neurons] : [steps];
}

function drawRaster(holder: HTMLElement, run: Run, layers: number[]): void {
  clearCharts(holder);
  let shown = run.raster;
  const [plot, fill] = plotRaster(holder, run.layers, layers, (drawn) => {
    if (shown.end !== null && shown === run.raster) {
      markStep(drawn, shown.end, "sampled", themeColour("faint-ink"));
    }
    markFaults(drawn, run);
  });
  const bar = controls(holder);
  const caption = note(holder, "");
  caption.ariaLive = "polite";
  const show = (raster: Raster, text: string) => {
    shown = raster;
    fill(raster);
    caption.textContent = text;
  };
  const axes = zoomAxes(run, layers);
  let zooms = 0;
  const onZoom = async (ranges: Pair[]) => {
    const zoom = ++zooms;
    const [steps, neurons] = ranges;
    const isWhole = ranges.every((range, i) => String(range) === String(axes[i].whole));
    const hasGaps = gapsIn(run.raster, layers, steps[1]).length > 0;
    const isComplete = !hasGaps && !isWhole;
    show(
      run.raster,
      isComplete ? "These are all spikes in this range." : describeSample(run, layers),
    );
    if (run.fetchSpikes && !isWhole && hasGaps) {
      const window = { steps, neurons, layer: neurons && layers[0] };
      caption.textContent = "The network runs again, for every spike in this range…";
      const answer = await run.fetchSpikes(window).catch((error: Error) => error);
      if (zoom === zooms && caption.isConnected) {
        answer instanceof Error
          ? show(run.raster, answer.message)
          : show(answer, describeFetched(answer, window));
      }
    }
  };
  addZoom(plot, bar, axes, onZoom);
  show(run.raster, describeSample(run, layers));
}

export function showRaster(page: HTMLElement, run: Run): void {
  const parent = section(page, "Spikes", "", "raster");
  const firing = firingLayers(run.raster);
  if (!firing.length) {
    note(parent, "Nothing fired.");
    return;
  }
  const views = [...(firing.length > 1 ? [firing] : []), ...firing.map((layer) => [layer])];
  const names = views.map((layers) =>
    layers.length > 1 ? "All layers" : run.layers[layers[0]].name,
  );
  const draw = () => drawRaster(holder, run, views[select.selectedIndex]);
  const select = choice(controls(parent), "Layer", names, draw);
  const holder = parent.appendChild(element("div"));
  draw();
}
