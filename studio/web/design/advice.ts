// Follows a run's advice about its bottleneck.

import type { Design } from "./drafts";
import { fromField, withValue } from "./yaml_text";

/** The key and the value of each `--set` in it. */
export function assignmentsIn(advice: string): [key: string, value: string][] {
  const options = advice.matchAll(/--set (?:'([^']+)'|(\S+?)(?=[.,;]?(?:\s|$)))/g);
  return [...options].flatMap(([, quoted, plain]) => {
    const parts = /^((?:chip|workload)\.[\w.]+)=(.+)$/.exec(quoted ?? plain);
    return parts ? [[parts[1], parts[2]]] : [];
  });
}

export function following<Parts extends Pick<Design, "chip" | "workload">>(
  design: Parts,
  advice: string,
): Parts {
  const changed = { ...design };
  for (const [key, value] of assignmentsIn(advice)) {
    const [kind, ...path] = key.split(".") as ["chip" | "workload", ...string[]];
    changed[kind] = {
      ...changed[kind],
      text: withValue(changed[kind].text, path, fromField(value)),
    };
  }
  return changed;
}
