// A sweep's points as a chart.

import { axis, chart, clearCharts, type Plot, type Scale } from "../parts/charts";
import { shortened, sumOf } from "../parts/format";
import { colourOf } from "../parts/theme";
import { isFeasible, isRelative, isSeed, labelsFor, type Row, unitOf } from "./points";

export interface PlotChoice {
  x: string;
  y: string;
  /** Without one, the points are coloured by their standing. */
  group?: string;
  isLog: boolean;
  /** The sweep's axes. */
  axes: string[];
}

interface Mark {
  x: number | string;
  y: number;
  rows: Row[];
  /** The standard deviation, if it is a mean. */
  spread: number;
}

const standings = ["on the front", "beaten", "not feasible"];
const shapes = ["circle", "triangle", "rect", "rectRot"];

const standingOf = (row: Row) => standings[isFeasible(row) ? (row("pareto") ? 0 : 1) : 2];
const textsOf = (rows: Row[], column: string) => [
  ...new Set(rows.map((row) => String(row(column)))),
];

function groupBy<Item>(items: Item[], keyOf: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** The scale of a column, and where a row lies on it. */
function scaleFor(
  rows: Row[],
  column: string,
  isLog: boolean,
): [Scale, (row: Row) => number | string] {
  if (!rows.every((row) => typeof row(column) === "number")) {
    const labels = labelsFor(textsOf(rows, column));
    const scale = axis(column, undefined, {
      type: "category",
      offset: true,
      labels: [...labels.values()],
    });
    return [scale, (row) => labels.get(String(row(column))) ?? ""];
  }
  const values = rows.map((row) => Number(row(column)));
  const ticks = values.every(Number.isInteger) ? { precision: 0 } : {};
  const scale =
    isLog && values.every((value) => value > 0)
      ? { type: "logarithmic", ticks: { maxTicksLimit: 8 } }
      : { ticks };
  return [axis(column, unitOf(column, rows.some(isRelative)), scale), (row) => Number(row(column))];
}

function markOf(rows: Row[], x: number | string, column: string): Mark {
  const values = rows.map((row) => Number(row(column)));
  const y = sumOf(values) / values.length;
  const squares = sumOf(values.map((value) => (value - y) ** 2));
  return { x, y, rows, spread: Math.sqrt(squares / (values.length - 1)) || 0 };
}

function drawErrorBars(plot: Plot): void {
  const { ctx, scales, chartArea } = plot;
  const inside = (value: number) =>
    Math.min(
      Math.max(scales.y.getPixelForValue(value) || chartArea.bottom, chartArea.top),
      chartArea.bottom,
    );
  plot.data.datasets.forEach((dataset, i) => {
    const { data: points } = plot.getDatasetMeta(i);
    ctx.strokeStyle = String(dataset.borderColor);
    ctx.lineWidth = 1.5;
    (dataset.data as unknown as Mark[]).forEach(({ y, spread }, place) => {
      if (spread > 0 && plot.isDatasetVisible(i)) {
        const [low, high, left] = [inside(y - spread), inside(y + spread), points[place].x - 4];
        ctx.stroke(new Path2D(`M${left} ${low}h8m-4 0V${high}m-4 0h8`));
      }
    });
  });
}

/** The sets differ in size and are a little translucent, so that equal points do not hide each other. */
function datasetOf(
  label: string,
  marks: Mark[],
  index: number,
  isLine: boolean,
  radius: number,
): object {
  const colour = colourOf(index);
  return {
    label: shortened(label, 60),
    data: marks,
    showLine: isLine,
    clip: 12,
    order: isLine ? -index : index,
    borderColor: colour,
    borderWidth: 2,
    backgroundColor: `${colour}99`,
    pointBackgroundColor: marks.map(({ rows }) =>
      rows.every(isFeasible) ? `${colour}99` : "transparent",
    ),
    pointStyle: shapes[index % shapes.length],
    pointRadius: Math.max(radius - (index % shapes.length), 2),
  };
}

export function plotPoints(
  holder: HTMLElement,
  rows: Row[],
  { x, y, group, isLog, axes }: PlotChoice,
): void {
  const [xScale, xOf] = scaleFor(rows, x, isLog);
  const [yScale] = scaleFor(rows, y, isLog);
  const settings = axes.filter((name) => !group || !isSeed(name) || name === x || name === group);
  const groupLabels = labelsFor(group ? textsOf(rows, group) : []);
  const nameOf = (row: Row) =>
    group ? `${group}: ${groupLabels.get(String(row(group)))}` : standingOf(row);
  const marks: Mark[] = [];
  const datasets = groupBy(rows, nameOf).map((own, i) => {
    const repeats = groupBy(own, (row) => JSON.stringify(settings.map(row)));
    const line = repeats.map((same) => markOf(same, xOf(same[0]), y));
    line.sort((a, b) => (xScale.type === "category" ? 0 : Number(a.x) - Number(b.x)));
    marks.push(...line);
    const isLine = group !== undefined && new Set(line.map((mark) => mark.x)).size === line.length;
    const name = nameOf(own[0]);
    return datasetOf(
      name,
      line,
      group ? i : standings.indexOf(name),
      isLine,
      rows.length > 300 ? 4 : 7,
    );
  });
  const spread = marks.filter((mark) => mark.spread > 0);
  const reach = spread.length && !isLog ? errorBarReach(spread, rows, y) : {};
  clearCharts(holder);
  chart(holder, {
    type: "scatter",
    datasets,
    className: "tall",
    scales: { x: xScale, y: { ...yScale, ...reach } },
    legend: {
      display: (datasets.length > 1 || !group) && datasets.length <= 12,
      reverse: true,
      labels: { usePointStyle: true },
    },
    describe: (mark: Mark) => settings.map((name) => `${name}: ${mark.rows[0](name)}`),
    overlay: drawErrorBars,
  });
}

/** The axis has room for the error bars, but goes no further than the points do. */
function errorBarReach(marks: Mark[], rows: Row[], column: string): Scale {
  const values = rows.map((row) => Number(row(column))).sort((a, b) => a - b);
  const ends = marks.flatMap(({ y, spread }) => [y - spread, y + spread]).sort((a, b) => a - b);
  return {
    suggestedMin: Math.max(ends[0], values[0]),
    suggestedMax: Math.min(ends[ends.length - 1], values[values.length - 1]),
  };
}
