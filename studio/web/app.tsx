// The page: its three views, and the design that they share.

import type { JSX } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import type { Catalogue, Job, JobRequest, Kind } from "./data";
import { following } from "./design/advice";
import { DesignView } from "./design/design_view";
import {
  type Design,
  type Draft,
  designFiles,
  firstDesign,
  mayReplace,
  opened,
  openedStudy,
  studyFile,
  subjectOf,
} from "./design/drafts";
import { StudyView } from "./design/study_view";
import { usePreview } from "./design/use_preview";
import { RunsView, type Shown } from "./runs/runs_view";
import { folderOf, server } from "./server";
import { Choice, Failure, Tabs } from "./widgets";

type View = "Design" | "Sweep" | "Runs";

/** It outlasts a reload of this tab. */
function useDesign(folder: string): [Design, (change: Partial<Design>) => void] {
  const key = `design in ${folder}`;
  const [design, setDesign] = useState<Design>(
    () => JSON.parse(sessionStorage.getItem(key) ?? "null") ?? firstDesign,
  );
  useEffect(() => sessionStorage.setItem(key, JSON.stringify(design)), [design]);
  return [design, (change) => setDesign((last) => ({ ...last, ...change }))];
}

/** The user's files and the jobs, which are listed again whenever they may have changed. */
function useFolder(onFailure: (error: Error) => void) {
  const [files, setFiles] = useState<string[]>([]);
  const [jobs, setJobs] = useState<Job[]>([]);
  const isSound = (job: Job) => [job.files, job.arguments].every(Array.isArray);
  const listJobs = () => {
    server.jobs().then((listed) => setJobs(listed.filter(isSound)), onFailure);
  };
  const listFiles = () => {
    server.files().then(setFiles, onFailure);
  };
  useEffect(() => {
    listJobs();
    listFiles();
    addEventListener("focus", listFiles);
    addEventListener(
      "focusin",
      ({ target }) => (target as Element).closest(".start") && listFiles(),
    );
  }, []);
  useEffect(() => {
    const timer = jobs.some(({ state }) => state === "running")
      ? setTimeout(listJobs, 2000)
      : undefined;
    return () => clearTimeout(timer);
  }, [jobs]);
  return { files, jobs, setJobs, listJobs, listFiles };
}

function requestFor(design: Design, command: JobRequest["command"]): JobRequest {
  const { timing, seed, budget } = design;
  const pair = `${design.workload.name} on ${design.chip.name}`;
  if (command === "run") {
    return { command, title: pair, files: designFiles(design), timing, seed };
  }
  const title = `${command} of ${subjectOf(design)}`;
  return {
    command,
    title,
    files: [...designFiles(design), studyFile(design)],
    timing,
    seed,
    budget,
  };
}

/** Those of the design's drafts of which such a job has a file. */
const draftsIn = ({ chip, workload, study }: Design, job: Job): Partial<Record<Kind, Draft>> =>
  job.files.length > 2 ? { chip, workload, study } : { chip, workload };

async function designOf(job: Job): Promise<Omit<Design, "study" | "budget">> {
  const paths = job.files.map((name) => `${folderOf(job)}/${name}`);
  const texts = await Promise.all(paths.map(server.read));
  const [chip, workload] = [opened(paths[0], texts[0]), opened(paths[1], texts[1])];
  const study = paths[2] && { study: openedStudy(paths[2], texts[2], job) };
  return { chip, workload, ...study, timing: job.timing, seed: job.seed };
}

function RunControls({
  design,
  change,
  onRun,
}: {
  design: Design;
  change: (change: Partial<Design>) => void;
  onRun: () => void;
}): JSX.Element {
  return (
    <div class="controls">
      <Choice
        label="Timing"
        options={["fast", "cycle", "none"]}
        value={design.timing}
        onValue={(timing) => change({ timing })}
      />
      <label>
        Seed{" "}
        <input
          type="number"
          min={0}
          value={design.seed}
          onInput={(event) => change({ seed: event.currentTarget.value })}
        />
      </label>
      <button type="button" class="primary" onClick={onRun}>
        Run
      </button>
    </div>
  );
}

export function App({ catalogue }: { catalogue: Catalogue }): JSX.Element {
  const [view, setView] = useState<View>("Design");
  const [shown, setShown] = useState<Shown>();
  const [failure, setFailure] = useState("");
  const fail = (error: Error) => setFailure(error.message);
  const go = (next: View) => {
    setFailure("");
    setView(next);
  };
  const [design, change] = useDesign(catalogue.folder);
  const { files, jobs, setJobs, listJobs, listFiles } = useFolder(fail);
  const texts = useMemo(() => designFiles(design), [design.chip, design.workload]);
  const filesKey = JSON.stringify(texts);
  const state = usePreview(texts, design.seed);
  const onDraft = (kind: Kind, draft: Draft) => {
    change({ [kind]: draft });
    if (draft.path !== design[kind].path) {
      listFiles();
    }
  };
  const start = async (command: JobRequest["command"]) => {
    const job = await server.start(requestFor(design, command));
    const kept = Object.entries(draftsIn(design, job)).map(([kind, draft]) => [
      kind,
      { ...draft, isAtRisk: false },
    ]);
    change(Object.fromEntries(kept));
    setJobs([job, ...jobs]);
    setShown({ id: job.id, files: command === "run" ? filesKey : undefined });
    go("Runs");
  };
  const edit = async (job: Job, advice = "") => {
    if (mayReplace(draftsIn(design, job))) {
      change(following(await designOf(job), advice));
      go(job.files.length > 2 ? "Sweep" : "Design");
    }
  };
  const common = { catalogue, design, files, onDraft };
  return (
    <>
      <header>
        <b>Spikeloom</b>
        <Tabs<View>
          label="Views"
          names={["Design", "Sweep", "Runs"]}
          current={view}
          onChoice={go}
        />
        <RunControls design={design} change={change} onRun={() => start("run").catch(fail)} />
        <a href="/licences.txt" target="_blank" rel="noopener">
          Licences
        </a>
      </header>
      {failure && <Failure text={failure} />}
      <main>
        {view === "Design" && <DesignView {...common} state={state} />}
        {view === "Sweep" && (
          <StudyView
            {...common}
            preview={state.preview}
            onBudget={(budget) => change({ budget })}
            onStart={(command) => start(command).catch(fail)}
          />
        )}
        {view === "Runs" && (
          <RunsView
            key={shown?.id}
            {...{ jobs, shown }}
            planned={
              shown?.files === filesKey && design.timing !== "none" ? state.preview : undefined
            }
            onShow={setShown}
            onChange={listJobs}
            onEdit={(job, advice) => edit(job, advice).catch(fail)}
          />
        )}
      </main>
    </>
  );
}
