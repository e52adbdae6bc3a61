// The three texts that are being edited, and the files that they become.

import type { Kind, YamlFile } from "../data";
import { readYaml, valueAt, withValue } from "./yaml_text";

export interface Draft {
  /** Without .yaml. */
  name: string;
  text: string;
  /** What its paths are relative to, from the studio's folder. */
  folder: string;
  /** The file that it was opened from or saved as. */
  path?: string;
}

export interface Design extends Record<Kind, Draft> {
  timing: string;
  seed: string;
}

export const extending = (name: string): Draft => ({
  name,
  text: `extends: ${name}\n`,
  folder: "",
});

export const templates: Record<Kind, Record<string, Draft>> = {
  chip: {},
  workload: {
    "Populations and projections": {
      name: "network",
      folder: "",
      text: `type: network
dt: 1 ms
steps: 500
populations:
  - {name: input, size: 100, stimulus: {kind: poisson, rate: 20 Hz}}
  - {name: hidden, size: 200, model: lif}
projections:
  - {from: input, to: hidden, kind: random, probability: 0.2, weights: 2.5}
`,
    },
    Clusters: {
      name: "clusters",
      folder: "",
      text: `type: growth-transform
neurons: 1000
iterations: 1000
clusters:
  - {width: 50, density: 50, overlap: 10}
  - {width: 50, density: 50, overlap: 0}
`,
    },
  },
  study: {
    "Vary this design": {
      name: "study",
      folder: "",
      text: `axes:
  chip.clock: [100 MHz, 200 MHz, 400 MHz]
  chip.mesh.width: [2, 4, 8]
`,
    },
  },
};

export const firstDesign: Design = {
  chip: extending("seneca"),
  workload: extending("life"),
  study: templates.study["Vary this design"],
  timing: "fast",
  seed: "1",
};

const parentOf = (path: string): string => path.replace(/\/?[^/]*$/, "");
export const stemOf = (path: string): string => path.replace(/^.*\/|\.[^.]*$/g, "");

function stepsOf(...paths: string[]): string[] {
  const steps: string[] = [];
  for (const step of paths.flatMap((path) => path.split("/"))) {
    if (step === ".." && steps.length && steps.at(-1) !== "..") {
      steps.pop();
    } else if (step && step !== ".") {
      steps.push(step);
    }
  }
  return steps;
}

/** The draft's text for a file in `target`, with a `folder` that keeps its paths right. */
export function textIn(draft: Draft, target: string): string {
  const root = readYaml(draft.text);
  const own = valueAt(root, ["folder"]);
  if (!root || typeof root !== "object" || Array.isArray(root) || String(own).startsWith("/")) {
    return draft.text;
  }
  const [from, to] = [stepsOf(target), stepsOf(draft.folder, typeof own === "string" ? own : "")];
  while (from.length && from[0] === to[0]) {
    from.shift();
    to.shift();
  }
  const way = [...from.map(() => ".."), ...to].join("/");
  if (own === undefined && !way) {
    return draft.text;
  }
  // Appending leaves every line where it is, so that messages point at the right one.
  const appended = `${draft.text.trimEnd()}\nfolder: ${JSON.stringify(way)}\n`;
  const isAppended = own === undefined && valueAt(readYaml(appended), ["folder"]) === way;
  return isAppended ? appended : withValue(draft.text, ["folder"], way || undefined);
}

/** The paths of a run's own file are made relative to the studio's folder again. */
export function opened(path: string, text: string): Draft {
  const draft = { name: stemOf(path), text, folder: parentOf(path) };
  return path.startsWith("spikeloom-runs/")
    ? { ...draft, text: textIn(draft, ""), folder: "" }
    : { ...draft, path };
}

export const namingModel = (path: string): Draft => ({
  name: stemOf(path),
  text: withValue("type: model\n", ["file"], path),
  folder: "",
});

/** Distinct, and plain enough for any shell. */
export function fileNames(design: Design): Record<Kind, string> {
  const taken = new Set<string>();
  const nameOf = (kind: Kind) => {
    const plain = design[kind].name.replace(/[^\w.-]|^[.-]/g, "_").slice(0, 80) || kind;
    const name = taken.has(plain) ? `${plain}-${kind}` : plain;
    taken.add(name);
    return `${name}.yaml`;
  };
  return { chip: nameOf("chip"), workload: nameOf("workload"), study: nameOf("study") };
}

// All jobs' and previews' folders lie this deep.
const jobFolder = "spikeloom-runs/job";

export function designFiles(design: Design): YamlFile[] {
  const names = fileNames(design);
  return (["chip", "workload"] as const).map((kind) => ({
    name: names[kind],
    text: textIn(design[kind], jobFolder),
  }));
}

export const isOfDesign = (study: Draft): boolean =>
  ["extends", "chip", "workload"].every(
    (key) => valueAt(readYaml(study.text), [key]) === undefined,
  );

/** A study that names no chip and no workload gets those of the design, which lie beside it. */
export function studyFile(design: Design): YamlFile {
  const names = fileNames(design);
  let { text } = design.study;
  if (!isOfDesign(design.study)) {
    return { name: names.study, text: textIn(design.study, jobFolder) };
  }
  const given = {
    chip: names.chip,
    workload: names.workload,
    timing: design.timing,
    seeds: [design.seed],
  };
  for (const [key, value] of Object.entries(given)) {
    text = valueAt(readYaml(text), [key]) === undefined ? withValue(text, [key], value) : text;
  }
  return { name: names.study, text };
}

export const textForSaving = (draft: Draft, path: string): string => textIn(draft, parentOf(path));

/** The reverse of `studyFile`, for a job whose first two files are `design`. */
export function openedStudy(path: string, text: string, design: string[]): Draft {
  if (valueAt(readYaml(text), ["chip"]) !== design[0]) {
    return opened(path, text);
  }
  const own = ["chip", "workload"].reduce((rest, key) => withValue(rest, [key], undefined), text);
  return { name: stemOf(path), text: own, folder: "" };
}

/** A draft that is no file yet goes by the name of what it extends. */
export function withText(draft: Draft, text: string): Draft {
  const parent = valueAt(readYaml(text), ["extends"]);
  const isShipped = typeof parent === "string" && /^[\w-]+$/.test(parent);
  return { ...draft, text, name: isShipped && !draft.path ? parent : draft.name };
}
