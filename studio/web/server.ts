// Every request that the page makes.

import type { Comparison, Report, SpikeWindow } from "../../report/web/data";
import type { Catalogue, FetchedRaster, Job, JobRequest, News, Preview, YamlFile } from "./data";

export class Refusal extends Error {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** For a file that exists, or a request that a newer one has replaced. */
export const isConflict = (error: unknown): boolean =>
  error instanceof Refusal && error.status === 409;

/** A child process words its message for a terminal. */
export const withoutErrorLabel = (message: string): string => message.replace(/^error: /m, "");

async function ask<Answer>(path: string, body?: object): Promise<Answer> {
  const options = body && { method: "POST", body: new Blob([JSON.stringify(body)]) };
  const response = await fetch(`/api/${path}`, options).catch(() => {
    throw new Error(
      "The studio does not answer. Copy any YAML that you have neither saved nor run, start it again, and open its new address.",
    );
  });
  if (!response.ok) {
    throw new Refusal((await response.text()) || response.statusText, response.status);
  }
  return response.json();
}

function raster(
  job: Job,
  timing: string,
  { steps, layer, neurons }: SpikeWindow,
): Promise<FetchedRaster> {
  const files = job.files.map((name) => ({ name, text: "" }));
  const asText = (range?: number[]) => range?.map(Math.round).join();
  const window = { steps: asText(steps), layer: layer?.toString(), neurons: asText(neurons) };
  return ask(`jobs/${job.id}/raster`, { files, timing, seed: job.seed, ...window });
}

export const server = {
  catalogue: () => ask<Catalogue>("catalogue"),
  files: () => ask<string[]>("files"),
  read: (path: string) => ask<string>(`file?path=${encodeURIComponent(path)}`),
  save: (path: string, text: string, overwrite: boolean) => ask("file", { path, text, overwrite }),
  preview: (files: YamlFile[], seed: string, maps: boolean) =>
    ask<Preview>("preview", { files, seed, maps }),
  checkStudy: (files: YamlFile[]) => ask("study", { files }),
  jobs: () => ask<Job[]>("jobs"),
  start: (request: JobRequest) => ask<Job>("jobs", request),
  follow: (id: number, seen: number) => ask<News>(`jobs/${id}?seen=${seen}`),
  cancel: (id: number) => ask(`jobs/${id}/cancel`, {}),
  report: (id: number) => ask<Report>(`jobs/${id}/report`),
  compare: (first: number, second: number) =>
    ask<Comparison>(`jobs/${first}/compare/${second}`, {}),
  raster,
};

export const folderOf = (job: Job): string => `spikeloom-runs/${job.id}`;
export const downloadAddress = (job: Job, name: string): string =>
  `/api/jobs/${job.id}/files/${encodeURIComponent(name)}`;
