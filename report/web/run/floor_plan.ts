// The chip as a floor plan, in one frame of time.

import type { Fault, Floor, Pair } from "../data";
import { colourBar, drawing, type Pen, write } from "../parts/canvas";
import { percent, quantity, shortened, withCommas } from "../parts/format";
import { colourOf, ramp, themeColour, warningColour } from "../parts/theme";
import { type FloorGrid, FloorLinks, linkWidth } from "./floor_links";
import {
  type Core,
  coresOf,
  type Grouping,
  groupingsOf,
  type Measure,
  measuresOf,
} from "./floor_loads";

const height = 420;
const keyLeft = 500;

export class FloorPlan implements FloorGrid {
  readonly pen: Pen;
  readonly cell: number;
  readonly groupings: Map<string, Grouping>;
  measures: Map<string, Measure>;
  readonly cores: Core[];
  private links: FloorLinks;

  constructor(
    private floor: Floor,
    layers: string[],
    parent: HTMLElement,
  ) {
    const [columns, rows] = floor.size;
    this.cell = Math.min(450 / columns, (height - 44) / rows, 110);
    this.cores = coresOf(floor);
    this.measures = measuresOf(floor, this.cores);
    this.groupings = groupingsOf(this.cores, layers);
    this.pen = drawing(parent, height, "The cores and links of the chip");
    this.links = new FloorLinks(floor, this);
  }

  place = (x: number, y: number): Pair => [34 + x * this.cell, 38 + y * this.cell];

  /** Takes the newest loads and faults of a running chip. */
  follow(news: Pick<Floor, "timeline" | "faults">): void {
    this.floor = { ...this.floor, timeline: news.timeline, faults: news.faults };
    this.measures = measuresOf(this.floor, this.cores);
    this.links = new FloorLinks(this.floor, this);
  }

  /** `name` is that of a measure or of a grouping. */
  draw(name: string, frame: number): void {
    const measure = this.measures.get(name);
    const grouping = this.groupings.get(name);
    const unused = [themeColour("unused")];
    this.pen.clearRect(0, 0, 640, height);
    this.cores.forEach((core, i) => {
      const colours =
        measure && core.neurons
          ? [ramp(measure.of(frame, i) / measure.most)]
          : grouping?.of(core).map((group) => colourOf(grouping.names.indexOf(group)));
      this.drawCore(i, colours?.length ? colours : unused);
    });
    if (this.floor.has_mesh) {
      this.links.draw(frame, this.endOf(frame));
    }
    this.drawFaults(frame);
    this.drawFrame();
    this.drawKey(name, measure, grouping);
  }

  /** The core's column and row, at a point of the canvas on the screen. */
  positionAt(offsetX: number, offsetY: number): Pair {
    const scale = 640 / this.pen.canvas.clientWidth;
    const [left, top] = this.place(0, 0);
    return [
      Math.floor((offsetX * scale - left) / this.cell),
      Math.floor((offsetY * scale - top) / this.cell),
    ];
  }

  describe([x, y]: Pair, name: string, frame: number): string | null {
    const index = y * this.floor.size[0] + x;
    const core = x >= 0 && x < this.floor.size[0] ? this.cores[index] : undefined;
    if (!core) {
      return null;
    }
    const measure = this.measures.get(name);
    const kinds = this.faultsAt(frame).flatMap((fault) =>
      fault.core === index ? [fault.kind] : [],
    );
    const countOf = (kind: string) => kinds.filter((each) => each === kind).length;
    const holds = core.neurons
      ? `${withCommas(core.neurons)} neurons of ${core.layers.join(", ")}`
      : "not in use";
    const sentences = [
      `Core (${x}, ${y}), ${core.kind} at ${quantity(core.clock, "Hz")}: ${holds}`,
      measure && `${name} ${measure.write(measure.of(frame, index))}`,
      [...new Set(kinds)].map((kind) => `${countOf(kind)} ${kind}`).join(", "),
    ];
    return sentences.filter(Boolean).join(". ");
  }

  private cornerOf(core: number): Pair {
    return this.place(core % this.floor.size[0], Math.floor(core / this.floor.size[0]));
  }

