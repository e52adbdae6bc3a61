// Where a run's time went.

import type { Hardware, Opening, Run } from "../data";
import { axis, chart, largestParts, type Plot, stackedBars } from "../parts/charts";
import { colourKey, note, section } from "../parts/dom";
import { largestOf, quantity, rowsOf, withCommas } from "../parts/format";
import { colourOf, neutralColour } from "../parts/theme";

export function showCriticalPath(page: HTMLElement, { summary, layers, noun }: Run): void {
  const mostParts = 14;
  const all = Object.entries(summary.latency_by_layer_s).filter(([, time]) => time > 0);
  const shown = largestParts(all, mostParts);
  const colourFor = (name: string) => {
    const layer = layers.findIndex((each) => each.name === name.replace(/ \(layer\)$/, ""));
    return layer < 0 ? neutralColour : colourOf(layer);
  };
  const names = shown.map(([name]) => name);
  const bars = {
    label: "Time",
    data: shown.map(([, time]) => time),
    backgroundColor: names.map(colourFor),
  };
  const parent = section(page, "The critical path", "third", "path");
  stackedBars(parent, names, [bars], `Time in a mean ${noun}`, "s");
  const limit =
    all.length > mostParts
      ? `These are the ${mostParts} largest parts.`
      : "It adds up to the latency.";
  note(parent, `This is the chain of work and waits that each answer had to wait for. ${limit}`);
}

export function showLatencies(page: HTMLElement, { latencies }: Hardware, noun: string): void {
  const { least_s: least, most_s: most, counts } = latencies;
  if (counts.length < 2) {
    return;
  }
  const middleOf = (bin: number) => least + ((bin + 0.5) * (most - least)) / counts.length;
  const parent = section(page, "Distribution of latency");
  chart(parent, {
    type: "bar",
    className: "tall",
    labels: counts.map((_, bin) => quantity(middleOf(bin), "s")),
    datasets: [
      { data: counts, backgroundColor: colourOf(0), barPercentage: 1, maxBarThickness: 60 },
    ],
    scales: {
      x: axis("Latency", undefined, { type: "category" }),
      y: axis(`Number of ${noun}s`, undefined, { ticks: { precision: 0 } }),
    },
  });
  note(parent, `From ${quantity(least, "s")} to ${quantity(most, "s")}.`);
}

function drawSpans(plot: Plot, rows: number[][][], colourFor: (entry: number) => string): void {
  const { ctx, chartArea, scales } = plot;
  const height = (0.8 * chartArea.height) / rows.length;
  rows.forEach((spans, row) => {
    const top = scales.y.getPixelForValue(row) - height / 2;
    for (const [begin, end, busy, entry] of spans) {
      const [left, right] = [begin, end].map((time) => scales.x.getPixelForValue(time));
      ctx.globalAlpha = 0.25 + 0.75 * Math.min(busy / (end - begin), 1);
      ctx.fillStyle = colourFor(entry);
      ctx.fillRect(left, top, Math.max(right - left, 0.5), height);
    }
  });
  ctx.globalAlpha = 1;
}

export function showOpening(page: HTMLElement, opening: Opening | null): void {
  if (!opening?.cores.length) {
    return;
  }
  const firstLayer = opening.entries.length;
  const colourFor = (entry: number) =>
    entry < firstLayer ? neutralColour : colourOf(entry - firstLayer);
  const nameOf = (entry: number) => opening.entries[entry] ?? opening.layers[entry - firstLayer];
  const rows = opening.cores.map(({ spans }) => rowsOf(spans, 4));
  const end = largestOf(rows.map((spans) => spans.at(-1)?.[1] ?? 0));
  const parent = section(page, "What each core does at the start", "wide", "timeline");
  const cores = { type: "category", labels: opening.cores.map(({ name }) => name), offset: true };
  const plot = chart(parent, {
    type: "scatter",
    datasets: [],
    scales: {
      x: axis("Time", "s", { min: 0, max: end }),
      y: { ...cores, grid: { display: false } },
    },
    overlay: (drawn) => drawSpans(drawn, rows, colourFor),
  });
  plot.canvas.parentElement?.style.setProperty(
    "height",
    `${70 + Math.max(9 * rows.length, 22 * Math.min(rows.length, 12))}px`,
  );
  const entries = [...new Set(rows.flat().map(([, , , entry]) => entry))].sort((a, b) => a - b);
  colourKey(
    parent,
    entries.slice(0, 40).map((entry) => [colourFor(entry), nameOf(entry)]),
  );
  const isSample = rows.length < opening.cores_used;
  const limit = isSample
    ? ` These are ${rows.length} of ${withCommas(opening.cores_used)} cores.`
    : "";
  note(
    parent,
    `These are the first rounds of steps. A pale span has gaps that are too short to draw.${limit}`,
  );
}
