// A sweep or a search: its axes, its other settings and its YAML.

import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Catalogue, Declaration, Preview } from "../data";
import { isConflict, server, withoutErrorLabel } from "../server";
import { Failure } from "../widgets";
import type { DesignProps } from "./design_view";
import { SaveAs, StartFrom } from "./draft_files";
import {
  type Design,
  designFiles,
  fileNames,
  givenByDesign,
  isOfDesign,
  studyFile,
} from "./drafts";
import { Editor } from "./editor";
import { Suggestions, TextInput } from "./field";
import { Form } from "./form";
import { withoutScratchFolder } from "./mistakes";
import { Settings } from "./settings";
import { isWrittenMap, listFromField, toField, valueAt } from "./yaml_text";

function keysUnder(prefix: string, keys: Declaration[] = []): [string, Declaration][] {
  return keys
    .filter(({ form }) => form !== "list" && form !== "map")
    .map((declared) => [prefix + declared.key, declared]);
}

function keysToVary(catalogue: Catalogue, { chip, workload }: Preview): Map<string, Declaration> {
  const kind = toField(valueAt(chip.written, ["core", "kind"]));
  return new Map([
    ...keysUnder("chip.core.", catalogue.core_kinds[kind]),
    ...keysUnder("chip.", catalogue.chip),
    ...keysUnder("workload.", catalogue.workload_types[workload.type ?? ""]),
  ]);
}

function Axes({
  settings,
  keys,
}: {
  settings: Settings;
  keys: Map<string, Declaration>;
}): JSX.Element {
  const [added, setAdded] = useState("");
  const axes = settings.own(["axes"]);
  const add = (event: Event) => {
    event.preventDefault();
    const { choices = [], fallback = "" } = keys.get(added) ?? {};
    settings.set(["axes", added], choices.length ? choices : [fallback].filter(Boolean));
    setAdded("");
  };
  return (
    <>
      {Object.entries(isWrittenMap(axes) ? axes : {}).map(([key, values]) => (
        <div class="item" key={key}>
          <div class="field">
            <label for={`axis-${key}`}>{key}</label>
            <TextInput
              value={toField(values).replace(/^\[(.*)\]$/, "$1")}
              onText={(text) => settings.set(["axes", key], listFromField(text))}
              attributes={{ id: `axis-${key}` }}
            />
            <small>{keys.has(key) && `${keys.get(key)?.help} [${keys.get(key)?.accepts}]`}</small>
          </div>
          <button
            type="button"
            aria-label={`Remove ${key}`}
            onClick={() => settings.set(["axes", key], undefined)}
          >
            ✕
          </button>
        </div>
      ))}
      <form class="save" onSubmit={add}>
        <input
          aria-label="Setting to vary"
          placeholder="chip.core.npes"
          list="axis-keys"
          required
          value={added}
          onInput={(event) => setAdded(event.currentTarget.value.trim())}
        />
        <Suggestions id="axis-keys" values={[...keys.keys()]} />
        <button type="submit">Add an axis</button>
      </form>
      <p class="note">
        Part values with commas, or write a range like {"{from: 1, to: 32, factor: 2}"}.
      </p>
    </>
  );
}

/** Why a sweep would not start. It is asked once the typing pauses. */
function useComplaint(design: Design): string {
  const [complaint, setComplaint] = useState("");
  useEffect(() => {
    let isCurrent = true;
    const check = async () => server.checkStudy([...designFiles(design), studyFile(design)]);
    const show = (text: string) => isCurrent && setComplaint(text);
    const tell = (error: Error) =>
      show(isConflict(error) ? "" : withoutErrorLabel(withoutScratchFolder(error.message)));
    const timer = setTimeout(() => check().then(() => show(""), tell), 400);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [design]);
  return complaint;
}

interface StudyProps extends DesignProps {
  preview: Preview;
  onBudget: (budget: string) => void;
  onStart: (command: "sweep" | "search") => void;
}

export function StudyView({
  catalogue,
  design,
  files,
  onDraft,
  preview,
  onBudget,
  onStart,
}: StudyProps): JSX.Element {
  const { study, budget } = design;
  const complaint = useComplaint(design);
  const edit = (text: string) => onDraft("study", { ...study, text, isAtRisk: true });
  const settings = new Settings(study.text, givenByDesign(design), undefined, edit);
  const keys = catalogue.study.filter(({ key }) => key !== "axes");
  return (
    <div class="study">
      <section class="column">
        <StartFrom
          kind="study"
          draft={study}
          {...{ catalogue, files }}
          onDraft={(draft) => onDraft("study", draft)}
        />
        <fieldset disabled={!settings.isReadable}>
          <h2>Axes</h2>
          <Axes settings={settings} keys={keysToVary(catalogue, preview)} />
          <h2>Other settings</h2>
          <Form keys={keys} at={[]} settings={settings} hints={{}} filter="" />
        </fieldset>
      </section>
      <section class="column">
        <h2>Study</h2>
        <Editor label="YAML of the study" draft={study} onText={edit} />
        <SaveAs
          kind="study"
          draft={study}
          path={study.path ?? fileNames(design).study}
          onSaved={(draft) => onDraft("study", draft)}
        />
        <p class="note">
          {isOfDesign(study)
            ? `Unless it names others, it varies ${design.workload.name} on ${design.chip.name}, as they stand under Design, with the timing and the seed at the top.`
            : "It names its own chip and workload."}
        </p>
        {complaint && <Failure text={complaint} />}
        <div class="controls">
          <button type="button" class="primary" onClick={() => onStart("sweep")}>
            Sweep all points
          </button>
          <button
            type="button"
            class="primary"
            disabled={!/^[1-9]\d*$/.test(budget)}
            onClick={() => onStart("search")}
          >
            Search for the front
          </button>
          <label>
            within{" "}
            <input
              type="number"
              min={1}
              aria-label="Budget"
              value={budget}
              onInput={(event) => onBudget(event.currentTarget.value)}
            />{" "}
            points
          </label>
        </div>
      </section>
    </div>
  );
}
