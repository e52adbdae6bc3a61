// Two runs: their figures and settings, and then each one's matrix beside its spikes.

import type { JSX } from "preact";
import { element } from "../../../report/web/parts/dom";
import { showMatrix } from "../../../report/web/run/matrix";
import { showRaster } from "../../../report/web/run/raster";
import { showComparison } from "../../../report/web/study/comparison";
import type { Job } from "../data";
import { folderOf, server } from "../server";
import { Command, Drawn, Failure, useLoaded } from "../widgets";
import { loadReport } from "./job_view";

export function ComparisonView({ jobs }: { jobs: Job[] }): JSX.Element {
  const ids = jobs.map(({ id }) => id);
  const loaded = useLoaded(
    () => Promise.all([server.compare(ids[0], ids[1]), Promise.all(jobs.map(loadReport))]),
    ids,
  );
  const draw = (page: HTMLElement) => {
    if (!Array.isArray(loaded)) {
      return;
    }
    showComparison(page, loaded[0]);
    loaded[1].forEach((report, i) => {
      if (report.kind === "run") {
        page.append(element("h1", {}, `${ids[i]}. ${jobs[i].title}`));
        showMatrix(page, report.matrix, report.layers);
        showRaster(page, report);
      }
    });
  };
  return (
    <>
      <section id="job">
        <h1>
          Run {ids[0]} against run {ids[1]}
        </h1>
        {loaded instanceof Error && <Failure text={loaded.message} />}
        <Command words={["compare", ...jobs.map(folderOf)]} />
      </section>
      <Drawn className="views" draw={draw} inputs={[loaded]} />
    </>
  );
}
