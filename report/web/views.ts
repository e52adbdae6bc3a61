// Which views a page has. Each view appends its sections to `page`.

import type { Plan, Report, Run } from "./data";
import { showCosts, showEnergy } from "./run/energy";
import { showFloor } from "./run/floor";
import { showHeadline } from "./run/headline";
import { showCriticalPath, showLatencies, showOpening } from "./run/latency";
import { showMatrix } from "./run/matrix";
import { showMemory } from "./run/memory";
import { showPicture } from "./run/pictures";
import { showRaster } from "./run/raster";
import { showStates } from "./run/states";
import { showWeights } from "./run/weights";
import { showComparison } from "./study/comparison";
import { showSweep } from "./study/sweep";

function showRun(page: HTMLElement, run: Run): void {
  const { hardware } = run;
  showHeadline(page, run);
  if (hardware) {
    showFloor(page, hardware.floor, run.layers);
  }
  showPicture(page, run);
  showWeights(page, run.weights);
  if (hardware) {
    showCriticalPath(page, run);
    showEnergy(page, run.summary, hardware);
    showOpening(page, hardware.opening);
    showLatencies(page, hardware, run.noun);
    showMemory(page, hardware.floor);
  }
  showMatrix(page, run.matrix, run.layers);
  showRaster(page, run);
  showStates(page, run);
  if (hardware) {
    showCosts(page, run.summary, hardware.costs);
  }
}

function showPlan(page: HTMLElement, plan: Plan): void {
  showFloor(page, plan.floor, plan.layers);
  showMatrix(page, plan.matrix, plan.layers);
  showMemory(page, plan.floor);
}

export function showReport(page: HTMLElement, report: Report): void {
  if (report.kind === "run") {
    showRun(page, report);
  } else if (report.kind === "plan") {
    showPlan(page, report);
  } else if (report.kind === "sweep") {
    showSweep(page, report);
  } else {
    showComparison(page, report);
  }
}
