// Where a run's energy went.

import type { Cost, Hardware, Summary } from "../data";
import { largestParts, stackedBars } from "../parts/charts";
import { note, section } from "../parts/dom";
import { energyUnit, percent, powerUnit, quantity, sumOf, withCommas } from "../parts/format";
import { table } from "../parts/table";
import { colourOf } from "../parts/theme";

const title = "Energy of the run";

function showComponents(page: HTMLElement, summary: Summary, costs: Cost[]): void {
  const total = (holds: (cost: Cost) => boolean) =>
    sumOf(costs.filter(holds).map((cost) => cost.energy_j));
  const byComponent = summary.energy_by_component_j;
  const names = Object.keys(byComponent)
    .filter((name) => byComponent[name] > 0)
    .sort((a, b) => byComponent[b] - byComponent[a]);
  const series = ["Dynamic", "Leakage"].map((label, i) => ({
    label,
    data: names.map((name) =>
      total((cost) => cost.component === name && cost.is_leakage === (i === 1)),
    ),
    backgroundColor: colourOf(i),
  }));
  const parent = section(page, "Energy by component", "third");
  stackedBars(parent, names, series, title, energyUnit(summary.energy_is_relative));
  const assumed =
    summary.assumed_energy_share > 0
      ? `${percent(summary.assumed_energy_share)} rests on assumed costs.`
      : "This covers only what is modelled; the top of the page lists what is not.";
  const leakage = total((cost) => cost.is_leakage) / total(() => true) || 0;
  note(parent, `${percent(leakage)} is leakage. ${assumed}`);
}

function showLayers(page: HTMLElement, summary: Summary, byLayer: [string, number][]): void {
  const mostLayers = 14;
  const shown = largestParts(byLayer, mostLayers);
  if (shown.length < 2) {
    return;
  }
  const parent = section(page, "Dynamic energy by layer", "third");
  const bars = {
    label: "Dynamic",
    data: shown.map(([, energy]) => energy),
    backgroundColor: colourOf(0),
  };
  stackedBars(
    parent,
    shown.map(([name]) => name),
    [bars],
    title,
    energyUnit(summary.energy_is_relative),
  );
  const limit = byLayer.length > mostLayers ? `The ${mostLayers} largest. ` : "";
  note(parent, `${limit}Leakage and synchronisation belong to no layer.`);
}

export function showEnergy(page: HTMLElement, summary: Summary, hardware: Hardware): void {
  showComponents(page, summary, hardware.costs);
  showLayers(page, summary, hardware.energy_by_layer);
}

export function showCosts(page: HTMLElement, summary: Summary, costs: Cost[]): void {
  const unit = energyUnit(summary.energy_is_relative);
  const rows = [...costs]
    .sort((a, b) => b.energy_j - a.energy_j)
    .map((cost) => [
      cost.component,
      cost.item,
      cost.count,
      quantity(cost.cost, cost.is_leakage ? powerUnit(summary.energy_is_relative) : unit),
      cost.energy_j,
      (cost.source || "assumed") + (cost.is_scaled ? "; scaled to this chip" : ""),
    ]);
  const columns = ["Component", "Item", "Count", "Cost", "Energy", "Source"];
  table(section(page, "Each cost and its source", "wide"), columns, rows, (cell, column) => {
    if (typeof cell !== "number") {
      return String(cell);
    }
    return columns[column] === "Energy" ? quantity(cell, unit) : withCommas(cell);
  });
}
