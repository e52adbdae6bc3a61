// Reads and changes the editor's YAML by key, and keeps its comments and its order.

import { type Document, isMap, isNode, isScalar, isSeq, parseDocument, visit } from "yaml";
import type { Written, WrittenMap } from "../data";

export type Path = (string | number)[];

// With this schema every scalar is text, as it is for the simulator, so `1e6` stays as it is.
const parse = (text: string): Document =>
  parseDocument(text, { schema: "failsafe", merge: true, logLevel: "silent" });

const print = (document: Document): string =>
  document.toString({ flowCollectionPadding: false, lineWidth: 0 });

export const isWrittenMap = (value: unknown): value is WrittenMap =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Undefined if the text is no YAML. */
export function readYaml(text: string): Written | undefined {
  const document = parse(text);
  try {
    return document.errors.length ? undefined : document.toJS();
  } catch {
    return undefined;
  }
}

/** The path as the text spells it, where several of its steps may be one dotted key. */
function spelling(value: Written | undefined, path: Path): Path {
  for (let steps = path.length; steps > 0 && value && typeof value === "object"; steps--) {
    const key = steps === 1 ? path[0] : path.slice(0, steps).join(".");
    if (Object.hasOwn(value, key)) {
      return [key, ...spelling((value as WrittenMap)[key], path.slice(steps))];
    }
  }
  return path;
}

export function valueAt(root: Written | undefined, path: Path): Written | undefined {
  let value = root;
  for (const key of spelling(root, path)) {
    const holds = value && typeof value === "object" && Object.hasOwn(value, key);
    value = holds ? (value as WrittenMap)[key] : undefined;
  }
  return value;
}

/** A list of maps has a line for each, and all else stands on one line. */
function toNode(document: Document, value: Written) {
  const node = document.createNode(value, { flow: true, aliasDuplicateObjects: false });
  if (isSeq(node) && node.items.some(isMap)) {
    node.flow = false;
    for (const item of node.items) {
      Object.assign(item, { flow: true });
    }
  }
  return node;
}

function remove(document: Document, path: Path): void {
  if (!document.hasIn(path)) {
    return;
  }
  document.deleteIn(path);
  const parent = document.getIn(path.slice(0, -1));
  if (isMap(parent) && !parent.items.length && typeof path.at(-2) === "string") {
    remove(document, path.slice(0, -1));
  }
}

/** Those such as `core.npes`, which would outlast a new `core`. */
function removeDottedKeysUnder(document: Document, path: Path): void {
  for (let steps = 0; steps < path.length; steps++) {
    const holder = document.getIn(path.slice(0, steps));
    const start = `${path.slice(steps).join(".")}.`;
    if (isMap(holder)) {
      holder.items = holder.items.filter(({ key }) => !String(key).startsWith(start));
    }
  }
}

/** Undefined removes the key. Throws if the text is no map of YAML. */
export function withValue(text: string, wanted: Path, value: Written | undefined): string {
  const root = readYaml(text);
  if (root !== null && !isWrittenMap(root)) {
    throw new Error("Mend the YAML first, and the form can change it again.");
  }
  const document = parse(text);
  const path = spelling(root, wanted);
  removeDottedKeysUnder(document, path);
  if (value === undefined) {
    remove(document, path);
    return print(document);
  }
  // A key without a value, or an alias, has no map of its own to take the change.
  for (let steps = 1; steps < path.length; steps++) {
    const holder = document.getIn(path.slice(0, steps), true);
    if (holder !== undefined && !isMap(holder) && !isSeq(holder)) {
      document.setIn(
        path.slice(0, steps),
        toNode(document, valueAt(root, path.slice(0, steps)) || {}),
      );
    }
  }
  const old = document.getIn(path, true);
  const node = toNode(document, value);
  node.comment = isNode(old) ? old.comment : undefined;
  document.setIn(path, node);
  return print(document);
}

/** What a user has typed into a field. */
export function fromField(text: string): Written | undefined {
  const trimmed = text.trim();
  const isNested = /^[[{]/.test(trimmed);
  return trimmed ? ((isNested ? readYaml(trimmed) : undefined) ?? trimmed) : undefined;
}

/** A list needs no brackets here. */
export const listFromField = (text: string): Written =>
  fromField(/^\s*[[{]/.test(text) ? text : `[${text}]`) ?? [];

export function toField(value: Written | undefined): string {
  if (typeof value !== "object" || value === null) {
    return value ?? "";
  }
  const document = parse("");
  document.contents = document.createNode(value, { flow: true });
  return print(document).trim();
}

/** The innermost key or item at a place in the text. */
export function pathAt(text: string, offset: number): Path {
  const path: Path = [];
  const covers = (first: unknown, last: unknown) =>
    isNode(first) &&
    (first.range?.[0] ?? Infinity) <= offset &&
    offset < ((isNode(last) ? last : first).range?.[1] ?? 0);
  visit(parse(text), {
    Pair(_, { key, value }) {
      if (!isScalar(key) || !covers(key, value)) {
        return visit.SKIP;
      }
      path.push(...String(key.value).split("."));
    },
    Node(key, node) {
      if (typeof key === "number" && !covers(node, node)) {
        return visit.SKIP;
      }
      path.push(...(typeof key === "number" ? [key] : []));
    },
  });
  return path;
}
