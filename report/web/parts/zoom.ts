// Choosing a part of a chart, by dragging over it or by typing its ends.

import type { Pair } from "../data";
import type { Plot } from "./charts";
import { element } from "./dom";

export interface ZoomAxis {
  scale: "x" | "y";
  /** For the fields, as in "Steps". */
  name: string;
  whole: [number, number];
  /** How far the axis goes past each end. */
  margin: number;
}

class RangeFields {
  private readonly fields: HTMLInputElement[];
  shown: Pair = [0, 0];

  constructor(
    private readonly plot: Plot,
    readonly axis: ZoomAxis,
    bar: HTMLElement,
    private readonly complaint: HTMLElement,
    private readonly onTyped: () => void,
  ) {
    const onchange = () => this.takeTyped();
    this.fields = ["from", "to"].map((end) =>
      element("input", { type: "number", ariaLabel: `${axis.name} ${end}`, onchange }),
    );
    bar.append(element("span", {}, `${axis.name} `, this.fields[0], " to ", this.fields[1]));
    this.show(axis.whole);
  }

  show([first, last]: number[]): void {
    const { scale, whole, margin } = this.axis;
    const ends: Pair = [Math.max(first, whole[0]), Math.min(last, whole[1])];
    this.shown = ends;
    this.fields.forEach((field, i) => {
      field.valueAsNumber = ends[i];
    });
    const limits = { min: ends[0] - margin, max: ends[1] + margin };
    Object.assign(this.plot.options.scales?.[scale] ?? {}, limits);
    this.complaint.textContent = "";
    this.plot.update();
  }

  private takeTyped(): void {
    const [first, last] = this.fields.map((field) => field.valueAsNumber);
    const [least, most] = this.axis.whole;
    if (least <= first && first <= last && last <= most) {
      this.show([first, last]);
      this.onTyped();
    } else {
      this.complaint.textContent = `${this.axis.name} go from ${least} to ${most}, with the lower first.`;
    }
  }
}

/** `onZoom` gets the first and last value of each axis. */
export function addZoom(
  plot: Plot,
  bar: HTMLElement,
  axes: ZoomAxis[],
  onZoom = (_shown: Pair[]) => {},
): void {
  const complaint = element("span", { className: "complaint", role: "alert" });
  const tell = () => onZoom(ranges.map((range) => range.shown));
  const ranges: RangeFields[] = axes.map(
    (axis) => new RangeFields(plot, axis, bar, complaint, tell),
  );
  let start: PointerEvent | undefined;
  plot.canvas.onpointerdown = (event) => {
    start = event;
  };
  plot.canvas.onpointerup = (end) => {
    for (const range of ranges) {
      const { scale } = range.axis;
      const [from, to] = [start ?? end, end].map((at) => (scale === "x" ? at.offsetX : at.offsetY));
      if (Math.abs(to - from) > 4) {
        const values = [from, to].map((pixel) => plot.scales[scale].getValueForPixel(pixel) ?? 0);
        range.show([Math.floor(Math.min(...values)), Math.ceil(Math.max(...values))]);
      }
    }
    start = undefined;
    tell();
  };
  const showAll = () => {
    for (const range of ranges) {
      range.show(range.axis.whole);
    }
    tell();
  };
  bar.append(element("button", { onclick: showAll }, "Zoom out"), complaint);
}
