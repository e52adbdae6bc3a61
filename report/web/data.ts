// What the program puts into a page. report/html and sweep/table.cpp write it.

export interface Summary {
  samples: number;
  energy_j: number | null;
  energy_delay_js: number;
  energy_is_relative: boolean;
  energy_by_component_j: Record<string, number>;
  assumed_energy_share: number;
  latency_s: number;
  latency_by_layer_s: Record<string, number>;
  duration_s: number;
  area_m2: number;
  cores_used: number;
  mean_power_w: number;
  idle_power_w: number;
  feasible: boolean;
  violations: string[];
  not_modelled: string[];
  standing: { text: string };
  bottleneck: string;
  warnings: string[];
  inexact_settings: string[];
  result: {
    rate_by_epoch?: number[];
    epochs?: number;
    objective_by_iteration?: [number, number][];
  };
  provenance: { timing: string; workload: { type: string }; input_sha256: Record<string, string> };
}

export interface Layer {
  name: string;
  size: number;
}

export interface Cost {
  component: string;
  item: string;
  count: number;
  cost: number;
  is_leakage: boolean;
  energy_j: number;
  source: string;
  is_scaled: boolean;
}

/** By frame and then by row, each as a byte's share of the largest. */
export interface Series {
  largest: number;
  bytes: string;
}

export interface Timeline {
  frames: number;
  begin_s: number;
  frame_s: number;
  duration_s: number;
  busy: Series;
  queued: Series;
  unsent: Series;
  links: Series;
  /** Only of a running chip. A finished one's follows from its cores' energies. */
  power?: Series;
}

export type Pair = [number, number];
/** Its centre, and its level in a tree. */
export type RouterPlace = [x: number, y: number, level?: number];

export type CoreRow = [
  kind: string,
  layers: string[],
  neurons: number,
  energy: number,
  busy: number,
  leakage: number,
  isDead: boolean,
  bytes: [weights: number, indices: number, states: number, room: number],
  clock: number,
];

export interface Fault {
  core: number;
  kind: string;
  since_s: number | null;
  step: number | null;
}

export interface Floor {
  size: Pair;
  cluster: Pair;
  chips: Pair;
  host: Pair;
  has_mesh: boolean;
  energy_is_relative: boolean;
  dead_links: [link: number, since: number][];
  cores: CoreRow[];
  faults: Fault[];
  graph?: { routers: RouterPlace[]; ends: number[] };
  timeline?: Timeline;
}

export interface Matrix {
  /** Each layer's first cell. */
  starts: number[];
  shares: number[];
  /** Of each cell's synapses. */
  inhibitory: number[];
  is_sample: boolean;
}

export interface Raster {
  /** Step, layer and neuron of each. */
  spikes: number[];
  strides: number[];
  /** From this step on, only one step in `step_stride` is there. */
  end: number | null;
  step_stride: number;
  last_step: number;
  /** Whether one step alone had too many. */
  is_thinned: boolean;
}

/** Each range has its first and its last. */
export interface SpikeWindow {
  steps: Pair;
  layer?: number;
  neurons?: Pair;
}

export interface Board {
  rows: number;
  columns: number;
  is_part: boolean;
  frames: string[];
}

export interface Selection {
  step: number;
  /** Of the candidates' levels, from 1. */
  histogram: number[];
  threshold: number;
}

/** Of the first samples. */
export interface SampleTimes {
  arrived_s: number[];
  answered_s: number[];
}

export interface Opening {
  /** The parts of the critical path that are no layers. The layers follow them. */
  entries: string[];
  layers: string[];
  cores_used: number;
  /** The spans have begin, end, busy time and entry. */
  cores: { name: string; spans: number[] }[];
}

export interface WeightImage {
  name: string;
  /** Of the sources, as drawn. */
  rows: number;
  columns: number;
  targets: number;
  is_sample: boolean;
  least: number;
  most: number;
  /** By target. 0 is no synapse, and 1 to 255 go from `least` to `most`. */
  bytes: string;
}

export interface Plan {
  layers: Layer[];
  matrix: Matrix | null;
  floor: Floor;
}

export interface Run {
  summary: Summary;
  headline: string;
  noun: string;
  layers: Layer[];
  matrix: Matrix | null;
  raster: Raster;
  /** The studio adds this, since a page alone cannot run anything. */
  fetchSpikes?: (window: SpikeWindow) => Promise<Raster>;
  board: Board | null;
  selections: Selection[];
  states: { curves: { name: string; points: number[] }[]; is_sample: boolean };
  samples: Record<string, number[]>;
  confusion: number[][] | null;
  weights: WeightImage[];
  hardware: Hardware | null;
}

export interface Hardware {
  floor: Floor;
  costs: Cost[];
  energy_by_layer: [string, number][];
  latencies: { least_s: number; most_s: number; counts: number[] };
  times: SampleTimes;
  opening: Opening | null;
}

export type Cell = string | number | boolean | null;

export interface Sweep {
  points: number;
  columns: string[];
  axes: string[];
  objectives: string[];
  warnings: string[];
  rows: Cell[][];
}

export interface Comparison {
  settings: string[][];
  figures: string[][];
  notes: string[];
}

export type Report = { title: string } & (
  | ({ kind: "run" } & Run)
  | ({ kind: "plan" } & Plan)
  | ({ kind: "sweep" } & Sweep)
  | ({ kind: "compare" } & Comparison)
);
