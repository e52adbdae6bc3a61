// Which keys the chip's and the workload's forms have, and what they suggest.

import type { Catalogue, Declaration, Written } from "../data";
import type { FormHints } from "./form";
import type { Settings } from "./settings";
import { type Path, toField, valueAt } from "./yaml_text";

export interface FormPlan {
  keys: Declaration[];
  hints: FormHints;
}

const selector = (key: string, help: string, choices: string[]): Declaration => ({
  key,
  help,
  choices,
  form: "choice",
  fallback: "",
  accepts: "",
  is_file: false,
  takes_names: false,
  keys: [],
});

/** Those whose names are in `first` come first, in that order. */
function ordered(keys: Declaration[], first: string[]): Declaration[] {
  const rank = ({ key }: Declaration) => first.indexOf(key.split(".")[0]) + 1 || first.length + 1;
  return [...keys].sort((a, b) => rank(a) - rank(b));
}

export function chipForm(catalogue: Catalogue, settings: Settings, files: string[]): FormPlan {
  const coreKeys = (path: Path) => {
    const extended = catalogue.shipped.chip.find(
      ({ name }) => name === settings.own([...path, "extends"]),
    );
    const kind =
      settings.own([...path, "kind"]) ?? extended?.core_kind ?? settings.value(["core", "kind"]);
    const chips = catalogue.shipped.chip.map(({ name }) => name);
    return [
      selector("extends", "Start from the core of this chip, with its costs", chips),
      selector("kind", "Or from the defaults of this kind", Object.keys(catalogue.core_kinds)),
      ...(catalogue.core_kinds[toField(kind)] ?? []),
    ];
  };
  // The other keys belonged to the core before.
  const startAfresh = (path: Path) => (value: string | undefined) =>
    value
      ? settings.set(path.slice(0, -1), { [String(path.at(-1))]: value })
      : settings.set(path, undefined);
  return {
    keys: ordered(catalogue.chip, ["clock", "mesh", "core", "regions", "faults", "noc", "mapping"]),
    hints: {
      opened: ["mesh", "core"],
      keysOf: (path) => (path.at(-1) === "core" ? coreKeys(path) : undefined),
      actionFor: (path) =>
        /core\.(extends|kind)$/.test(path.join(".")) ? startAfresh(path) : undefined,
      suggestionsFor: (_, { is_file }) => (is_file ? files : undefined),
    },
  };
}

function newItemOf(list: string, populations: string[]): Written | undefined {
  let number = populations.length;
  while (populations.includes(`layer${number}`)) {
    number++;
  }
  const [from, to] = [populations.at(-2) ?? populations[0] ?? "", populations.at(-1) ?? ""];
  const items: Record<string, Written> = {
    populations: { name: `layer${number}`, size: "100", model: "lif" },
    projections: { from, to, kind: "random", probability: "0.1", weights: "4" },
    clusters: { width: "10", density: "50", overlap: "0" },
  };
  return items[list];
}

function plasticityKeys(catalogue: Catalogue, rule: string): Declaration[] {
  return [
    { ...selector("rule", "A shipped learning rule, or a file with your own", []), form: "scalar" },
    ...(catalogue.learning_rules[rule] ?? []),
    {
      ...selector("steps", "The first and the last step of learning, as in [0, 999]", []),
      form: "any",
    },
    { ...selector("save", "Whether the learnt weights are written", []), form: "flag" },
  ];
}

export function workloadForm(
  catalogue: Catalogue,
  settings: Settings,
  type: string | undefined,
  files: string[],
): FormPlan {
  const populations = settings
    .list(["populations"])
    .map((item) => toField(valueAt(item, ["name"])));
  const suggestions: Record<string, string[]> = {
    model: Object.keys(catalogue.neuron_models),
    from: populations,
    to: populations,
    output: populations,
    reward: populations,
    punishment: populations,
  };
  const modelOf = (path: Path) => toField(settings.own([...path.slice(0, -1), "model"]));
  const isPlasticity = (key: unknown) => key === "plasticity" || key === "homeostasis";
  const keysOf = (path: Path) => {
    if (isPlasticity(path.at(-1))) {
      return plasticityKeys(catalogue, toField(settings.value([...path, "rule"])));
    }
    return path.at(-1) === "parameters" ? catalogue.neuron_models[modelOf(path)] : undefined;
  };
  const isRule = (path: Path) => isPlasticity(path.at(-2)) && path.at(-1) === "rule";
  // The other keys belonged to the rule before.
  const changeRule = (path: Path) => (rule: string | undefined) =>
    settings.set(path.slice(0, -1), rule ? { rule } : undefined);
  const suggestionsFor = (path: Path, { is_file }: Declaration) => {
    if (isRule(path)) {
      return Object.keys(catalogue.learning_rules);
    }
    return suggestions[path.at(-1) ?? ""] ?? (is_file ? files : undefined);
  };
  return {
    keys: [...(catalogue.workload_types[type ?? ""] ?? []), ...catalogue.workload],
    hints: {
      opened: ["populations", "projections", "clusters"],
      keysOf,
      suggestionsFor,
      actionFor: (path) => (isRule(path) ? changeRule(path) : undefined),
      newItem: (list) => newItemOf(list.join("."), populations),
    },
  };
}
