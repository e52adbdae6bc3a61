// What can be painted onto the mesh.

import type { Pair } from "../../../report/web/data";
import type { Catalogue, Written, WrittenMap } from "../data";
import { type Area, areaOf, overlap, painted, placed } from "./regions";
import type { Settings } from "./settings";
import { isWrittenMap, type Path, valueAt } from "./yaml_text";

export interface Brush {
  /** The floor plan's colouring that shows its work. */
  view: string;
  /** Its setting: a choice, or a text that starts as `initial`. */
  options?: [value: string, label: string][];
  initial?: string;
  paint(settings: Settings, size: Pair, area: Area, value: string): void;
}

function setList(settings: Settings, path: Path, items: Written[]): void {
  if (JSON.stringify(items) !== JSON.stringify(settings.list(path))) {
    settings.set(path, items);
  }
}

const region =
  (paintOf: (value: string) => WrittenMap): Brush["paint"] =>
  (settings, size, area, value) =>
    setList(settings, ["regions"], painted(settings.list(["regions"]), size, area, paintOf(value)));

export const isPlaced = (fault: Written): boolean =>
  isWrittenMap(fault) && ("x" in fault || "y" in fault);

function addFault(settings: Settings, _size: Pair, area: Area, kind: string): void {
  const amount: WrittenMap = kind.endsWith("flips") ? { rate: "1e-4" } : { count: "1" };
  settings.append(["faults"], { kind, ...placed(area, amount) });
}

function killRouters(settings: Settings, _size: Pair, { x, y }: Area): void {
  const routers: Written[] = [];
  for (let row = y[0]; row <= y[1]; row++) {
    for (let column = x[0]; column <= x[1]; column++) {
      routers.push({ router: [String(column), String(row)] });
    }
  }
  setList(settings, ["noc", "faults"], [...settings.list(["noc", "faults"]), ...routers]);
}

function erase(settings: Settings, size: Pair, area: Area): void {
  const isSpared = (fault: Written) => !isPlaced(fault) || !overlap(areaOf(fault, size), area);
  const isAlive = (fault: Written) => {
    const router = valueAt(fault, ["router"]);
    return !Array.isArray(router) || isSpared({ x: router[0], y: router[1] });
  };
  setList(settings, ["regions"], painted(settings.list(["regions"]), size, area));
  setList(settings, ["faults"], settings.list(["faults"]).filter(isSpared));
  setList(settings, ["noc", "faults"], settings.list(["noc", "faults"]).filter(isAlive));
}

export function brushesOf(catalogue: Catalogue): Record<string, Brush> {
  const faults = catalogue.chip.find(({ key }) => key === "faults");
  const faultKinds = faults?.keys.find(({ key }) => key === "kind")?.choices ?? [];
  return {
    "Kind of core": {
      view: "Kind of core",
      options: catalogue.shipped.chip.map(({ name, core_kind }) => [
        name,
        `${core_kind}, as in ${name}`,
      ]),
      initial: "mn3ir-256",
      paint: region((name) => ({ core: { extends: name } })),
    },
    Clock: { view: "Clock", initial: "100 MHz", paint: region((clock) => ({ clock })) },
    "Dead core": { view: "Layers held", paint: region(() => ({ dead: "true" })) },
    "Dead router": { view: "Layers held", paint: killRouters },
    Fault: {
      view: "Layers held",
      options: faultKinds.map((kind) => [kind, kind]),
      initial: "weight-flips",
      paint: addFault,
    },
    Eraser: { view: "Kind of core", paint: erase },
  };
}
