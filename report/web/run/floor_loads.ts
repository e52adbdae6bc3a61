// The cores of a floor plan, and the ways to colour them: by a measure, or by named groups.

import type { Floor, Series, Timeline } from "../data";
import {
  fromBase64,
  largestOf,
  percent,
  powerUnit,
  quantity,
  rounded,
  sumOf,
} from "../parts/format";

export class FrameSeries {
  readonly largest: number;
  readonly rows: number;
  private readonly bytes: Uint8Array;

  constructor(series: Series, frames: number) {
    this.largest = series.largest;
    this.bytes = fromBase64(series.bytes);
    this.rows = this.bytes.length / frames;
  }

  at(frame: number, row: number): number {
    return (this.bytes[frame * this.rows + row] * this.largest) / 255;
  }
}

export interface Measure {
  /** The top of its scale. */
  most: number;
  of(frame: number, core: number): number;
  write(value: number): string;
}

export function coresOf(floor: Floor) {
  return floor.cores.map(([kind, layers, neurons, energy, busy, leakage, isDead, bytes, clock]) => {
    const memory = Math.min(sumOf(bytes.slice(0, 3)) / bytes[3], 1) || 0;
    return { kind, layers, neurons, energy, busy, leakage, isDead, memory, clock };
  });
}

export type Core = ReturnType<typeof coresOf>[number];

/** A core is taken to draw its dynamic energy evenly over the time in which it is busy. */
function estimatedPower(timeline: Timeline, cores: Core[]): Omit<Measure, "write"> {
  const busy = new FrameSeries(timeline.busy, timeline.frames);
  const of = (frame: number, index: number) => {
    const core = cores[index];
    const dynamic = Math.max(core.energy - core.leakage * timeline.duration_s, 0);
    return core.leakage + (core.busy > 0 ? (dynamic / core.busy) * busy.at(frame, index) : 0);
  };
  const frames = Array.from({ length: timeline.frames }, (_, frame) => frame);
  return {
    most: largestOf(frames.map((frame) => largestOf(cores.map((_, i) => of(frame, i))))),
    of,
  };
}

function measuresOverTime(floor: Floor, timeline: Timeline, cores: Core[]): [string, Measure][] {
  const measured = (series: Series): Omit<Measure, "write"> => {
    const values = new FrameSeries(series, timeline.frames);
    return { most: values.largest, of: (frame, i) => values.at(frame, i) };
  };
  const power = timeline.power ? measured(timeline.power) : estimatedPower(timeline, cores);
  const watts = (value: number) => quantity(value, powerUnit(floor.energy_is_relative));
  const flits = (value: number) => `${rounded(value)} flits`;
  return [
    ["Utilisation", { ...measured(timeline.busy), most: 1, write: percent }],
    ["Power", { ...power, write: watts }],
    ["Waiting input", { ...measured(timeline.queued), write: flits }],
    ["Waiting output", { ...measured(timeline.unsent), write: flits }],
  ];
}

export function measuresOf(floor: Floor, cores: Core[]): Map<string, Measure> {
  const memory: Measure = { most: 1, of: (_, i) => cores[i].memory, write: percent };
  const overTime = floor.timeline ? measuresOverTime(floor, floor.timeline, cores) : [];
  return new Map([...overTime, ["Memory in use", memory]]);
}

export interface Grouping {
  /** In the order of their colours. */
  names: string[];
  of(core: Core): string[];
}

export function groupingsOf(cores: Core[], layers: string[]): Map<string, Grouping> {
  const by = (nameOf: (core: Core) => string): Grouping => ({
    names: [...new Set(cores.map(nameOf))],
    of: (core) => [nameOf(core)],
  });
  return new Map([
    ["Layers held", { names: layers, of: (core) => core.layers }],
    ["Kind of core", by((core) => core.kind)],
    ["Clock", by((core) => quantity(core.clock, "Hz"))],
  ]);
}
