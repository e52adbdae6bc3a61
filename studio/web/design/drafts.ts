// The three texts that are being edited, and the files that they become.

import type { Job, Kind, WrittenMap, YamlFile } from "../data";
import { readYaml, valueAt, withValue } from "./yaml_text";

export interface Draft {
  /** Without .yaml. */
  name: string;
  text: string;
  /** What its paths are relative to, from the studio's folder. */
  folder: string;
  /** The file that it was opened from or saved as. */
  path?: string;
  /** That file's text then. */
  stored?: string;
  /** Whether it differs from that file. */
  isUnsaved?: boolean;
  /** Whether it has changes that neither a file nor a run holds. */
  isAtRisk?: boolean;
  /** When it replaced another draft, which is as far back as its edits can be undone. */
  startedAt?: number;
}

export interface Design extends Record<Kind, Draft> {
  timing: string;
  seed: string;
  /** Of a search. */
  budget: string;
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
  chip.mesh.height: [2, 4, 8]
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
  budget: "30",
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

function wayBetween(start: string, end: string): string {
  const [from, to] = [stepsOf(start), stepsOf(end)];
  while (from.length && from[0] === to[0]) {
    from.shift();
    to.shift();
  }
  return [...from.map(() => ".."), ...to].join("/");
}

function folderOfPaths({ folder, text }: Draft): string {
  const own = valueAt(readYaml(text), ["folder"]);
  return typeof own === "string" ? `${folder}/${own}` : folder;
}

/** The draft's text for a file in `target`, with a `folder` that keeps its paths right. */
export function textIn(draft: Draft, target: string): string {
  const root = readYaml(draft.text);
  const own = valueAt(root, ["folder"]);
  if (!root || typeof root !== "object" || Array.isArray(root) || String(own).startsWith("/")) {
    return draft.text;
  }
  const way = wayBetween(target, folderOfPaths(draft));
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
  const draft = { name: stemOf(path), text, folder: parentOf(path), startedAt: Date.now() };
  return path.startsWith("spikeloom-runs/")
    ? { ...draft, text: textIn(draft, ""), folder: "" }
    : { ...draft, path, stored: text };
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

// All jobs' and previews' folders lie this deep. In a path, the server puts the true one for it.
const jobFolder = "spikeloom-runs/job";

export function designFiles(design: Design): YamlFile[] {
  const names = fileNames(design);
  return (["chip", "workload"] as const).map((kind) => ({
    name: names[kind],
    text: textIn(design[kind], jobFolder),
  }));
}

/** Whether the design gives the study its chip or its workload, since it does not name both. */
export function isOfDesign(study: Draft): boolean {
  const names = (key: string) => valueAt(readYaml(study.text), [key]) !== undefined;
  return !names("extends") && !(names("chip") && names("workload"));
}

/** What a study of the design has where it says nothing. */
export function givenByDesign(design: Design): WrittenMap {
  const { chip, workload } = fileNames(design);
  return isOfDesign(design.study)
    ? { chip, workload, timing: design.timing, seeds: [design.seed] }
    : {};
}

export function studyFile(design: Design): YamlFile {
  let { text } = design.study;
  for (const [key, value] of Object.entries(givenByDesign(design))) {
    if (valueAt(readYaml(text), [key]) === undefined) {
      const isFile = key === "chip" || key === "workload";
      const path = () => wayBetween(folderOfPaths(design.study), `${jobFolder}/${value}`);
      text = withValue(text, [key], isFile ? path() : value);
    }
  }
  return { name: fileNames(design).study, text: textIn({ ...design.study, text }, jobFolder) };
}

/** What a study runs, for its title. */
export function subjectOf({ chip, workload, study }: Design): string {
  const named = (key: string, otherwise: Draft) => {
    const own = valueAt(readYaml(study.text), [key]) ?? otherwise.name;
    return [own]
      .flat()
      .map((name) => stemOf(String(name)))
      .join(", ");
  };
  return isOfDesign(study)
    ? `${named("workload", workload)} on ${named("chip", chip)}`
    : study.name;
}

export const textForSaving = (draft: Draft, path: string): string => textIn(draft, parentOf(path));

/** The reverse of `studyFile`: it takes out what the job's design has given. */
export function openedStudy(path: string, text: string, job: Job): Draft {
  const study = opened(path, text);
  const own = (key: string) => String(valueAt(readYaml(text), [key]));
  const given = ["chip", "workload"].filter((key, i) =>
    own(key).endsWith(`${parentOf(path)}/${job.files[i]}`),
  );
  if (given.length) {
    if (own("timing") === job.timing) {
      given.push("timing");
    }
    if (own("seeds") === job.seed) {
      given.push("seeds");
    }
  }
  return {
    ...study,
    text: given.reduce((rest, key) => withValue(rest, [key], undefined), study.text),
  };
}

/** A draft that is no file yet goes by the name of what it extends. */
export function withText(draft: Draft, text: string): Draft {
  const parent = valueAt(readYaml(text), ["extends"]);
  const isShipped = typeof parent === "string" && /^[\w-]+$/.test(parent);
  const name = isShipped && !draft.path ? parent : draft.name;
  return { ...draft, text, name, isUnsaved: true, isAtRisk: true };
}

/** Asks the user, if replacing these drafts would lose any work. */
export function mayReplace(drafts: Partial<Record<Kind, Draft>>): boolean {
  const atRisk = Object.entries(drafts).filter(([, draft]) => draft.isAtRisk);
  const kinds = atRisk.map(([kind]) => `the ${kind}`).join(" and ");
  return !kinds || confirm(`Your changes to ${kinds} are neither saved nor run. Replace them?`);
}
