// Each workload's own picture.

function showBoard({ board }) {
  const parent = section("The board");
  const pen = drawing(parent, 450);
  const cell = Math.min(640 / board.columns, 448 / board.rows);
  const left = (640 - cell * board.columns) / 2;
  player(parent, board.frames.length, (generation) => {
    const bytes = fromBase64(board.frames[generation]);
    pen.fillStyle = "#f1f3f6";
    pen.fillRect(left, 0, cell * board.columns, cell * board.rows);
    pen.fillStyle = ramp(1);
    for (let i = 0; i < board.rows * board.columns; i++) {
      if (bytes[i >> 3] & (1 << (i & 7))) {
        pen.fillRect(
          left + (i % board.columns) * cell,
          Math.floor(i / board.columns) * cell,
          cell * 0.9,
          cell * 0.9,
        );
      }
    }
    return `Generation ${generation}`;
  });
  note(
    parent,
    `${board.is_part ? "This is a sample: the middle " : ""}${board.rows} × ${board.columns} cells, for up to 300 generations.`,
  );
}

function showConfusion({ confusion }) {
  const parent = section("Confusion matrix");
  const pen = drawing(parent, 460);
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
      pen.fillStyle = count ? ramp(count / most) : "#f1f3f6";
      pen.fillRect(x, y, cell - 1, cell - 1);
      if (count && cell > 32) {
        write(
          pen,
          count,
          x + cell / 2,
          y + cell / 2,
          "center",
          count > most / 2 ? "white" : "black",
        );
      }
    });
  });
  colourBar(pen, 505, 50, "Samples", 0, most);
}

function showRecognition({ summary: { result } }) {
  const points = (rates, first) => rates.map((rate, i) => ({ x: first + i, y: 100 * rate }));
  const before = result.rate_by_epoch.length - result.retraining_epochs - 1;
  const curves = [
    {
      label: "Training",
      data: points(result.rate_by_epoch.slice(0, before), result.epochs - before + 1),
    },
  ];
  if (result.initial_rate < result.trained_rate) {
    curves.push({
      label: "After the faults",
      data: points(result.rate_by_epoch.slice(before), result.epochs),
    });
  }
  const y = axis("Training examples recognised, %", null, { min: 0, max: 100 });
  lines(
    section("Recognition"),
    curves,
    axis("Epoch", null, { ticks: { precision: 0 } }),
    y,
  ).canvas.parentNode.classList.add("tall");
}

// A neuron's place in the cube is its number, written as three digits.
function showCube(data) {
  const parent = section("Spikes in the cube of neurons");
  const pen = drawing(parent, 450);
  const side = Math.ceil(Math.cbrt(data.layers[0].size));
  const spikes = spikesOf(data);
  player(parent, (spikes.at(-1)?.[0] ?? 0) + 1, (cycle) => {
    const angle = 0.5 + cycle / 25;
    const project = (point) => {
      const [x, y, z] = point.map((share) => 260 * (share - 0.5));
      return [
        320 + x * Math.cos(angle) - y * Math.sin(angle),
        225 - z * 0.93 + (x * Math.sin(angle) + y * Math.cos(angle)) * 0.36,
      ];
    };
    const corner = (bits) => project([bits & 1, (bits >> 1) & 1, bits >> 2]);
    pen.clearRect(0, 0, 640, 450);
    pen.strokeStyle = "#9aa3b0";
    for (let from = 0; from < 8; from++) {
      for (const bit of [1, 2, 4]) {
        pen.stroke(new Path2D(`M${corner(from)}L${corner(from | bit)}`));
      }
    }
    pen.fillStyle = colourOf(0);
    const size = side < 20 ? 8 : 3;
    for (const [, , neuron] of spikes.filter(([step]) => step === cycle)) {
      const [x, y] = project(
        [1, side, side * side].map((unit) => ((Math.floor(neuron / unit) % side) + 0.5) / side),
      );
      pen.fillRect(x - size / 2, y - size / 2, size, size);
    }
    return `Cycle ${cycle}`;
  });
  note(
    parent,
    `${side} neurons along each edge. It turns as it plays.${data.raster.end === null ? "" : " This is a sample: the first cycles."}`,
  );
}

function showSamples({ samples, noun, summary }) {
  const isSteering = "steering_rad" in samples;
  const rate = parseFloat(summary.provenance.workload.frame_rate);
  const curves = Object.entries(samples).map(([label, values]) => ({
    label: label.replace("_rad", "").replace("_", " "),
    data: values.map((y, x) => ({ x, y })),
  }));
  const parent = section(isSteering ? "Steering" : `Each ${noun}`);
  const x = `Time, in ${noun}s${rate ? ` at ${summary.provenance.workload.frame_rate}` : ""}`;
  lines(
    parent,
    curves,
    axis(x),
    axis(isSteering ? "Angle, rad" : `Number of ${curves[0].label}`),
  ).canvas.parentNode.classList.add("tall");
  if (curves[0].data.length < summary.samples) {
    note(parent, `This is a sample: the first ${curves[0].data.length}.`);
  }
}

function showPicture(data) {
  if (data.board?.frames.length) {
    showBoard(data);
  } else if (data.confusion) {
    showConfusion(data);
  } else if (data.summary.result.rate_by_epoch) {
    showRecognition(data);
  } else if (data.summary.provenance.workload.type === "terabrain") {
    showCube(data);
  } else if (Object.keys(data.samples).length) {
    showSamples(data);
  }
}
