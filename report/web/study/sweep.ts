// A sweep's page: its points against any axis, its front, and its table.

import type { Cell, Sweep } from "../data";
import { choice, controls, element, note, section, showWarnings } from "../parts/dom";
import { quantity, withCommas } from "../parts/format";
import { table } from "../parts/table";
import { plotPoints } from "./plot";
import { holdsEnergy, isRelative, isSeed, type Row, rowsOfSweep, unitOf } from "./points";

type Menu = [label: string, options: string[], initial: string];

const energyUnitsOf = (row: Row) =>
  isRelative(row) ? `relative units of ${row("chip")}` : "joules";

/** A menu that picks the rows of one kind, if there are several kinds. */
function rowFilter(
  bar: HTMLElement,
  label: string,
  rows: Row[],
  kindOf: (row: Row) => string,
  onChange: () => void,
): (row: Row) => boolean {
  const kinds = [...new Set(rows.map(kindOf))].sort();
  const select = kinds.length > 1 ? choice(bar, label, kinds, onChange) : { value: kinds[0] };
  return (row) => kindOf(row) === select.value;
}

/** Without a third menu, the points are coloured by their standing, and one workload is shown. */
function explorer(parent: HTMLElement, sweep: Sweep, rows: Row[], menus: Menu[]): void {
  const bar = controls(parent);
  const holder = parent.appendChild(element("div"));
  const draw = () => {
    const [x, y, group] = selects.map((select) => select.value);
    const hasEnergy = [x, y, ...(group ? [] : sweep.objectives)].some(holdsEnergy);
    const isShown = (row: Row) =>
      hasWorkload(row) && (!hasEnergy || hasUnits(row)) && row(x) !== null && row(y) !== null;
    plotPoints(holder, rows.filter(isShown), {
      x,
      y,
      group,
      isLog: isLog.checked,
      axes: sweep.axes,
    });
  };
  const selects = menus.map(([label, options, initial]) =>
    choice(bar, label, options, draw, initial),
  );
  const workloadOf = (row: Row) => (menus.length > 2 ? "" : String(row("workload")));
  const hasWorkload = rowFilter(bar, "Workload", rows, workloadOf, draw);
  const hasUnits = rowFilter(bar, "Energy in", rows, energyUnitsOf, draw);
  const isLog = element("input", { type: "checkbox", onchange: draw });
  bar.append(element("label", {}, isLog, " Log scales"));
  draw();
}

function showPlots(
  page: HTMLElement,
  sweep: Sweep,
  done: Row[],
  varied: string[],
  metrics: string[],
): void {
  const { axes, objectives } = sweep;
  const goals = [...new Set([...objectives.filter((name) => metrics.includes(name)), ...metrics])];
  const settings = varied.filter((name) => !isSeed(name));
  const along = settings.at(-1) ?? varied.at(-1) ?? "seed";
  const any = section(page, "Any metric against any axis");
  explorer(any, sweep, done, [
    ["Axis", axes, along],
    ["Metric", metrics, goals[0]],
    ["Colour", axes, settings.find((name) => name !== along) ?? "chip"],
  ]);
  const means = varied.some(isSeed)
    ? " A point is a mean over the seeds, with their standard deviation."
    : "";
  note(any, `A hollow point is not feasible.${means}`);
  const front = section(page, "Pareto front");
  explorer(front, sweep, done, [
    ["Across", metrics, goals[1] ?? goals[0]],
    ["Up", metrics, goals[0]],
  ]);
  note(
    front,
    `No feasible point of its workload beats one of the front in ${objectives.length > 1 ? "all of " : ""}${objectives.join(", ")}.`,
  );
}

function showPointTable(page: HTMLElement, sweep: Sweep, rows: Row[], columns: string[]): void {
  const parent = section(page, `${withCommas(sweep.points)} points`, "wide");
  if (rows.length < sweep.points) {
    note(
      parent,
      `This is a sample: ${withCommas(rows.length)} points, with all of the front. results.csv has all.`,
    );
  }
  const cells = rows.map((row) => columns.map(row));
  const inUnits = new Set<Cell[]>(cells.filter((_, i) => isRelative(rows[i])));
  table(parent, columns, cells, (cell, column, own) => {
    if (typeof cell !== "number") {
      return String(cell ?? "");
    }
    const unit = unitOf(columns[column], inUnits.has(own));
    const maximumSignificantDigits = Number.isInteger(cell) ? 21 : 4;
    return unit ? quantity(cell, unit) : cell.toLocaleString("en", { maximumSignificantDigits });
  });
}

export function showSweep(page: HTMLElement, sweep: Sweep): void {
  const rows = rowsOfSweep(sweep);
  const done = rows.filter((row) => row("status") === "ok");
  const varied = sweep.axes.filter((name) => new Set(rows.map((row) => row(name))).size > 1);
  const metrics = sweep.columns
    .slice(sweep.columns.indexOf("summary"))
    .filter((name) => done.some((row) => typeof row(name) === "number"));
  showWarnings(page, sweep.warnings);
  if (metrics.length) {
    showPlots(page, sweep, done, varied, metrics);
  }
  const columns = [
    "point",
    ...varied,
    "status",
    "pareto",
    "feasible",
    ...metrics,
    "violations",
    "error",
  ];
  showPointTable(page, sweep, rows, [...new Set(columns)]);
}
