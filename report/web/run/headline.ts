// A run's answer and figures, and how far they can be trusted.

import type { Run, Summary } from "../data";
import { callout, element } from "../parts/dom";
import { energyUnit, powerUnit, quantity, withCommas } from "../parts/format";

function figure(id: string, label: string, value: string, detail: string): HTMLElement {
  const parts = [element("strong", { id }, value), element("span", { className: "note" }, detail)];
  return element("div", { className: "figure" }, label, ...parts);
}

function hardwareFigures(summary: Summary, energy: number, noun: string): HTMLElement[] {
  const joules = (value: number) => quantity(value, energyUnit(summary.energy_is_relative));
  const watts = (value: number) => quantity(value, powerUnit(summary.energy_is_relative));
  const seconds = (value: number) => quantity(value, "s");
  const product = quantity(summary.energy_delay_js, `${energyUnit(summary.energy_is_relative)}·s`);
  const [area, cores] = [quantity(summary.area_m2, "m²"), withCommas(summary.cores_used)];
  return [
    figure("energy_j", "Energy", joules(energy), `${joules(energy / summary.samples)} per ${noun}`),
    figure(
      "latency_s",
      "Latency",
      seconds(summary.latency_s),
      `per ${noun}; ${seconds(summary.duration_s)} in all`,
    ),
    figure("energy_delay_js", "Energy × delay", product, `of one ${noun}`),
    figure("area_m2", "Area", area, `cores in use: ${cores}`),
    figure(
      "mean_power_w",
      "Mean power",
      watts(summary.mean_power_w),
      `${watts(summary.idle_power_w)} when idle`,
    ),
  ];
}

function hardwareCallouts(summary: Summary): HTMLElement[] {
  const bottleneck = callout("", "Bottleneck: ", summary.bottleneck || "The run takes no time.");
  bottleneck.id = "bottleneck";
  return [
    ...summary.violations.map((text) => callout("violation", "Not feasible: ", text)),
    ...(summary.feasible ? [callout("", "Feasible: ", "No limit of the model is broken.")] : []),
    callout("", "Standing: ", summary.standing.text),
    callout("", "Not modelled: ", `${summary.not_modelled.join("; ")}.`),
    bottleneck,
  ];
}

export function showHeadline(page: HTMLElement, { summary, headline, noun }: Run): void {
  const count = `${withCommas(summary.samples)} ${noun}${summary.samples === 1 ? "" : "s"}`;
  const answer = figure(
    "answer",
    "Answer",
    headline,
    `${count}, timing ${summary.provenance.timing}`,
  );
  const figures = element("div", { className: "figures" }, answer);
  const top = page.appendChild(element("section", { className: "wide" }, figures));
  if (summary.energy_j !== null) {
    figures.append(...hardwareFigures(summary, summary.energy_j, noun));
    top.append(...hardwareCallouts(summary));
  }
  const inexact = summary.inexact_settings.map((key) => `The spikes depend on ${key}.`);
  top.append(...[...summary.warnings, ...inexact].map((text) => callout("warning", "", text)));
}
