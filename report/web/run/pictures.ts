// Each workload's own picture.

import type { Board, Run, SampleTimes } from "../data";
import { colourBar, drawing, write } from "../parts/canvas";
import { axis, type Curve, lines, wholeTicks } from "../parts/charts";
import { note, player, section } from "../parts/dom";
import { fromBase64, largestOf, withCommas } from "../parts/format";
import { darkScheme, ramp, themeColour } from "../parts/theme";
import { showCube } from "./cube";

/** Returns what draws one of the board's frames. */
export function addBoard(parent: HTMLElement, board: Board): (frame: string) => void {
  const pen = drawing(parent, 450, "The living cells");
  const cell = Math.min(640 / board.columns, 448 / board.rows);
  const left = (640 - cell * board.columns) / 2;
  return (frame) => {
    const bytes = fromBase64(frame);
    pen.fillStyle = themeColour("unused");
    pen.fillRect(left, 0, cell * board.columns, cell * board.rows);
    pen.fillStyle = ramp(1);
    for (let i = 0; i < board.rows * board.columns; i++) {
      if (bytes[i >> 3] & (1 << (i & 7))) {
        const [column, row] = [i % board.columns, Math.floor(i / board.columns)];
        pen.fillRect(left + column * cell, row * cell, cell * 0.9, cell * 0.9);
      }
    }
  };
}

function showBoard(page: HTMLElement, board: Board): void {
  const parent = section(page, "The board");
  const draw = addBoard(parent, board);
  player(parent, board.frames.length, (generation) => {
    draw(board.frames[generation]);
    return `Generation ${generation}`;
  });
  const part = board.is_part ? "This is a sample: the middle " : "";
  note(parent, `${part}${board.rows} × ${board.columns} cells, for up to 300 generations.`);
}

function showConfusion(page: HTMLElement, confusion: number[][]): void {
  const pen = drawing(section(page, "Confusion matrix"), 460, "Samples by label and prediction");
  const cell = 410 / confusion.length;
  const most = largestOf(confusion.flat());
  write(pen, "Predicted class", 275, 9, "center");
  write(pen, "Label", 0, 250);
  confusion.forEach((row, label) => {
    if (cell > 18 || label % 2 === 0) {
      write(pen, label, 70 + (label + 0.5) * cell, 30, "center");
      write(pen, label, 62, 42 + (label + 0.5) * cell, "right");
    }
    row.forEach((count, predicted) => {
      const [x, y] = [70 + predicted * cell, 42 + label * cell];
      pen.fillStyle = count ? ramp(count / most) : themeColour("unused");
      pen.fillRect(x, y, cell - 1, cell - 1);
      if (count && cell > 32) {
        const isOnDeep = count > most / 2 !== darkScheme.matches;
        write(pen, count, x + cell / 2, y + cell / 2, "center", isOnDeep ? "white" : "black");
      }
    });
  });
  colourBar(pen, [505, 50], "Samples", ["0", withCommas(most)]);
}

/** The rates are those of each epoch, or of a loaded state, then after the faults and retraining. */
function showRecognition(page: HTMLElement, rates: number[], epochs: number): void {
  const points = (some: number[], first: number) =>
    some.map((rate, i) => ({ x: first + i, y: 100 * rate }));
  const before = Math.max(epochs, 1);
  const curves = [{ label: "Training", data: points(rates.slice(0, before), epochs - before + 1) }];
  if (rates.length > before + 1 || rates[before] !== rates[before - 1]) {
    curves.push({ label: "After the faults", data: points(rates.slice(before), epochs) });
  }
  const y = axis("Training examples recognised, %", undefined, { min: 0, max: 100 });
  lines(section(page, "Recognition"), curves, axis("Epoch", undefined, wholeTicks), y);
}

function showObjective(page: HTMLElement, objectives: [number, number][]): void {
  const curve = { label: "Objective", data: objectives.map(([x, y]) => ({ x, y })) };
  lines(
    section(page, "The objective"),
    [curve],
    axis("Iteration", undefined, wholeTicks),
    axis("Objective"),
  );
}

/** On a chip, the true angle stands where its frame arrives, and the answer where it is out. */
export function plotSteering(
  parent: HTMLElement,
  samples: Run["samples"],
  times?: SampleTimes,
): void {
  const curveOf = (label: string, angles: number[], moments?: number[]): Curve => ({
    label,
    data: angles.slice(0, moments?.length).map((y, frame) => ({ x: moments?.[frame] ?? frame, y })),
    stepped: label === "Answer" && moments !== undefined,
  });
  const curves = [curveOf("Answer", samples.steering_rad, times?.answered_s)];
  if (samples.true_steering_rad) {
    curves.push(curveOf("True angle", samples.true_steering_rad, times?.arrived_s));
  }
  const x = times ? axis("Time on the chip", "s", { min: 0, bounds: "ticks" }) : axis("Frame");
  lines(parent, curves, x, axis("Angle, rad"));
  if (times) {
    note(
      parent,
      "The true angle stands where its frame arrives, and the answer where it is out, so a slow chip lags.",
    );
  }
}

function showSamples(page: HTMLElement, { samples, noun, summary }: Run): void {
  const curves = Object.entries(samples).map(([label, values]) => ({
    label: label.replace("_", " "),
    data: values.map((y, x) => ({ x, y })),
  }));
  if (!curves.length || curves[0].data.length < 2) {
    return;
  }
  const parent = section(page, `Each ${noun}`);
  lines(
    parent,
    curves,
    axis(`Time, in ${noun}s`, undefined, wholeTicks),
    axis(`Number of ${curves[0].label}`),
  );
  if (curves[0].data.length < summary.samples) {
    note(parent, `This is a sample: the first ${withCommas(curves[0].data.length)}.`);
  }
}

export function showPicture(page: HTMLElement, run: Run): void {
  const { result, provenance } = run.summary;
  if (run.board?.frames.length) {
    showBoard(page, run.board);
  } else if (run.confusion) {
    showConfusion(page, run.confusion);
  } else if (result.rate_by_epoch) {
    showRecognition(page, result.rate_by_epoch, result.epochs ?? 0);
  } else if (result.objective_by_iteration) {
    showObjective(page, result.objective_by_iteration);
    showSamples(page, run);
  } else if (provenance.workload.type === "terabrain") {
    showCube(page, run);
  } else if (run.samples.steering_rad) {
    plotSteering(section(page, "Steering"), run.samples, run.hardware?.times);
  } else if (!run.weights.length) {
    showSamples(page, run);
  }
}
