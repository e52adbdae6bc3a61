// The rows of a sweep, by the names of their columns.

import type { Cell, Sweep } from "../data";

export type Row = (column: string) => Cell;

export function rowsOfSweep({ columns, rows }: Sweep): Row[] {
  const places = new Map(columns.map((name, place) => [name, place]));
  return rows.map((cells) => (column) => cells[places.get(column) ?? -1] ?? null);
}

export const isRelative = (row: Row): boolean => row("energy_is_relative") === true;
export const isFeasible = (row: Row): boolean => row("feasible") !== false;
/** Points that differ only in such an axis are repeats of one experiment. */
export const isSeed = (column: string): boolean => /(^|[._])seed$/.test(column);

export const holdsEnergy = (column: string): boolean =>
  /^(energy_by_component_j\.|(?!result\.|latency_by_layer_s\.).*_(j|js|w)$)/.test(column);

export function unitOf(column: string, isInUnits: boolean): string | undefined {
  const suffixes: [RegExp, string | undefined][] = [
    [/^result\./, undefined],
    [/^latency_by_layer_s\./, "s"],
    [/_j($|\.)/, isInUnits ? "units" : "J"],
    [/_js$/, isInUnits ? "units·s" : "J·s"],
    [/_w$/, isInUnits ? "units/s" : "W"],
    [/_s$/, "s"],
    [/_m2$/, "m²"],
    [/_v$/, "V"],
  ];
  return suffixes.find(([pattern]) => pattern.test(column))?.[1];
}

/** Short names for the values of an axis. A long one keeps only the entries that tell it apart. */
export function labelsFor(values: string[]): Map<string, string> {
  const entriesOf = (value: string) => [
    ...new Set(value.replaceAll('"', "").split(/\s*[,{}[\]]\s*/)),
  ];
  const entries = values.map(entriesOf);
  const isCommon = (entry: string) => entries.every((own) => own.includes(entry));
  const short = entries.map(
    (own) => own.filter((entry) => entry && !isCommon(entry)).join(", ") || "default",
  );
  const helps = values.some((value) => value.length > 24) && new Set(short).size === values.length;
  return new Map(values.map((value, i) => [value, helps ? short[i] : value]));
}
