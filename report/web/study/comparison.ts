// Two runs side by side.

import type { Comparison } from "../data";
import { axis, chart } from "../parts/charts";
import { section, showWarnings } from "../parts/dom";
import { largestOf, rounded, shortened } from "../parts/format";
import { table } from "../parts/table";
import { colourOf } from "../parts/theme";

/** Each bar starts at 1. Its length is a logarithm, so that a half and a double look alike. */
function showChange(page: HTMLElement, figures: string[][]): void {
  const isPlotted = /^(energy|latency_s|duration_s|area|mean_power|result)/;
  const changed = figures
    .filter(([name, , , ratio]) => isPlotted.test(name) && Number(ratio) > 0)
    .slice(0, 20);
  const doublings = changed.map(([, , , ratio]) => Math.log2(Number(ratio)));
  const reach = Math.max(Math.ceil(largestOf(doublings.map(Math.abs))), 1);
  const times = (value: number) => `${rounded(2 ** value)}×`;
  const ticks = { callback: times, stepSize: Math.ceil(reach / 4) };
  const limit = ticks.stepSize * Math.ceil(reach / ticks.stepSize);
  chart(section(page, "Change", "third"), {
    type: "bar",
    labels: changed.map(([name]) => shortened(name.replace("_by_component_j.", ": "), 32)),
    datasets: [{ data: doublings, backgroundColor: colourOf(0), maxBarThickness: 30 }],
    isHorizontal: true,
    className: "tall",
    scales: {
      x: axis("Second run over first", undefined, { min: -limit, max: limit, ticks }),
      y: { ticks: { autoSkip: false } },
    },
    describe: times,
  });
}

export function showComparison(page: HTMLElement, { settings, figures, notes }: Comparison): void {
  showWarnings(page, notes);
  table(section(page, "Figures", "two-thirds"), figures[0], figures.slice(1));
  showChange(page, figures.slice(1));
  table(section(page, "Settings that differ", "wide"), settings[0], settings.slice(1));
}
