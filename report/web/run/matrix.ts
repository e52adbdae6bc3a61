// Which neurons are joined, and with which sign.

import type { Layer, Matrix } from "../data";
import { colourBar, drawing, type Pen, write } from "../parts/canvas";
import { note, section } from "../parts/dom";
import { largestOf, percent, shortened } from "../parts/format";
import { blend, darkScheme, type Rgb, themeColour } from "../parts/theme";

const [left, top, size] = [130, 22, 350];

// From exciting to inhibiting, for a light page and for a dark one.
const deepColours: Rgb[] = [
  [0, 84, 150],
  [110, 80, 130],
  [200, 80, 0],
];
const paleColours: Rgb[] = [
  [110, 200, 255],
  [205, 170, 225],
  [255, 160, 70],
];

function colourFor(inhibitory: number, strength: number): string {
  const hue = blend(darkScheme.matches ? paleColours : deepColours, inhibitory);
  return `rgba(${hue},${0.15 + 0.85 * strength})`;
}

function drawCells(pen: Pen, { shares, inhibitory }: Matrix, side: number, least: number): void {
  // Cells are a little translucent, so they have to meet exactly on the canvas's pixels.
  const edge = (cell: number) => Math.round((3 * size * cell) / side) / 3;
  shares.forEach((share, i) => {
    if (share > 0) {
      const [column, row] = [i % side, Math.floor(i / side)];
      pen.fillStyle = colourFor(inhibitory[i], 1 - Math.log(share) / Math.log(least));
      pen.fillRect(
        left + edge(column),
        top + edge(row),
        edge(column + 1) - edge(column),
        edge(row + 1) - edge(row),
      );
    }
  });
}

function drawLayers(pen: Pen, layers: Layer[], edges: number[]): void {
  pen.strokeStyle = themeColour("rule");
  pen.lineWidth = 0.5;
  let labelled = -Infinity;
  layers.forEach(({ name }, i) => {
    const [from, extent] = [edges[i], edges[i + 1] - edges[i]];
    pen.strokeRect(left + from, top, extent, size);
    pen.strokeRect(left, top + from, size, extent);
    if (from + extent / 2 - labelled >= 17) {
      labelled = from + extent / 2;
      write(pen, shortened(name, 16), left - 6, top + labelled, "right");
      pen.save();
      pen.translate(left + labelled, top + size + 8);
      pen.rotate(-0.7);
      write(pen, shortened(name, 14), 0, 0, "right");
      pen.restore();
    }
  });
}

export function showMatrix(page: HTMLElement, matrix: Matrix | null, layers: Layer[]): void {
  if (!matrix) {
    return;
  }
  const parent = section(page, "Coupling matrix", "", "matrix");
  const pen = drawing(parent, 450, "Synapses by source and target");
  const side = matrix.starts[matrix.starts.length - 1];
  const rarest = -largestOf(matrix.shares.map((share) => (share > 0 ? -share : -1)));
  const least = 10 ** Math.min(Math.floor(Math.log10(rarest)), -2);
  drawCells(pen, matrix, side, least);
  drawLayers(
    pen,
    layers,
    matrix.starts.map((start) => (size * start) / side),
  );
  write(pen, "Source neurons →, target neurons ↓", left, 9);
  ["Exciting", "Inhibiting"].forEach((title, sign) => {
    colourBar(pen, [500, 30 + 150 * sign], title, [percent(least), "100%"], (strength) =>
      colourFor(sign, strength),
    );
  });
  const sample = matrix.is_sample ? " Large projections are sampled." : "";
  note(
    parent,
    `The strength is the share of pairs that are joined, on a log scale. Purple has both signs. Layers are not to scale.${sample}`,
  );
}
