// One draft's settings as a form sees them: its own values over those that it inherits.

import type { Written, WrittenMap } from "../data";
import type { Mistake } from "./mistakes";
import { type Path, readYaml, valueAt, withValue } from "./yaml_text";

export const startsWith = (path: Path, start: Path): boolean =>
  start.every((step, i) => String(step) === String(path[i]));

export class Settings {
  private readonly root: Written | undefined;

  constructor(
    private text: string,
    private readonly written: WrittenMap | undefined,
    readonly mistake: Mistake | undefined,
    private readonly onChange: (text: string) => void,
  ) {
    this.root = readYaml(text);
  }

  get isReadable(): boolean {
    return this.root === null || (typeof this.root === "object" && !Array.isArray(this.root));
  }

  /** A list is inherited or replaced whole, so the values in it always count as its own. */
  own(path: Path): Written | undefined {
    const item = path.findIndex((step) => typeof step === "number");
    return item < 0
      ? valueAt(this.root, path)
      : valueAt(this.list(path.slice(0, item)), path.slice(item));
  }

  inherited(path: Path): Written | undefined {
    return path.some((step) => typeof step === "number") ? undefined : valueAt(this.written, path);
  }

  value(path: Path): Written | undefined {
    return this.own(path) ?? this.inherited(path);
  }

  list(path: Path): Written[] {
    return [this.own(path), this.inherited(path)].find(Array.isArray) ?? [];
  }

  /** Undefined removes the key, or the item. */
  set(path: Path, value: Written | undefined): void {
    const item = path.findIndex((step) => typeof step === "number");
    const list = path.slice(0, item);
    if (item >= 0 && !Array.isArray(valueAt(readYaml(this.text), list))) {
      this.text = withValue(this.text, list, this.list(list));
    }
    this.text = withValue(this.text, path, value);
    this.onChange(this.text);
  }

  append(path: Path, item: Written): void {
    const items = this.list(path);
    items.length ? this.set([...path, items.length], item) : this.set(path, [item]);
  }

  hasMistakeUnder(path: Path): boolean {
    return this.mistake !== undefined && startsWith(this.mistake.path, path);
  }
}
