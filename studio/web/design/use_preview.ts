// Asks the server about the design as it is edited: first without the mapping, which can take long.

import { useEffect, useState } from "preact/hooks";
import type { Preview, YamlFile } from "../data";
import { isConflict, server } from "../server";

export interface PreviewState {
  preview: Preview;
  /** Whether `preview` is of an earlier text, or has yet to get its mapping. */
  isPending: boolean;
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resume) => setTimeout(resume, milliseconds));

/** Text that is half typed has no settings, and the form should not flicker for that. */
function keepingForms(next: Preview, last: Preview): Preview {
  const chip = { ...next.chip, written: next.chip.written ?? last.chip.written };
  const { written, type } = next.workload.written ? next.workload : last.workload;
  return { ...next, chip, workload: { ...next.workload, written, type } };
}

export function usePreview(files: YamlFile[], seed: string): PreviewState {
  const [state, setState] = useState({ preview: { chip: {}, workload: {} } as Preview, of: "" });
  const key = JSON.stringify([files, seed]);
  useEffect(() => {
    let isCurrent = true;
    const show = (next: Preview, isLast: boolean) =>
      isCurrent &&
      setState((last) => ({ preview: keepingForms(next, last.preview), of: isLast ? key : "" }));
    const ask = async (): Promise<void> => {
      let first: Preview = { chip: {}, workload: {} };
      try {
        first = await server.preview(files, seed, false);
        const isSound = !first.chip.error && !first.workload.error;
        if (show(first, !isSound) !== false && isSound) {
          show(await server.preview(files, seed, true), true);
        }
      } catch (error) {
        // Another tab has taken the server's one place for a preview.
        if (isConflict(error)) {
          await pause(1000 + 2000 * Math.random());
          return isCurrent ? ask() : undefined;
        }
        show({ ...first, mapping: { error: (error as Error).message } }, true);
      }
    };
    const timer = setTimeout(ask, 200);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [key]);
  return { preview: state.preview, isPending: state.of !== key };
}
