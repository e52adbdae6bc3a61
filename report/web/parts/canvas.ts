// Drawings that are no charts.

import { element } from "./dom";
import { ramp, themeColour } from "./theme";

export type Pen = CanvasRenderingContext2D;

export function penOf(canvas: HTMLCanvasElement): Pen {
  const pen = canvas.getContext("2d");
  if (!pen) {
    throw new Error("this browser has no canvas");
  }
  return pen;
}

/** A canvas to draw on in units of 1/640 of its width. */
export function drawing(parent: HTMLElement, height: number, description: string): Pen {
  const size = { width: 1920, height: 3 * height };
  const canvas = element("canvas", { className: "drawing", ariaLabel: description, ...size });
  const pen = penOf(parent.appendChild(canvas));
  pen.scale(3, 3);
  pen.font = "13px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return pen;
}

export function write(
  pen: Pen,
  text: string | number,
  x: number,
  y: number,
  align: CanvasTextAlign = "left",
  colour = themeColour("ink"),
): void {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(String(text), x, y);
}

export function colourBar(
  pen: Pen,
  [x, y]: [number, number],
  title: string,
  [low, high]: [string, string],
  colourAt = ramp,
): void {
  write(pen, title, x, y);
  for (let i = 0; i < 100; i++) {
    pen.fillStyle = colourAt(1 - i / 99);
    pen.fillRect(x, y + 14 + i, 14, 1);
  }
  write(pen, high, x + 20, y + 20);
  write(pen, low, x + 20, y + 108);
}
