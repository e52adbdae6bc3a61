// The floor plan of the design, on which cores, clocks and faults are painted.

import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import type { Floor, Layer, Pair } from "../../../report/web/data";
import { note } from "../../../report/web/parts/dom";
import { themeColour, warningColour } from "../../../report/web/parts/theme";
import { FloorPlan } from "../../../report/web/run/floor_plan";
import type { Catalogue } from "../data";
import { Choice, Drawn } from "../widgets";
import { brushesOf, isPlaced } from "./brushes";
import { areaUnder, type Cursor, pickOnMesh } from "./mesh_picker";
import { type Area, areaOf } from "./regions";
import type { Settings } from "./settings";

const views = ["Layers held", "Memory in use", "Kind of core", "Clock"];
const noBrush = "Nothing";
const hint = "Drag to paint. Or use the arrow keys, with Shift for several cores, and Enter.";

function outline(plan: FloorPlan, { x, y }: Area, colour: string, dashes: number[]): void {
  const { pen, cell } = plan;
  pen.save();
  pen.strokeStyle = colour;
  pen.lineWidth = 2.5;
  pen.setLineDash(dashes);
  pen.strokeRect(...plan.place(x[0], y[0]), cell * (x[1] - x[0] + 1), cell * (y[1] - y[0] + 1));
  pen.restore();
}

/** Each chip of a board has the same regions, so an area stands for its place on every chip. */
function onOneChip({ x, y }: Area, size: Pair): Area {
  const span = ([first, last]: Pair, extent: number): Pair => [
    first % extent,
    Math.min((first % extent) + last - first, extent - 1),
  ];
  return { x: span(x, size[0]), y: span(y, size[1]) };
}

interface PainterProps {
  catalogue: Catalogue;
  floor: Floor;
  layers: Layer[];
  settings: Settings;
}

export function MeshPainter({ catalogue, floor, layers, settings }: PainterProps): JSX.Element {
  const brushes = useMemo(() => brushesOf(catalogue), [catalogue]);
  const [view, setView] = useState(views[0]);
  const [{ name, value }, setBrush] = useState({ name: noBrush, value: "" });
  const brush = brushes[name];
  const chipSize: Pair = [floor.size[0] / floor.chips[0], floor.size[1] / floor.chips[1]];
  const cursor = useRef<Cursor>({ at: [0, 0] });
  const paint = useRef((_area: Area) => {});
  paint.current = (area) =>
    settings.isReadable && brush?.paint(settings, chipSize, onOneChip(area, chipSize), value);
  const faults = settings
    .list(["faults"])
    .filter(isPlaced)
    .map((fault) => areaOf(fault, chipSize));

  const draw = (holder: HTMLElement) => {
    const plan = new FloorPlan(
      floor,
      layers.map((layer) => layer.name),
      holder,
    );
    const caption = note(holder, "");
    caption.ariaLive = "polite";
    const show = (shown?: Cursor) => {
      plan.draw(view, 0);
      for (const area of faults) {
        outline(plan, area, warningColour, [5, 4]);
      }
      if (shown) {
        outline(plan, areaUnder(shown), themeColour("ink"), []);
      }
      const dashes = faults.length ? " Faults may strike within a dashed line." : "";
      caption.textContent = (shown && plan.describe(shown.at, view, 0)) ?? hint + dashes;
    };
    pickOnMesh(plan, floor.size, cursor.current, show, (area) => paint.current(area));
    show();
  };
  const choose = (chosen: string) => {
    setBrush({ name: chosen, value: brushes[chosen]?.initial ?? "" });
    setView(brushes[chosen]?.view ?? view);
  };
  const setValue = (event: Event) =>
    setBrush({ name, value: (event.target as HTMLInputElement).value });
  return (
    <section id="mesh">
      <div class="controls">
        <Choice
          label="Paint"
          options={[noBrush, ...Object.keys(brushes)]}
          value={name}
          onValue={choose}
        />
        {brush?.options ? (
          <select aria-label="What to paint" value={value} onChange={setValue}>
            {brush.options.map(([option, label]) => (
              <option key={option} value={option}>
                {label}
              </option>
            ))}
          </select>
        ) : (
          brush?.initial && (
            <input aria-label="What to paint" size={9} value={value} onInput={setValue} />
          )
        )}
        <Choice label="Colour by" options={views} value={view} onValue={setView} />
      </div>
      <Drawn draw={draw} inputs={[floor, layers, view, JSON.stringify(faults)]} />
    </section>
  );
}
