// A run while it goes on, drawn with the report's own views.

import type { Floor, Layer } from "../../../report/web/data";
import { clearCharts } from "../../../report/web/parts/charts";
import { choice, controls, element, note, section } from "../../../report/web/parts/dom";
import { quantity, withCommas } from "../../../report/web/parts/format";
import { addCube, cubeTitle } from "../../../report/web/run/cube";
import { followPointer } from "../../../report/web/run/floor";
import { FloorPlan } from "../../../report/web/run/floor_plan";
import { addLoadMaps } from "../../../report/web/run/load_maps";
import { addBoard, plotSteering } from "../../../report/web/run/pictures";
import { plotRaster } from "../../../report/web/run/raster_plot";
import type { Frame, LiveWindow, Opening } from "../data";

export type Redraw = (frame: Frame) => void;

function watchChip(page: HTMLElement, floor: Floor, layers: Layer[]): Redraw {
  const parent = section(page, "The chip", "", "live-chip");
  const bar = controls(parent);
  const plan = new FloorPlan(
    floor,
    layers.map(({ name }) => name),
    parent,
  );
  const views = ["Utilisation", "Power", "Waiting input", "Waiting output", "Layers held"];
  const shownView = () => (plan.measures.has(view.value) ? view.value : "Layers held");
  const view = choice(bar, "Colour by", views, () => plan.draw(shownView(), 0));
  const clock = bar.appendChild(element("span", { className: "note", id: "chip-time" }));
  const drawMaps = addLoadMaps(parent, plan, floor.size);
  const details = note(parent, "Point at a core, or use the arrow keys, to see what it holds.");
  followPointer(plan, floor.size, (position) => {
    details.textContent = plan.describe(position, shownView(), 0) ?? details.textContent;
  });
  plan.draw(shownView(), 0);
  return ({ chip }) => {
    if (chip) {
      const { begin_s, duration_s } = chip.timeline;
      clock.textContent = `From ${quantity(begin_s, "s")} to ${quantity(duration_s, "s")}`;
      plan.follow(chip);
      plan.draw(shownView(), 0);
      drawMaps(0);
    }
  };
}

/** It draws one window of steps, and returns a caption. */
type WindowView = (window: LiveWindow) => string;

function watchBoard(parent: HTMLElement, board: NonNullable<LiveWindow["board"]>): WindowView {
  const draw = addBoard(parent, board);
  const part = board.is_part ? `. This is the middle ${board.rows} × ${board.columns} cells` : "";
  return (window) => {
    draw(window.board?.frames[0] ?? "");
    return `Generation ${withCommas(Math.ceil(window.first_step / 2))}${part}.`;
  };
}

function watchCube(parent: HTMLElement, layers: Layer[]): WindowView {
  const draw = addCube(parent, layers[0].size);
  return (window) => {
    draw(window, window.first_step, performance.now() / 4000);
    const sample = window.raster.is_thinned ? " Only some of its winners are drawn." : "";
    return `Cycle ${withCommas(window.first_step)}.${sample}`;
  };
}

function watchRaster(parent: HTMLElement, layers: Layer[]): WindowView {
  const [plot, fill] = plotRaster(parent, layers, [...layers.keys()]);
  return ({ first_step, raster }) => {
    const last = Math.max((raster.end ?? 0) - 1, first_step);
    Object.assign(plot.options.scales?.x ?? {}, { min: first_step - 0.6, max: last + 0.6 });
    fill(raster);
    return `Steps ${withCommas(first_step)} to ${withCommas(last)}, for up to 300 neurons of each layer.`;
  };
}

/** The first window shows which picture suits the workload. */
function watchSpikes(page: HTMLElement, layers: Layer[], first: LiveWindow): Redraw {
  const title = first.board ? "The board" : first.selections.length ? cubeTitle : "Spikes";
  const parent = section(page, title, "", "live-spikes");
  const watch = first.selections.length ? watchCube : watchRaster;
  const draw = first.board ? watchBoard(parent, first.board) : watch(parent, layers);
  const caption = note(parent, "");
  let drawnStep = -1;
  return ({ window }) => {
    if (window && window.first_step !== drawnStep) {
      drawnStep = window.first_step;
      caption.textContent = draw(window);
    }
  };
}

function watchSteering(page: HTMLElement): Redraw {
  const holder = section(page, "Steering", "", "live-steering").appendChild(element("div"));
  return ({ samples, chip }) => {
    clearCharts(holder);
    plotSteering(holder, samples, chip?.times);
  };
}

export function showLive(page: HTMLElement, { floor, layers }: Opening): Redraw {
  const drawChip = floor && watchChip(page, floor, layers);
  let drawAnswer: Redraw | undefined;
  return (frame) => {
    if (frame.samples.steering_rad) {
      drawAnswer ??= watchSteering(page);
    } else if (frame.window) {
      drawAnswer ??= watchSpikes(page, layers, frame.window);
    }
    drawChip?.(frame);
    drawAnswer?.(frame);
  };
}
