// One run, sweep or search: live while it goes on, and then its report.

import type { JSX } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Raster, Report, Run, SpikeWindow, Sweep } from "../../../report/web/data";
import { element } from "../../../report/web/parts/dom";
import { withCommas } from "../../../report/web/parts/format";
import { showFloor } from "../../../report/web/run/floor";
import { rowsOfSweep } from "../../../report/web/study/points";
import { showSweep } from "../../../report/web/study/sweep";
import { showReport } from "../../../report/web/views";
import type { Frame, Job, Opening, Preview } from "../data";
import { assignmentsIn } from "../design/advice";
import { downloadAddress, folderOf, server, withoutErrorLabel } from "../server";
import { Command, Drawn, Failure, useLoaded } from "../widgets";
import { type Redraw, showLive } from "./live_view";
import { type JobState, useJob } from "./use_job";

/** A zoom runs the network again, which gives other spikes once an input has changed. */
async function fetchSpikes(job: Job, { summary }: Run, window: SpikeWindow): Promise<Raster> {
  // Unless a setting changes the spikes, the network alone gives the same ones sooner.
  const timing = summary.inexact_settings.length ? job.timing : "none";
  const raster = await server.raster(job, timing, window);
  const then = new Set(Object.values(summary.provenance.input_sha256));
  for (const [path, hash] of Object.entries(raster.input_sha256)) {
    if (!then.has(hash)) {
      throw new Error(`This is only a sample, since ${path} has changed after the run.`);
    }
  }
  return raster;
}

export async function loadReport(job: Job): Promise<Report> {
  const report = await server.report(job.id);
  if (report.kind === "run") {
    report.fetchSpikes = (window) => fetchSpikes(job, report, window);
  }
  return report;
}

function FinishedReport({ job, onEdit }: Pick<JobProps, "job" | "onEdit">): JSX.Element | null {
  const report = useLoaded(() => loadReport(job), [job.id]);
  if (!report || report instanceof Error) {
    return report ? <Failure text={report.message} /> : null;
  }
  const draw = (page: HTMLElement) => {
    showReport(page, report);
    const advice = report.kind === "run" ? (report.summary.bottleneck ?? "") : "";
    if (assignmentsIn(advice).length) {
      const button = element("button", { onclick: () => onEdit(job, advice) }, "Try this advice");
      page.querySelector("#bottleneck")?.append(" ", button);
    }
  };
  return <Drawn className="views" draw={draw} inputs={[report]} />;
}

function Live({ opening, frame }: { opening: Opening; frame?: Frame }): JSX.Element {
  const redraw = useRef<Redraw | null>(null);
  const drawFrame = () => {
    frame && redraw.current?.(frame);
  };
  useLayoutEffect(drawFrame, [frame]);
  const draw = (page: HTMLElement) => {
    redraw.current = showLive(page, opening);
    drawFrame();
  };
  return <Drawn className="views" draw={draw} inputs={[opening]} />;
}

/** The menus keep their choices as the points come in. */
function GrowingSweep({ sweep }: { sweep: Sweep }): JSX.Element {
  const chosen = useRef(new Map<number, string>());
  const draw = (page: HTMLElement) => {
    showSweep(page, sweep);
    page.querySelectorAll("select").forEach((menu, i) => {
      if ([...menu.options].some(({ value }) => value === chosen.current.get(i))) {
        menu.value = chosen.current.get(i) ?? "";
        menu.dispatchEvent(new Event("change"));
      }
      menu.addEventListener("change", () => chosen.current.set(i, menu.value));
    });
  };
  return <Drawn className="views" draw={draw} inputs={[sweep]} />;
}

function progressOf({ job, frame, sweep }: JobState): [done: number, all: number, text: string] {
  if (sweep) {
    const share =
      rowsOfSweep(sweep).filter((row) => row("status") !== "missing").length / sweep.rows.length;
    const done = Math.round(share * sweep.points);
    const all = job.arguments[0] === "search" ? Number(job.arguments.at(-1)) : sweep.points;
    return [done, all, `${withCommas(done)} of ${withCommas(all)} points`];
  }
  if (frame) {
    const { samples_finished: done, sample_count: all } = frame;
    return [
      done,
      all,
      `${withCommas(done)} of ${withCommas(all)} samples, step ${withCommas(frame.steps_finished)}`,
    ];
  }
  return [0, 0, job.arguments[0] === "run" ? "Loading and mapping…" : "Running the first points…"];
}

function Progress({ state }: { state: JobState }): JSX.Element {
  const [done, all, text] = progressOf(state);
  return (
    <>
      {all ? (
        <progress aria-label="Progress" value={done} max={all} />
      ) : (
        <progress aria-label="Progress" />
      )}
      <span id="progress">{text}</span>
      <button type="button" onClick={() => server.cancel(state.job.id)}>
        Cancel
      </button>
    </>
  );
}

function Sources({ job, results }: { job: Job; results: string[] }): JSX.Element {
  const [isOpen, setOpen] = useState(false);
  const read = (name: string) => server.read(`${folderOf(job)}/${name}`);
  const texts = useLoaded(() => Promise.all(isOpen ? job.files.map(read) : []), [isOpen]);
  return (
    <details onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Its YAML and files, in {folderOf(job)}</summary>
      <div class="controls">
        {results.map((name) => (
          <a key={name} href={downloadAddress(job, name)} download={name}>
            {name}
          </a>
        ))}
      </div>
      {texts instanceof Error ? (
        <Failure text={texts.message} />
      ) : (
        texts?.map((text, i) => <pre key={job.files[i]}>{`# ${job.files[i]}\n${text}`}</pre>)
      )}
    </details>
  );
}

function UnfinishedViews({
  state,
  planned,
}: {
  state: JobState;
  planned?: Preview;
}): JSX.Element | null {
  const { job, opening, frame, sweep } = state;
  if (opening || sweep) {
    return opening ? (
      <Live opening={opening} frame={frame} />
    ) : (
      <GrowingSweep sweep={sweep as Sweep} />
    );
  }
  const floor = planned?.mapping?.floor ?? planned?.chip.floor;
  const draw = (page: HTMLElement) =>
    floor && showFloor(page, floor, planned?.workload.layers ?? []);
  return job.state === "running" ? <Drawn className="views" draw={draw} inputs={[floor]} /> : null;
}

interface JobProps {
  job: Job;
  /** Of the design that was just started, to show until the run has mapped it. */
  planned?: Preview;
  onChange: () => void;
  onEdit: (job: Job, advice?: string) => void;
}

export function JobView({ job: first, planned, onChange, onEdit }: JobProps): JSX.Element {
  const state = useJob(first);
  const { job, failure } = state;
  useEffect(onChange, [job.state]);
  // A report has its own warnings.
  const message = job.state === "done" ? "" : withoutErrorLabel(job.message);
  return (
    <>
      <section id="job">
        <div class="controls">
          <h1>
            {job.id}. {job.title}
          </h1>
          <output id="state" class={`state ${job.state}`}>
            {job.state}
          </output>
          {job.state === "running" && <Progress state={state} />}
          <button type="button" onClick={() => onEdit(job)}>
            Edit this design
          </button>
        </div>
        {(failure || message) && <Failure text={failure || message} />}
        <Command words={job.arguments} />
        <Sources job={job} results={state.results} />
      </section>
      {job.state === "done" ? (
        <FinishedReport job={job} onEdit={onEdit} />
      ) : (
        <UnfinishedViews state={state} planned={planned} />
      )}
    </>
  );
}
