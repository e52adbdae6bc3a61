// Where a draft comes from, and where it is saved.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Catalogue, Kind } from "../data";
import { isConflict, server } from "../server";
import {
  type Draft,
  extending,
  mayReplace,
  namingModel,
  opened,
  stemOf,
  templates,
  textForSaving,
} from "./drafts";

const isYaml = (path: string) => /\.ya?ml$/i.test(path);
const isModel = (path: string) => /\.(onnx|nir|net|h5|doryta\.bin)$/i.test(path);

interface StartProps {
  kind: Kind;
  draft: Draft;
  catalogue: Catalogue;
  files: string[];
  onDraft: (draft: Draft) => void;
}

export function StartFrom({ kind, draft, catalogue, files, onDraft }: StartProps): JSX.Element {
  const [chosen, setChosen] = useState("");
  const [complaint, setComplaint] = useState("");
  const shipped = catalogue.shipped[kind];
  const groups: [string, string[], (name: string) => Draft | Promise<Draft>][] = [
    ["New", Object.keys(templates[kind]), (name) => templates[kind][name]],
    ["Shipped", shipped.map(({ name }) => name), extending],
    ["Your files", files.filter(isYaml), async (path) => opened(path, await server.read(path))],
    ["Your trained networks", kind === "workload" ? files.filter(isModel) : [], namingModel],
  ];
  const open = async (menu: HTMLSelectElement) => {
    const { value } = menu;
    if (!mayReplace({ [kind]: draft })) {
      menu.value = chosen;
      return;
    }
    const [, , load] = groups[Number.parseInt(value, 10)];
    setChosen(value);
    setComplaint("");
    try {
      const loaded = await load(value.slice(value.indexOf(":") + 1));
      onDraft({ ...loaded, startedAt: Date.now() });
    } catch (error) {
      setComplaint((error as Error).message);
    }
  };
  const about = shipped.find(({ name }) => chosen === `1:${name}`)?.description;
  return (
    <div class="start">
      <label>
        Start the {kind} from{" "}
        <select value={chosen} onChange={(event) => open(event.currentTarget)}>
          <option value="" disabled>
            Choose…
          </option>
          {groups.map(
            ([label, names], group) =>
              names.length > 0 && (
                <optgroup key={label} label={label}>
                  {names.map((name) => (
                    <option key={name} value={`${group}:${name}`}>
                      {name}
                    </option>
                  ))}
                </optgroup>
              ),
          )}
        </select>
      </label>
      <output class={complaint ? "complaint" : "note"}>{complaint || about}</output>
    </div>
  );
}

async function questionBeforeReplacing(target: string, { path, stored }: Draft): Promise<string> {
  const hasChanged = target === path && (await server.read(target).catch(() => stored)) !== stored;
  const warning = hasChanged
    ? " Something else has changed it meanwhile, and that would be lost."
    : "";
  return `Replace ${target}?${warning}`;
}

interface SaveProps {
  kind: Kind;
  draft: Draft;
  path: string;
  onSaved: (draft: Draft) => void;
}

export function SaveAs({ kind, draft, path, onSaved }: SaveProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const [outcome, setOutcome] = useState({ text: "", isFailure: false, of: "" });
  const target = typed ?? path;
  useEffect(() => setTyped(undefined), [path]);
  const save = async (overwrite: boolean): Promise<void> => {
    try {
      const stored = textForSaving(draft, target);
      await server.save(target, stored, overwrite);
      onSaved({
        ...draft,
        name: stemOf(target),
        path: target,
        stored,
        isUnsaved: false,
        isAtRisk: false,
      });
      setTyped(undefined);
      setOutcome({ text: `Saved as ${target}.`, isFailure: false, of: draft.text });
    } catch (error) {
      if (!isConflict(error)) {
        setOutcome({ text: (error as Error).message, isFailure: true, of: draft.text });
      } else if (confirm(await questionBeforeReplacing(target, draft))) {
        await save(true);
      }
    }
  };
  const submit = (event: Event) => {
    event.preventDefault();
    save(false);
  };
  return (
    <form class="save" onSubmit={submit}>
      <input
        aria-label={`File of the ${kind}`}
        value={target}
        onInput={(event) => setTyped(event.currentTarget.value)}
      />
      <button type="submit" aria-label={`Save the ${kind}`}>
        Save
      </button>
      <output class={outcome.isFailure ? "complaint" : "note"}>
        {outcome.of === draft.text && outcome.text}
      </output>
    </form>
  );
}
