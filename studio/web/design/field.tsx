// One setting, with its help and any mistake beside it.

import type { JSX } from "preact";
import { useId, useState } from "preact/hooks";
import type { Declaration } from "../data";
import type { Settings } from "./settings";
import { fromField, listFromField, type Path, toField } from "./yaml_text";

interface TextProps {
  value: string;
  onText: (text: string) => void;
  attributes: Record<string, unknown>;
}

/** While it has the focus it keeps what was typed, however that reads back from the YAML. */
export function TextInput({ value, onText, attributes }: TextProps): JSX.Element {
  const [typed, setTyped] = useState<string>();
  const take = (text: string) => {
    setTyped(text);
    onText(text);
  };
  return (
    <input
      {...attributes}
      autocomplete="off"
      spellcheck={false}
      value={typed ?? value}
      onInput={(event) => take(event.currentTarget.value)}
      onBlur={() => setTyped(undefined)}
    />
  );
}

export function Suggestions({ id, values }: { id: string; values: string[] }): JSX.Element {
  return (
    <datalist id={id}>
      {values.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

interface FieldProps {
  declared: Declaration;
  label: string;
  path: Path;
  settings: Settings;
  suggestions?: string[];
  onValue?: (value: string | undefined) => void;
}

export function Field({
  declared,
  label,
  path,
  settings,
  suggestions,
  onValue,
}: FieldProps): JSX.Element {
  const id = useId();
  const own = toField(settings.own(path));
  const otherwise = toField(settings.inherited(path)) || declared.fallback;
  const mistake = settings.hasMistakeUnder(path) ? settings.mistake : undefined;
  const choices = declared.form === "flag" ? ["true", "false"] : declared.choices;
  const read = (text: string) =>
    declared.takes_names && text.includes(",") ? listFromField(text) : fromField(text);
  const set = (text: string) =>
    onValue ? onValue(text || undefined) : settings.set(path, read(text));
  const common = {
    id,
    name: path.join("."),
    "aria-describedby": `${id}-help`,
    "aria-invalid": !!mistake,
  };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {choices.length ? (
        <select {...common} value={own} onChange={(event) => set(event.currentTarget.value)}>
          <option value="">{own || !otherwise ? "(unset)" : `(${otherwise})`}</option>
          {[...new Set([...choices, own])].filter(Boolean).map((choice) => (
            <option key={choice}>{choice}</option>
          ))}
        </select>
      ) : (
        <TextInput
          value={own}
          onText={set}
          attributes={{ ...common, placeholder: otherwise, list: `${id}-list` }}
        />
      )}
      {suggestions && <Suggestions id={`${id}-list`} values={suggestions} />}
      <small id={`${id}-help`}>
        {mistake && <span class="complaint">{mistake.text}</span>}
        {declared.help}
        {declared.accepts && !choices.length && ` [${declared.accepts}]`}
      </small>
    </div>
  );
}
