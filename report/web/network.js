// The network's spikes, states and synapses.

function spikesOf({ raster }) {
  return Array.from({ length: raster.spikes.length / 3 }, (_, i) =>
    raster.spikes.slice(3 * i, 3 * i + 3),
  );
}

// Dragging over a chart zooms to that rectangle, and the button goes back.
function addZoom(plot, parent) {
  const { x, y } = plot.options.scales;
  const whole = [x.min, x.max, y.min, y.max];
  const zoom = (limits) => {
    const { scales } = plot.options;
    [scales.x.min, scales.x.max, scales.y.min, scales.y.max] = limits;
    plot.update();
  };
  const valuesAt = (event) => [
    plot.scales.x.getValueForPixel(event.offsetX),
    plot.scales.y.getValueForPixel(event.offsetY),
  ];
  let start = null;
  plot.canvas.onpointerdown = (event) => {
    start = event;
  };
  plot.canvas.onpointerup = (end) => {
    if (
      start &&
      Math.abs(end.offsetX - start.offsetX) > 4 &&
      Math.abs(end.offsetY - start.offsetY) > 4
    ) {
      const [[x0, y0], [x1, y1]] = [valuesAt(start), valuesAt(end)];
      zoom([
        Math.floor(Math.min(x0, x1)),
        Math.ceil(Math.max(x0, x1)),
        Math.floor(Math.min(y0, y1)),
        Math.ceil(Math.max(y0, y1)),
      ]);
    }
  };
  parent.append(element("button", { onclick: () => zoom(whole) }, "Zoom out"));
}

// Chart.js draws the axes. Its own points would be too slow for so many.
function drawSpikes(plot, spikes) {
  const { ctx, chartArea, scales } = plot;
  const width = Math.min(Math.max((0.8 * chartArea.width) / (scales.x.max - scales.x.min), 1.5), 8);
  const height = Math.min(Math.max((0.8 * chartArea.height) / (scales.y.max - scales.y.min), 1), 8);
  ctx.fillStyle = colourOf(0);
  for (const [step, , neuron] of spikes) {
    if (
      step >= scales.x.min &&
      step <= scales.x.max &&
      neuron >= scales.y.min &&
      neuron <= scales.y.max
    ) {
      ctx.fillRect(
        scales.x.getPixelForValue(step) - width / 2,
        scales.y.getPixelForValue(neuron) - height / 2,
        width,
        height,
      );
    }
  }
}

function showRaster(data) {
  const parent = section("Spikes");
  parent.id = "raster";
  const all = spikesOf(data);
  const firing = new Set(all.map(([, layer]) => layer));
  const names = data.layers.filter((_, i) => firing.has(i)).map((layer) => layer.name);
  if (!names.length) {
    note(parent, "Nothing fired.");
    return;
  }
  const holder = element("div");
  const select = choice(controls(parent), "Layer", names, () => draw(), names.at(-1));
  parent.append(holder);
  let plot = null;
  function draw() {
    const layer = data.layers.findIndex(({ name }) => name === select.value);
    const spikes = all.filter((spike) => spike[1] === layer);
    plot?.destroy();
    holder.replaceChildren();
    const whole = { ticks: { precision: 0, includeBounds: false }, grid: { display: false } };
    const scales = {
      x: axis("Step", null, { min: -1, max: all.at(-1)[0] + 1, ...whole }),
      y: axis("Neuron", null, { min: -1, max: data.layers[layer].size, ...whole }),
    };
    const afterDraw = (drawn) => drawSpikes(drawn, spikes);
    plot = chart(holder, "scatter", { datasets: [] }, { scales, afterDraw }, "plot tall");
    const bar = controls(holder);
    addZoom(plot, bar);
    const stride = data.raster.strides[layer];
    const limits = [
      stride > 1 && `one neuron in ${stride}`,
      data.raster.end !== null && `the steps before ${data.raster.end}`,
    ].filter(Boolean);
    note(
      bar,
      `Drag to zoom.${limits.length ? ` This is a sample: ${limits.join(", and ")}.` : ""}`,
    );
  }
  draw();
}

function showStates({ states }) {
  const curves = states.curves.map(({ name, points }) => ({
    label: name,
    data: Array.from({ length: points.length / 2 }, (_, i) => ({
      x: points[2 * i],
      y: points[2 * i + 1],
    })),
  }));
  const parent = section(curves.length > 1 ? "Probes" : `Probe of ${curves[0].label}`, "wide");
  const plot = lines(parent, curves, axis("Step"), axis("State, in the model's own unit"));
  const bar = controls(parent);
  addZoom(plot, bar);
  note(bar, `Drag to zoom.${states.is_sample ? " This is a sample; states.csv has all." : ""}`);
}

function showMatrix({ matrix: { starts, shares, is_sample: isSample }, layers }) {
  const parent = section("Coupling matrix");
  const pen = drawing(parent, 450);
  const [left, top, size] = [130, 22, 350];
  const side = starts.at(-1);
  const cell = size / side;
  const most = largestOf(shares);
  const least = Math.min(-largestOf(shares.map((share) => (share > 0 ? -share : -1))), most / 10);
  shares.forEach((share, i) => {
    if (share > 0) {
      pen.fillStyle = ramp(Math.log(share / least) / Math.log(most / least));
      pen.fillRect(
        left + (i % side) * cell,
        top + Math.floor(i / side) * cell,
        cell + 0.3,
        cell + 0.3,
      );
    }
  });
  Object.assign(pen, { strokeStyle: "#9aa3b0", lineWidth: 0.5 });
  let labelled = -Infinity;
  layers.forEach(({ name }, i) => {
    const [from, extent] = [starts[i] * cell, (starts[i + 1] - starts[i]) * cell];
    pen.strokeRect(left + from, top, extent, size);
    pen.strokeRect(left, top + from, size, extent);
    if (from + extent / 2 - labelled >= 17) {
      labelled = from + extent / 2;
      write(pen, shortened(name, 16), left - 6, top + labelled, "right");
      pen.save();
      pen.translate(left + labelled, top + size + 8);
      pen.rotate(-0.7);
      write(pen, shortened(name, 14), 0, 0, "right");
      pen.restore();
    }
  });
  write(pen, "Source neurons →, target neurons ↓", left, 9);
  if (most > 0) {
    colourBar(pen, 500, 30, "Pairs joined (log)", percent(least), percent(most));
  }
  note(
    parent,
    `White is no synapse. Layers are not to scale.${isSample ? " Large projections are sampled." : ""}`,
  );
}
