// What the cores' memories hold.

import type { Floor } from "../data";
import { axis, chart } from "../parts/charts";
import { note, section } from "../parts/dom";
import { quantity, sumOf, withCommas } from "../parts/format";
import { colourOf, themeColour } from "../parts/theme";

const mostCores = 64;

export function showMemory(page: HTMLElement, floor: Floor): void {
  const columns = floor.size[0];
  const used = floor.cores
    .map((core, i) => ({
      name: `(${i % columns}, ${Math.floor(i / columns)})`,
      neurons: core[2],
      bytes: core[7],
    }))
    .filter(({ neurons, bytes }) => neurons > 0 && bytes[3] > 0)
    .map((core) => ({ ...core, held: sumOf(core.bytes.slice(0, 3)) }));
  if (!used.length) {
    return;
  }
  const shown = used.sort((a, b) => b.held - a.held).slice(0, mostCores);
  const datasets = ["Weights", "Indices", "States and traces"].map((label, use) => ({
    label,
    data: shown.map(({ bytes }) => bytes[use] / 1024),
    backgroundColor: colourOf(use),
    maxBarThickness: 60,
  }));
  // Beside a nearly empty memory, its uses could not be seen.
  const room = shown[0].bytes[3];
  if (shown[0].held > room / 10) {
    const data = shown.map(({ bytes, held }) => Math.max(bytes[3] - held, 0) / 1024);
    datasets.push({
      label: "Free",
      data,
      backgroundColor: themeColour("unused"),
      maxBarThickness: 60,
    });
  }
  const parent = section(page, "Memory by core and use", "", "memory");
  chart(parent, {
    type: "bar",
    labels: shown.map(({ name }) => name),
    datasets,
    className: "tall",
    scales: {
      x: axis("Core, with the fullest first", undefined, { type: "category", stacked: true }),
      y: axis("KiB", undefined, { stacked: true }),
    },
    describe: (kib: number, use) => `${use}: ${quantity(1024 * kib, "B")}`,
  });
  const limit =
    used.length > mostCores ? ` These are ${mostCores} of ${withCommas(used.length)} cores.` : "";
  const fullest = `The fullest needs ${quantity(shown[0].held, "B")}, and has ${quantity(room, "B")}.`;
  note(parent, `${fullest} What a core keeps in shared memory by choice is not here.${limit}`);
}
