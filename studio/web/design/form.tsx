// Forms, made from the settings' declarations.

import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import type { Declaration, Written } from "../data";
import { Field } from "./field";
import type { Settings } from "./settings";
import { isWrittenMap, type Path, toField } from "./yaml_text";

/** What a form knows beyond the declarations. */
export interface FormHints {
  /** The keys of a map that depend on its neighbours, as a model's parameters do. */
  keysOf?(path: Path): Declaration[] | undefined;
  suggestionsFor?(path: Path, declared: Declaration): string[] | undefined;
  /** For a key that does more than take its value. */
  actionFor?(path: Path): ((value: string | undefined) => void) | undefined;
  newItem?(list: Path): Written | undefined;
  /** The groups that are open at first. */
  opened?: string[];
}

interface FormProps {
  keys: Declaration[];
  at: Path;
  settings: Settings;
  hints: FormHints;
  /** Only settings with this in their key or help are shown. */
  filter: string;
}

function matches(declared: Declaration, at: Path, props: FormProps): boolean {
  const path = [...at, ...declared.key.split(".")];
  const keys = props.hints.keysOf?.(path) ?? declared.keys;
  return (
    `${path.join(".")} ${declared.help}`.toLowerCase().includes(props.filter) ||
    keys.some((inner) => matches(inner, path, props))
  );
}

interface GroupProps {
  title: ComponentChildren;
  isOpenAtFirst: boolean;
  mustBeOpen: boolean;
  children: ComponentChildren;
}

/** Once a mistake or a search has opened it, it stays open, so that no field vanishes under the cursor. */
function Group({ title, isOpenAtFirst, mustBeOpen, children }: GroupProps): JSX.Element {
  const [isOpen, setOpen] = useState(isOpenAtFirst);
  return (
    <details open={isOpen || mustBeOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{title}</summary>
      {(isOpen || mustBeOpen) && children}
    </details>
  );
}

function summaryOf(item: Written): string {
  if (isWrittenMap(item) && item.from && item.to) {
    return `${toField(item.from)} → ${toField(item.to)}`;
  }
  return isWrittenMap(item) && item.name ? toField(item.name) : toField(item).replace(/^{|}$/g, "");
}

function MistakeAt({ settings, path }: { settings: Settings; path: Path }): JSX.Element | null {
  const isHere = settings.hasMistakeUnder(path) && settings.mistake?.path.length === path.length;
  return isHere ? <p class="complaint">{settings.mistake?.text}</p> : null;
}

function Items(props: FormProps & { help: string }): JSX.Element {
  const { at, settings, hints } = props;
  const [added, setAdded] = useState(-1);
  const items = settings.list(at);
  const add = () => {
    setAdded(items.length);
    settings.append(at, hints.newItem?.(at) ?? {});
  };
  return (
    <>
      <p class="note">{props.help}</p>
      {items.map((item, index) => (
        <div class="item" key={index}>
          <Group
            title={`${index}: ${summaryOf(item)}`}
            isOpenAtFirst={index === added}
            mustBeOpen={settings.hasMistakeUnder([...at, index])}
          >
            <MistakeAt settings={settings} path={[...at, index]} />
            <Form {...props} at={[...at, index]} />
          </Group>
          <button
            type="button"
            aria-label={`Remove item ${index} of ${at.join(".")}`}
            onClick={() => settings.set([...at, index], undefined)}
          >
            ✕
          </button>
        </div>
      ))}
      <button type="button" onClick={add}>
        Add to {at.at(-1)}
      </button>
    </>
  );
}

/** A setting, or all those whose dotted keys start with the same name. */
function Entry({
  name,
  members,
  ...props
}: FormProps & { name: string; members: Declaration[] }): JSX.Element {
  const { settings, hints, filter } = props;
  const path = [...props.at, name];
  const own = members.find(({ key }) => key === name);
  const below = members.map((member) => ({ ...member, key: member.key.slice(name.length + 1) }));
  const keys = hints.keysOf?.(path) ?? own?.keys ?? below;
  if (own && !keys.length) {
    const item = path.findLastIndex((step) => typeof step === "number");
    const label = path.slice(item + 1).join(".");
    const [suggestions, onValue] = [hints.suggestionsFor?.(path, own), hints.actionFor?.(path)];
    return <Field {...{ declared: own, label, path, settings, suggestions, onValue }} />;
  }
  const isList = own?.form === "list";
  const count = isList ? ` (${settings.list(path).length})` : "";
  return (
    <Group
      title={`${name}${count}`}
      isOpenAtFirst={hints.opened?.includes(path.join(".")) ?? false}
      mustBeOpen={filter !== "" || settings.hasMistakeUnder(path)}
    >
      <MistakeAt settings={settings} path={path} />
      {isList ? (
        <Items {...props} keys={keys} at={path} help={own.help} filter="" />
      ) : (
        <Form {...props} keys={keys} at={path} />
      )}
    </Group>
  );
}

export function Form(props: FormProps): JSX.Element {
  const groups = new Map<string, Declaration[]>();
  for (const declared of props.keys.filter((each) => matches(each, props.at, props))) {
    const [name] = declared.key.split(".");
    groups.set(name, [...(groups.get(name) ?? []), declared]);
  }
  return (
    <>
      {[...groups].map(([name, members]) => (
        <Entry {...props} key={name} name={name} members={members} />
      ))}
    </>
  );
}
