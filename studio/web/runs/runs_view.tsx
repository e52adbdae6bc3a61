// All runs of this folder, beside the one or two that are chosen.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { energyUnit, quantity } from "../../../report/web/parts/format";
import type { Job, Preview } from "../data";
import { ComparisonView } from "./comparison_view";
import { JobView } from "./job_view";

export interface Shown {
  id: number;
  /** Of a run that was just started, as JSON. */
  files?: string;
}

interface RunsProps {
  jobs: Job[];
  shown?: Shown;
  planned?: Preview;
  onShow: (shown: Shown) => void;
  onChange: () => void;
  onEdit: (job: Job, advice?: string) => void;
}

function outcomeOf(job: Job): string {
  const { energy_j, energy_is_relative = false, latency_s } = job;
  const when = new Date(1000 * job.started_unix_s).toLocaleString(undefined, {
    dateStyle: "short",
    timeStyle: "short",
  });
  const lines =
    typeof energy_j === "number" && typeof latency_s === "number"
      ? [
          `energy ${quantity(energy_j, energyUnit(energy_is_relative))}`,
          `latency ${quantity(latency_s, "s")}`,
        ]
      : [job.state];
  // A study may have its own timing and seeds.
  const isRun = job.arguments[0] === "run";
  const unusual = [
    job.feasible === false && "not feasible",
    isRun && job.timing !== "fast" && `timing ${job.timing}`,
    isRun && job.seed !== "1" && `seed ${job.seed}`,
  ];
  return [...lines, ...unusual.filter(Boolean), when].join("\n");
}

export function RunsView({
  jobs,
  shown,
  planned,
  onShow,
  onChange,
  onEdit,
}: RunsProps): JSX.Element {
  const [ticked, setTicked] = useState<number[]>([]);
  const toggle = (id: number) =>
    setTicked(
      ticked.includes(id) ? ticked.filter((other) => other !== id) : [...ticked.slice(-1), id],
    );
  const show = (id: number) => {
    setTicked([]);
    onShow({ id });
  };
  const pair = ticked.flatMap((id) => jobs.find((job) => job.id === id) ?? []);
  const current =
    pair.length === 2 ? undefined : (jobs.find(({ id }) => id === shown?.id) ?? jobs[0]);
  return (
    <div class="runs">
      <section class="column" aria-label="Earlier runs">
        <p class="note">
          {jobs.length ? "Tick two runs to compare them." : "Nothing has run yet."}
        </p>
        {jobs.map((job) => (
          <div class="run" key={job.id}>
            <button type="button" aria-current={job === current} onClick={() => show(job.id)}>
              {job.id}. {job.title}
              <small>{outcomeOf(job)}</small>
            </button>
            {job.state === "done" && job.arguments[0] === "run" && (
              <input
                type="checkbox"
                aria-label={`Compare run ${job.id}`}
                checked={ticked.includes(job.id)}
                onChange={() => toggle(job.id)}
              />
            )}
          </div>
        ))}
      </section>
      <div class="column">
        {pair.length === 2 && <ComparisonView jobs={pair} />}
        {current && <JobView key={current.id} job={current} {...{ planned, onChange, onEdit }} />}
      </div>
    </div>
  );
}
