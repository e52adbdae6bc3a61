// The cores of a floor plan, and the ways to colour them.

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
  return floor.cores.map(([kind, layers, neurons, energy, busy, leakage, isDead, bytes]) => {
    const memory = Math.min(sumOf(bytes.slice(0, 3)) / bytes[3], 1) || 0;
    return { kind, layers, neurons, energy, busy, leakage, isDead, memory };
  });
}

export type Core = ReturnType<typeof coresOf>[number];

function measuresOverTime(floor: Floor, timeline: Timeline, cores: Core[]): [string, Measure][] {
  const busy = new FrameSeries(timeline.busy, timeline.frames);
  const queued = new FrameSeries(timeline.queued, timeline.frames);
  // A core is taken to draw its dynamic energy evenly over the time in which it is busy.
  const power = (frame: number, index: number) => {
    const core = cores[index];
    const dynamic = Math.max(core.energy - core.leakage * timeline.duration_s, 0);
    return core.leakage + (core.busy > 0 ? (dynamic / core.busy) * busy.at(frame, index) : 0);
  };
  const frames = Array.from({ length: timeline.frames }, (_, frame) => frame);
  const mostPower = largestOf(
    frames.map((frame) => largestOf(cores.map((_, i) => power(frame, i)))),
  );
  const watts = (value: number) => quantity(value, powerUnit(floor.energy_is_relative));
  const flits = (value: number) => `${rounded(value)} flits`;
  return [
    ["Utilisation", { most: 1, of: (frame, i) => busy.at(frame, i), write: percent }],
    ["Power", { most: mostPower, of: power, write: watts }],
    [
      "Waiting input",
      { most: queued.largest, of: (frame, i) => queued.at(frame, i), write: flits },
    ],
  ];
}

export function measuresOf(floor: Floor, cores: Core[]): Map<string, Measure> {
  const memory: Measure = { most: 1, of: (_, i) => cores[i].memory, write: percent };
  const overTime = floor.timeline ? measuresOverTime(floor, floor.timeline, cores) : [];
  return new Map([...overTime, ["Memory in use", memory]]);
}
