// Charts, by Chart.js, which the page loads as a script of its own.

import type * as ChartJs from "chart.js";
import { element } from "./dom";
import { quantity, shortened } from "./format";
import { colourOf, themeColour } from "./theme";

declare const Chart: typeof ChartJs.Chart;

export type Plot = ChartJs.Chart;
export type Point = { x: number; y: number };
/** Chart.js types a scale by its kind, which here depends on the data. */
export type Scale = Record<string, unknown> & { ticks?: object };

export interface ChartSettings {
  type: "bar" | "scatter";
  datasets: object[];
  labels?: string[];
  scales: { x: Scale; y: Scale };
  isHorizontal?: boolean;
  className?: string;
  /** Room above the axes, in pixels. */
  paddingTop?: number;
  legend?: object;
  /** The text for a value that is pointed at. */
  describe?: (raw: never, dataset: string) => string | string[];
  /** Draws on top of the axes. */
  overlay?: (plot: Plot) => void;
}

/** With a unit, each tick carries it. */
export function axis(text: string, unit?: string, more: Scale = {}): Scale {
  const label = (value: number, _: number, all: { value: number }[]) => {
    // Ticks that lie close together need more digits to differ.
    const spacing = Math.abs((all[2]?.value - all[1]?.value) / all[2]?.value) || 1;
    const digits = Math.min(Math.max(Math.ceil(1 - Math.log10(spacing)), 4), 12);
    return quantity(value, unit ?? "", digits);
  };
  const callback = unit ? { callback: label } : {};
  const ticks = { maxRotation: 0, autoSkipPadding: 14, ...callback, ...more.ticks };
  return { type: "linear", title: { display: true, text }, ...more, ticks };
}

export const wholeTicks = { ticks: { precision: 0, includeBounds: false } };

export function chart(parent: HTMLElement, settings: ChartSettings): Plot {
  const { type, datasets, labels, scales, describe } = settings;
  Chart.defaults.font.size = 13;
  Chart.defaults.color = themeColour("ink");
  Chart.defaults.borderColor = themeColour("grid");
  const canvas = element("canvas", { role: "img" });
  canvas.ariaLabel = parent.closest("section")?.querySelector("h2")?.textContent ?? "";
  parent.append(element("div", { className: `plot ${settings.className ?? ""}` }, canvas));
  const legend = { display: datasets.length > 1, labels: { boxWidth: 14 }, ...settings.legend };
  const label = (item: { raw: never; dataset: { label: string } }) =>
    describe?.(item.raw, item.dataset.label);
  const options = {
    animation: false,
    maintainAspectRatio: false,
    layout: { padding: { top: settings.paddingTop ?? 0 } },
    indexAxis: settings.isHorizontal ? "y" : "x",
    scales,
    plugins: { legend, tooltip: { callbacks: describe ? { label } : {} } },
  };
  const plugins = [{ id: "overlay", afterDraw: settings.overlay }];
  const configuration = { type, data: { labels, datasets }, options, plugins };
  return new Chart(canvas, configuration as ChartJs.ChartConfiguration);
}

/** Empties an element, and lets go of the charts in it. */
export function clearCharts(parent: HTMLElement): void {
  for (const canvas of parent.querySelectorAll("canvas")) {
    Chart.getChart(canvas)?.destroy();
  }
  parent.replaceChildren();
}

export interface Curve {
  label: string;
  data: Point[];
  /** Whether each value holds until the next. */
  stepped?: boolean;
}

export function lines(
  parent: HTMLElement,
  curves: Curve[],
  x: Scale,
  y: Scale,
  className = "tall",
): Plot {
  const datasets = curves.map((curve, i) => ({
    ...curve,
    showLine: true,
    borderWidth: 2,
    borderColor: colourOf(i),
    backgroundColor: colourOf(i),
    pointRadius: curve.data.length > 60 ? 0 : 3,
  }));
  return chart(parent, {
    type: "scatter",
    datasets,
    scales: { x: { bounds: "data", ...x }, y },
    className,
  });
}

export interface Bars {
  label: string;
  data: number[];
  backgroundColor: string | string[];
}

/** A row for each name, with the series stacked in it. */
export function stackedBars(
  parent: HTMLElement,
  names: string[],
  datasets: Bars[],
  title: string,
  unit: string,
): void {
  chart(parent, {
    type: "bar",
    labels: names.map((name) => shortened(name, 22)),
    datasets: datasets.map((bars) => ({ ...bars, maxBarThickness: 36 })),
    isHorizontal: true,
    scales: {
      x: axis(title, unit, { stacked: true }),
      y: { stacked: true, ticks: { autoSkip: false } },
    },
    describe: (value: number) => quantity(value, unit),
  });
}

/** The `most` largest of some named amounts, in their own order. */
export function largestParts(parts: [string, number][], most: number): [string, number][] {
  const largest = new Set([...parts].sort((a, b) => b[1] - a[1]).slice(0, most));
  return parts.filter((part) => part[1] > 0 && largest.has(part));
}
