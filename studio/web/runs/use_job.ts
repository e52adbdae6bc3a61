// Follows one job until it has ended.

import { useEffect, useState } from "preact/hooks";
import type { Sweep } from "../../../report/web/data";
import type { Frame, Job, Opening } from "../data";
import { pause } from "../design/use_preview";
import { server } from "../server";

export interface JobState {
  job: Job;
  results: string[];
  opening?: Opening;
  frame?: Frame;
  sweep?: Sweep;
  failure?: string;
}

/** How long the browser has taken to draw. A hidden tab draws nothing, and so asks for nothing. */
async function nextPicture(): Promise<number> {
  const started = performance.now();
  await new Promise(requestAnimationFrame);
  await pause(0);
  return Math.min(performance.now() - started, 300);
}

export function useJob(first: Job): JobState {
  const [state, setState] = useState<JobState>({ job: first, results: [] });
  useEffect(() => {
    let isCurrent = true;
    const follow = async () => {
      for (let seen = 0; isCurrent; ) {
        const { job, results, lines, ...news } = await server.follow(first.id, seen);
        const newest = Object.fromEntries(lines.map((line) => [line.kind, line]));
        setState((last) => ({ ...last, job, results, ...newest }));
        if (job.state !== "running") {
          return;
        }
        seen = news.seen;
        // Drawing must leave the processors to the run.
        const effort = await nextPicture();
        await pause(seen < 2 ? 40 : Math.max(200, 12 * effort));
      }
    };
    follow().catch((error: Error) => setState((last) => ({ ...last, failure: error.message })));
    return () => {
      isCurrent = false;
    };
  }, [first.id]);
  return state;
}
