// What the design comes to: its area, its memory, whether it fits, its mesh and its matrix.

import type { JSX } from "preact";
import { useRef } from "preact/hooks";
import type { Floor, Layer } from "../../../report/web/data";
import { percent, quantity, sumOf, withCommas } from "../../../report/web/parts/format";
import { showMatrix } from "../../../report/web/run/matrix";
import { showMemory } from "../../../report/web/run/memory";
import type { Catalogue, Preview } from "../data";
import { Drawn } from "../widgets";
import { MeshPainter } from "./mesh_painter";
import { withoutScratchFolder } from "./mistakes";
import type { Settings } from "./settings";
import type { PreviewState } from "./use_preview";

const noLayers: Layer[] = [];

function Figure({ id, label, value, detail }: Record<string, string>): JSX.Element {
  return (
    <div class="figure">
      {label}
      <strong id={id}>{value}</strong>
      <span class="note">{detail}</span>
    </div>
  );
}

function memoryOf(floor?: Floor): [value: string, detail: string] {
  if (!floor) {
    return ["–", ""];
  }
  const held = sumOf(floor.cores.map(([, , , , , , , bytes]) => sumOf(bytes.slice(0, 3))));
  const room = sumOf(floor.cores.map(([, , , , , , , bytes]) => bytes[3]));
  return held && room
    ? [quantity(held, "B"), `${percent(held / room)} of ${quantity(room, "B")}`]
    : ["–", "not counted"];
}

function fitOf({ mapping }: Preview, isPending: boolean): [value: string, detail: string] {
  if (isPending || !mapping) {
    return [isPending ? "…" : "–", ""];
  }
  const cores = mapping.floor?.cores;
  const used = cores
    ? `on ${withCommas(cores.filter((core) => core[2] > 0).length)} of ${withCommas(cores.length)} cores`
    : "";
  const passes = (mapping.passes ?? 1) > 1 ? `, in ${mapping.passes} passes` : "";
  return mapping.error ? ["No", ""] : ["Yes", used + passes];
}

function Verdict({ preview, isPending }: PreviewState): JSX.Element {
  const { chip, workload, mapping } = preview;
  const area = mapping?.area_m2 ?? chip.area_m2;
  const neurons = sumOf(workload.layers?.map(({ size }) => size) ?? []);
  const [memory, fit] = [memoryOf(mapping?.floor), fitOf(preview, isPending)];
  const violations = (mapping?.violations ?? chip.violations ?? []).map(
    (text) => `Not feasible: ${text}`,
  );
  const errors = [chip.error, workload.error, mapping?.error].flatMap((text) => text ?? []);
  const callouts = (texts: string[], kind: string) =>
    texts.map((text) => (
      <p key={text} class={`callout ${kind}`}>
        {withoutScratchFolder(text)}
      </p>
    ));
  return (
    <section id="verdict" aria-busy={isPending}>
      <div class="figures">
        <Figure id="design-area" label="Area" value={area ? quantity(area, "m²") : "–"} />
        <Figure
          id="design-neurons"
          label="Neurons"
          value={neurons ? withCommas(neurons) : "–"}
          detail="with stimuli"
        />
        <Figure id="design-memory" label="Memory in use" value={memory[0]} detail={memory[1]} />
        <Figure id="design-fit" label="Fits" value={fit[0]} detail={fit[1]} />
      </div>
      <div role="alert">{callouts([...errors, ...violations], "violation")}</div>
      {callouts([...(chip.warnings ?? []), ...(workload.warnings ?? [])], "warning")}
    </section>
  );
}

interface PanelProps {
  catalogue: Catalogue;
  state: PreviewState;
  chipSettings: Settings;
  /** The matrix comes first while the workload is edited. */
  leadsWithMatrix: boolean;
}

export function PreviewPanel({
  catalogue,
  state,
  chipSettings,
  leadsWithMatrix,
}: PanelProps): JSX.Element {
  const { chip, workload, mapping } = state.preview;
  // A stroke that makes the chip wrong must leave a mesh on which to erase it.
  const floor = useRef<Floor | undefined>(undefined);
  floor.current = mapping?.floor ?? chip.floor ?? (chip.error ? floor.current : undefined);
  const layers = workload.layers ?? noLayers;
  const mesh = floor.current && (
    <MeshPainter
      key="mesh"
      catalogue={catalogue}
      floor={floor.current}
      layers={layers}
      settings={chipSettings}
    />
  );
  const matrix = (
    <Drawn
      key="matrix"
      draw={(page) => showMatrix(page, workload.matrix ?? null, layers)}
      inputs={[workload.matrix]}
    />
  );
  return (
    <div class="column" id="preview">
      <Verdict {...state} />
      {leadsWithMatrix ? [matrix, mesh] : [mesh, matrix]}
      <Drawn
        draw={(page) => mapping?.floor && showMemory(page, mapping.floor)}
        inputs={[mapping?.floor]}
      />
    </div>
  );
}
