// The form, the YAML and the preview, side by side.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Catalogue, Kind } from "../data";
import { Command, Tabs } from "../widgets";
import { SaveAs, StartFrom } from "./draft_files";
import { type Design, type Draft, fileNames, withText } from "./drafts";
import { Editor } from "./editor";
import { Form } from "./form";
import { chipForm, workloadForm } from "./forms";
import { locateMistake } from "./mistakes";
import { PreviewPanel } from "./preview_panel";
import { Settings } from "./settings";
import type { PreviewState } from "./use_preview";

export interface DesignProps {
  catalogue: Catalogue;
  design: Design;
  files: string[];
  onDraft: (kind: Kind, draft: Draft) => void;
}

const parts = { Chip: "chip", Workload: "workload" } as const;
type Part = "chip" | "workload";

export function DesignView(props: DesignProps & { state: PreviewState }): JSX.Element {
  const { catalogue, design, files, onDraft, state } = props;
  const { preview } = state;
  const [tab, setTab] = useState<keyof typeof parts>("Chip");
  const [filter, setFilter] = useState("");
  const names = fileNames(design);
  const edit = (kind: Part) => (text: string) => onDraft(kind, withText(design[kind], text));
  const settingsOf = (kind: Part) => {
    const error = preview[kind].error ?? preview.mapping?.error;
    const mistake = error ? locateMistake(error, kind, names[kind], design[kind].text) : undefined;
    return new Settings(design[kind].text, preview[kind].written, mistake, edit(kind));
  };
  const settings = { chip: settingsOf("chip"), workload: settingsOf("workload") };
  const kind = parts[tab];
  const form =
    kind === "chip"
      ? chipForm(catalogue, settings.chip, files)
      : workloadForm(catalogue, settings.workload, preview.workload.type, files);
  const pathOf = (part: Part) => design[part].path ?? names[part];
  const unsaved = Object.values(parts).filter(
    (part) => design[part].isUnsaved || !design[part].path,
  );
  const toSave = unsaved.length ? `Save the ${unsaved.join(" and the ")} first. ` : "";
  const asArgument = (part: Part) => pathOf(part).replace(/^-/, "./-");
  return (
    <div class="design">
      <section class="column" id="form">
        <Tabs
          label="Part of the design"
          names={["Chip", "Workload"]}
          current={tab}
          onChoice={setTab}
        />
        <StartFrom
          key={kind}
          {...{ kind, catalogue, files }}
          draft={design[kind]}
          onDraft={(draft) => onDraft(kind, draft)}
        />
        <input
          type="search"
          aria-label="Find a setting"
          placeholder="Find a setting"
          onInput={(event) => setFilter(event.currentTarget.value.trim().toLowerCase())}
        />
        {!settings[kind].isReadable && (
          <p class="complaint">The form waits until the YAML is mended.</p>
        )}
        <fieldset key={`${kind} form`} disabled={!settings[kind].isReadable}>
          <Form {...form} at={[]} settings={settings[kind]} filter={filter} />
        </fieldset>
      </section>
      <section class="column" id="yaml">
        {Object.entries(parts).map(([title, part]) => (
          <div key={part}>
            <h2>{title}</h2>
            <Editor
              label={`YAML of the ${part}`}
              draft={design[part]}
              mistake={settings[part].mistake}
              onText={edit(part)}
            />
            <SaveAs
              kind={part}
              draft={design[part]}
              path={pathOf(part)}
              onSaved={(draft) => onDraft(part, draft)}
            />
          </div>
        ))}
        <h2>Command</h2>
        <p class="note">
          {toSave}This runs the files in {catalogue.folder}.
        </p>
        <Command
          words={[
            "run",
            asArgument("chip"),
            asArgument("workload"),
            "--timing",
            design.timing,
            "--seed",
            design.seed,
          ]}
        />
      </section>
      <PreviewPanel
        catalogue={catalogue}
        state={state}
        chipSettings={settings.chip}
        leadsWithMatrix={kind === "workload"}
      />
    </div>
  );
}
