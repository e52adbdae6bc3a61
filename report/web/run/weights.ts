// Learnt weights. Where the sources form an image, each target has a tile.

import type { WeightImage } from "../data";
import { colourBar, drawing, penOf, write } from "../parts/canvas";
import { choice, controls, element, note, section } from "../parts/dom";
import { fromBase64, rounded } from "../parts/format";
import { rampRgb } from "../parts/theme";

function toCanvas({ rows, columns, targets, bytes }: WeightImage): HTMLCanvasElement {
  const levels = fromBase64(bytes);
  const gap = rows > 1 ? 1 : 0;
  const across = rows > 1 ? Math.ceil(Math.sqrt((targets * rows) / columns)) : 1;
  const [width, height] = [across * (columns + gap), Math.ceil(targets / across) * (rows + gap)];
  const image = new ImageData(width, height);
  levels.forEach((level, i) => {
    const [target, source] = [Math.floor(i / (rows * columns)), i % (rows * columns)];
    const x = (target % across) * (columns + gap) + (source % columns);
    const y = Math.floor(target / across) * (rows + gap) + Math.floor(source / columns);
    image.data.set([...rampRgb((level - 1) / 254), level ? 255 : 0], 4 * (y * width + x));
  });
  const canvas = element("canvas", { width, height });
  penOf(canvas).putImageData(image, 0, 0);
  return canvas;
}

function drawWeights(holder: HTMLElement, weights: WeightImage): void {
  holder.replaceChildren();
  const pen = drawing(holder, 450, `The weights of ${weights.name}`);
  const picture = toCanvas(weights);
  const hasTiles = weights.rows > 1;
  const scale = Math.min(480 / picture.width, 425 / picture.height);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(
    picture,
    0,
    22,
    hasTiles ? picture.width * scale : 480,
    hasTiles ? picture.height * scale : 425,
  );
  write(
    pen,
    hasTiles ? "A tile for each target, row by row" : "Source neurons →, target neurons ↓",
    0,
    9,
  );
  colourBar(pen, [500, 30], "Weight", [rounded(weights.least), rounded(weights.most)]);
  note(
    holder,
    `These are the weights at the end of the run.${weights.is_sample ? " Only the first neurons are shown." : ""}`,
  );
}

export function showWeights(page: HTMLElement, all: WeightImage[]): void {
  if (!all.length) {
    return;
  }
  const parent = section(page, "Learnt weights", "", "weights");
  const draw = () => drawWeights(holder, all[select.selectedIndex]);
  const select = choice(
    controls(parent),
    "Projection",
    all.map(({ name }) => name),
    draw,
  );
  const holder = parent.appendChild(element("div"));
  draw();
}