  private drawCore(core: number, stripes: string[]): void {
    const [x, y] = this.cornerOf(core);
    const [gap, side] = [this.cell * 0.16, this.cell * 0.68];
    stripes.forEach((colour, i) => {
      const top = (side * i) / stripes.length;
      this.pen.fillStyle = colour;
      this.pen.fillRect(x + gap, y + gap + top, side, side - top);
    });
  }

  private endOf(frame: number): number {
    const { timeline } = this.floor;
    return timeline ? timeline.begin_s + (frame + 1) * timeline.frame_s : 0;
  }

  private faultsAt(frame: number): Fault[] {
    const until = this.endOf(frame);
    return this.floor.faults.filter((fault) => fault.since_s !== null && fault.since_s <= until);
  }

  /** A cross for a core that is broken whole, and otherwise the number of its broken shaders. */
  private drawFaults(frame: number): void {
    const { pen, cell } = this;
    const marks = new Map<number, number>(
      this.cores.flatMap((core, i) => (core.isDead ? [[i, Infinity]] : [])),
    );
    for (const { core, kind } of this.faultsAt(frame)) {
      const isWhole = kind === "dead-core" || kind === "shared-memory";
      marks.set(core, (marks.get(core) ?? 0) + (isWhole ? Infinity : 1));
    }
    pen.save();
    pen.font = `bold ${0.5 * cell}px system-ui, sans-serif`;
    pen.textAlign = "center";
    pen.strokeStyle = "white";
    pen.lineWidth = 0.08 * cell;
    for (const [core, count] of marks) {
      const [x, y] = this.cornerOf(core).map((edge) => edge + cell / 2);
      const mark = count === Infinity ? "✕" : String(count);
      pen.strokeText(mark, x, y);
      write(pen, mark, x, y, "center", "black");
    }
    pen.restore();
  }

  /** The chips' outlines, and the cores' coordinates. */
  private drawFrame(): void {
    const { pen, cell } = this;
    const [columns, rows] = this.floor.size;
    const [across, down] = this.floor.chips;
    pen.strokeStyle = themeColour("faint-ink");
    pen.lineWidth = 1;
    for (let chip = 0; chip < across * down; chip++) {
      const corner = this.place(
        ((chip % across) * columns) / across,
        (Math.floor(chip / across) * rows) / down,
      );
      pen.strokeRect(...corner, (cell * columns) / across, (cell * rows) / down);
    }
    const every = 2 ** Math.max(Math.ceil(Math.log2(26 / cell)), 0);
    for (let x = 0; x < columns; x += every) {
      write(pen, x, this.place(x + 0.5, 0)[0], 28, "center");
    }
    for (let y = 0; y < rows; y += every) {
      write(pen, y, 29, this.place(0, y + 0.5)[1], "right");
    }
    write(pen, `Core x →, y ↓. The host is at (${this.floor.host.join(", ")}).`, 34, 9);
  }

  private drawKey(name: string, measure?: Measure, grouping?: Grouping): void {
    const { pen, floor } = this;
    let y = measure ? 184 : 44;
    const add = (label: string, colour = "transparent", thickness = 14) => {
      pen.fillStyle = colour;
      pen.fillRect(keyLeft, y - thickness / 2, 14, thickness);
      write(pen, label, keyLeft + (colour === "transparent" ? 0 : 20), y);
      y += 19;
    };
    if (measure) {
      colourBar(pen, [keyLeft, 44], name, [measure.write(0), measure.write(measure.most)]);
    }
    const shown = new Set(this.cores.flatMap((core) => grouping?.of(core) ?? []));
    for (const group of grouping?.names.filter((each) => shown.has(each)).slice(0, 12) ?? []) {
      add(shortened(group, 15), colourOf(grouping?.names.indexOf(group) ?? 0));
    }
    if (this.cores.some((core) => !(grouping ? grouping.of(core).length : core.neurons))) {
      add("Not in use", themeColour("unused"));
    }
    if (this.links.loads && floor.has_mesh) {
      add("Link, 100% busy", warningColour, Math.min(linkWidth(1) * this.cell, 18));
      add(`Peak load: ${percent(this.links.loads.largest)}`);
    }
    if (floor.dead_links.length) {
      add("Dead link", themeColour("ink"));
    }
    if (floor.faults.length || this.cores.some((core) => core.isDead)) {
      add("✕  Broken core");
    }
    if (floor.faults.some((fault) => fault.kind !== "dead-core")) {
      add("2  Broken shaders");
    }
  }
}
