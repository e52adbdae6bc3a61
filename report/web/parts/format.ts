// Numbers as text, and lists as they come from the program.

export const rounded = (value: number, digits = 4): string =>
  String(Number(value.toPrecision(digits)));
export const percent = (share: number): string => `${Number((100 * share).toPrecision(3))}%`;
export const withCommas = (count: number): string => count.toLocaleString("en");

export const shortened = (text: string, most: number): string =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

export const fromBase64 = (text: string): Uint8Array =>
  Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

// Math.max takes too few arguments for a large chip.
export const largestOf = (values: number[]): number =>
  values.reduce((most, value) => Math.max(most, value), -Infinity);

export const sumOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0);

/** Cuts a flat list into rows. */
export const rowsOf = (values: number[], width: number): number[][] =>
  Array.from({ length: values.length / width }, (_, i) => values.slice(width * i, width * (i + 1)));

/** A relative unit is stored as a picojoule. */
export const energyUnit = (isRelative: boolean): string => (isRelative ? "units" : "J");
export const powerUnit = (isRelative: boolean): string => (isRelative ? "units/s" : "W");

function withPrefix(value: number, unit: string, digits: number): string {
  const prefixes = ["y", "z", "a", "f", "p", "n", "µ", "m", "", "k", "M", "G", "T"];
  const thousands = value ? Math.floor(Math.log10(Math.abs(value)) / 3 + 1e-9) : 0;
  const power = Math.max(Math.min(thousands, 4), -8);
  return `${rounded(value / 1000 ** power, digits)} ${prefixes[power + 8]}${unit}`;
}

export function quantity(value: number, unit: string, digits = 4): string {
  if (unit === "m²") {
    return value < 1e-8 && value > 0
      ? `${rounded(value * 1e12, digits)} µm²`
      : `${rounded(value * 1e6, digits)} mm²`;
  }
  if (unit === "B") {
    const power = Math.max(Math.min(Math.floor(Math.log2(value) / 10), 3), 0);
    return `${rounded(value / 1024 ** power, digits)} ${["B", "KiB", "MiB", "GiB"][power]}`;
  }
  if (unit.startsWith("units")) {
    const units = value * 1e12;
    return Math.abs(units) < 1000
      ? `${rounded(units, digits)} ${unit}`
      : withPrefix(units, ` ${unit}`, digits);
  }
  return withPrefix(value, unit, digits);
}
