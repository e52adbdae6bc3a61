// The colours of what is drawn. Those that follow the light or dark scheme are in style.css.

export const darkScheme = matchMedia("(prefers-color-scheme: dark)");

type ThemeColour = "ink" | "faint-ink" | "paper" | "unused" | "rule" | "grid";

export const themeColour = (name: ThemeColour): string =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

// Okabe and Ito's colours, which colour-blind readers can tell apart, and then some of Paul Tol's.
const palette = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#d4c62a",
  "#7a5fc7",
  "#999933",
  "#aa4499",
  "#44aa99",
  "#a5694f",
];

export function colourOf(index: number): string {
  const place = index % palette.length;
  // The first is too deep for fine marks on a dark page.
  return place === 0 && darkScheme.matches ? "#2a8fe0" : palette[place];
}

export const warningColour = "#d55e00";
/** For the time and the energy that belong to no layer. */
export const neutralColour = "#8a93a3";

export type Rgb = [number, number, number];

export function blend(stops: Rgb[], share: number): Rgb {
  const place = Math.min(Math.max(share || 0, 0), 1) * (stops.length - 1);
  const low = Math.min(Math.floor(place), stops.length - 2);
  const between = (i: number) =>
    stops[low][i] + (stops[low + 1][i] - stops[low][i]) * (place - low);
  return [between(0), between(1), between(2)];
}

const paleToDeep: Rgb[] = [
  [255, 250, 210],
  [140, 205, 185],
  [40, 140, 190],
  [10, 30, 90],
];

const deepToPale: Rgb[] = [
  [35, 60, 120],
  [40, 140, 190],
  [140, 205, 185],
  [255, 250, 210],
];

/** It stands out more from the page all the way, so it also reads without colour. */
export const rampRgb = (share: number): Rgb =>
  blend(darkScheme.matches ? deepToPale : paleToDeep, share);

export const ramp = (share: number): string => `rgb(${rampRgb(share)})`;
