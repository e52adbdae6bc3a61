// Where in a text, and so at which field, a message of the simulator points.

import { type Path, pathAt } from "./yaml_text";

export interface Mistake {
  /** Without the place, which the page shows. */
  text: string;
  path: Path;
  offset?: number;
}

const scratchFolder = /(\/[^\s']*)?spikeloom-runs\/\.preview-[\d-]+\//g;

export const withoutScratchFolder = (message: string): string => message.replace(scratchFolder, "");

/** Undefined if the message is neither about the file `name` nor about a key of `kind`. */
export function locateMistake(
  message: string,
  kind: string,
  name: string,
  yaml: string,
): Mistake | undefined {
  const text = withoutScratchFolder(message);
  const place = text.startsWith(`${name}:`) && /^:(\d+):(\d+): /.exec(text.slice(name.length));
  if (place) {
    const before = yaml.split("\n").slice(0, Number(place[1]) - 1);
    const start = before.reduce((sum, line) => sum + line.length + 1, 0);
    const offset = Math.min(start + Number(place[2]) - 1, Math.max(yaml.trimEnd().length - 1, 0));
    return { text: text.slice(name.length + place[0].length), path: pathAt(yaml, offset), offset };
  }
  const key = new RegExp(`'${kind}\\.([\\w.]+)'`).exec(text);
  return key ? { text: text.replace(/^\S+: /, ""), path: key[1].split(".") } : undefined;
}
