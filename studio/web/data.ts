// What the server sends. studio/ and report/html write it.

import type {
  Board,
  Fault,
  Floor,
  Layer,
  Matrix,
  Raster,
  SampleTimes,
  Selection,
  Sweep,
  Timeline,
} from "../../report/web/data";

/** YAML with every scalar as the text that was written. */
export type Written = string | null | Written[] | { [key: string]: Written };
export type WrittenMap = Record<string, Written>;

export interface Declaration {
  key: string;
  fallback: string;
  accepts: string;
  help: string;
  form: "any" | "flag" | "scalar" | "integer" | "choice" | "map" | "list";
  choices: string[];
  is_file: boolean;
  /** One name, or a list of them. */
  takes_names: boolean;
  /** Of a map, or of each item of a list. */
  keys: Declaration[];
}

export type Kind = "chip" | "workload" | "study";

export interface Shipped {
  name: string;
  description: string;
  core_kind?: string;
}

export interface Catalogue extends Record<Kind, Declaration[]> {
  folder: string;
  shipped: Record<Kind, Shipped[]>;
  core_kinds: Record<string, Declaration[]>;
  workload_types: Record<string, Declaration[]>;
  neuron_models: Record<string, Declaration[]>;
  learning_rules: Record<string, Declaration[]>;
}

/** What an error has kept from being made is missing. */
export interface PreviewPart {
  error?: string;
  warnings?: string[];
  /** With all that it extends. */
  written?: WrittenMap;
  type?: string;
  layers?: Layer[];
  matrix?: Matrix | null;
  floor?: Floor;
  area_m2?: number;
  violations?: string[];
  passes?: number;
}

export interface Preview {
  chip: PreviewPart;
  workload: PreviewPart;
  mapping?: PreviewPart;
}

export interface YamlFile {
  name: string;
  text: string;
}

export interface JobRequest {
  command: "run" | "sweep" | "search";
  title: string;
  /** The chip, the workload and any study. */
  files: YamlFile[];
  timing: string;
  seed: string;
  budget?: string;
}

export interface Job {
  id: number;
  title: string;
  files: string[];
  timing: string;
  seed: string;
  arguments: string[];
  started_unix_s: number;
  state: "running" | "done" | "failed" | "cancelled" | "interrupted";
  message: string;
  energy_j?: number | null;
  energy_is_relative?: boolean;
  latency_s?: number | null;
  feasible?: boolean | null;
}

export interface FetchedRaster extends Raster {
  input_sha256: Record<string, string>;
}

export interface Opening {
  kind: "opening";
  layers: Layer[];
  floor: Floor | null;
}

export interface LiveWindow {
  first_step: number;
  raster: Raster;
  board: Board | null;
  selections: Selection[];
}

export interface Frame {
  kind: "frame";
  samples_finished: number;
  sample_count: number;
  steps_finished: number;
  chip: { timeline: Timeline; faults: Fault[]; times: SampleTimes } | null;
  window: LiveWindow | null;
  samples: Record<string, number[]>;
}

export type Line = Opening | Frame | ({ kind: "sweep" } & Sweep);

export interface News {
  job: Job;
  results: string[];
  /** How many lines the job has printed, of which `lines` has the first and the last. */
  seen: number;
  lines: Line[];
}
