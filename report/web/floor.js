// The chip as a floor plan, over time.

class FloorPlan {
  static height = 420;

  constructor(floor, parent) {
    this.floor = floor;
    this.cores = floor.cores.map(
      ([kind, layers, neurons, memory, energy, busy, leakage, isDead]) => ({
        kind,
        layers,
        neurons,
        memory,
        energy,
        busy,
        leakage,
        isDead,
      }),
    );
    [this.columns, this.rows] = floor.size;
    this.cell = Math.min(450 / this.columns, (FloorPlan.height - 44) / this.rows, 110);
    this.groups = [
      ...new Set(this.cores.filter((core) => core.neurons).map((core) => core.layers[0])),
    ];
    this.series = {};
    for (const name of floor.timeline ? ["busy", "queued", "links"] : []) {
      this.series[name] = {
        ...floor.timeline[name],
        bytes: fromBase64(floor.timeline[name].bytes),
      };
    }
    this.mostPower = floor.timeline ? this.findMostPower() : 0;
    this.pen = drawing(parent, FloorPlan.height);
    this.links = new FloorLinks(floor, this);
  }

  value(name, frame, row) {
    const { bytes, largest } = this.series[name];
    return (bytes[(frame * bytes.length) / this.floor.timeline.frames + row] * largest) / 255;
  }

  // A core is taken to draw its dynamic energy evenly over the time in which it is busy.
  power(frame, index) {
    const { energy, busy, leakage } = this.cores[index];
    const dynamic = Math.max(energy - leakage * this.floor.timeline.duration_s, 0);
    return leakage + (busy > 0 ? (dynamic / busy) * this.value("busy", frame, index) : 0);
  }

  findMostPower() {
    const frames = Array.from({ length: this.floor.timeline.frames }, (_, frame) => frame);
    return largestOf(
      frames.map((frame) => largestOf(this.cores.map((_, i) => this.power(frame, i)))),
    );
  }

  // For each way to colour the cores: the top of its scale, a core's value, and how to write one.
  measure(name, frame) {
    return {
      Utilisation: () => [1, (i) => this.value("busy", frame, i), percent],
      Power: () => [this.mostPower, (i) => this.power(frame, i), (watts) => quantity(watts, "W")],
      "FIFO fill": () => [
        this.series.queued.largest,
        (i) => this.value("queued", frame, i),
        (flits) => `${rounded(flits)} flits`,
      ],
      "Memory in use": () => [1, (i) => this.cores[i].memory, percent],
    }[name]?.();
  }

  place = (x, y) => [34 + x * this.cell, 38 + y * this.cell];

  draw(name, frame) {
    const { pen, cell } = this;
    const measure = this.measure(name, frame);
    const gap = cell * 0.16;
    pen.clearRect(0, 0, 640, FloorPlan.height);
    this.cores.forEach((core, i) => {
      const [x, y] = this.place(i % this.columns, Math.floor(i / this.columns));
      const colour = measure
        ? ramp(measure[1](i) / measure[0])
        : colourOf(this.groups.indexOf(core.layers[0]));
      pen.fillStyle = core.neurons ? colour : "#e6e8ec";
      pen.fillRect(x + gap, y + gap, cell - 2 * gap, cell - 2 * gap);
    });
    if (this.floor.has_mesh) {
      this.links.draw(frame);
    }
    this.drawFaults(frame);
    this.drawFrame();
    this.drawKey(name, measure);
  }

  endOf(frame) {
    return (frame + 1) * (this.floor.timeline?.frame_s ?? 0);
  }

  faultsAt(frame) {
    const until = this.endOf(frame);
    return this.floor.faults.filter((fault) => fault.since_s !== null && fault.since_s <= until);
  }

  drawFaults(frame) {
    const { pen, cell } = this;
    const dead = this.cores.flatMap((core, i) => (core.isDead ? [i] : []));
    for (const index of new Set([...dead, ...this.faultsAt(frame).map((fault) => fault.core)])) {
      const [x, y] = this.place(
        (index % this.columns) + 0.5,
        Math.floor(index / this.columns) + 0.5,
      );
      const arm = cell * 0.18;
      const cross = new Path2D(
        `M${x - arm} ${y - arm}l${2 * arm} ${2 * arm}m0 ${-2 * arm}l${-2 * arm} ${2 * arm}`,
      );
      for (const [colour, width] of [
        ["white", 0.13],
        ["black", 0.06],
      ]) {
        Object.assign(pen, { strokeStyle: colour, lineWidth: cell * width });
        pen.stroke(cross);
      }
    }
  }

  // The chips' outlines, and the cores' coordinates.
  drawFrame() {
    const { pen, cell, columns, rows } = this;
    const [across, down] = this.floor.chips;
    Object.assign(pen, { strokeStyle: "#525c6b", lineWidth: 1 });
    for (let chip = 0; chip < across * down; chip++) {
      const corner = this.place(
        ((chip % across) * columns) / across,
        (Math.floor(chip / across) * rows) / down,
      );
      pen.strokeRect(...corner, (cell * columns) / across, (cell * rows) / down);
    }
    const every = 2 ** Math.max(Math.ceil(Math.log2(26 / cell)), 0);
    for (let x = 0; x < columns; x += every) {
      write(pen, x, this.place(x + 0.5, 0)[0], 28, "center");
    }
    for (let y = 0; y < rows; y += every) {
      write(pen, y, 29, this.place(0, y + 0.5)[1], "right");
    }
    write(pen, `Core x →, y ↓. The host is at (${this.floor.host.join(", ")}).`, 34, 9);
  }

  drawKey(name, measure) {
    const { pen } = this;
    const entries = measure
      ? []
      : this.groups.slice(0, palette.length).map((group, i) => [colourOf(i), shortened(group, 15)]);
    entries.push(["#e6e8ec", "Not in use"]);
    if (this.floor.timeline && this.floor.has_mesh) {
      entries.push(
        ["#d55e00", "Link load; widest"],
        ["white", `is ${percent(this.series.links.largest)}`],
      );
    }
    if (this.floor.dead_links.length) {
      entries.push(["black", "Dead link"]);
    }
    if (measure) {
      colourBar(pen, 500, 44, name, measure[2](0), measure[2](measure[0]));
    }
    const top = measure ? 184 : 44;
    entries.forEach(([colour, label], i) => {
      pen.fillStyle = colour;
      pen.fillRect(500, top + 20 * i - 7, 14, 14);
      write(pen, label, 520, top + 20 * i);
    });
    if (this.floor.faults.length || this.cores.some((core) => core.isDead)) {
      write(pen, "✕  Has faults", 501, top + 20 * entries.length);
    }
  }

  describeAt(event, name, frame) {
    const scale = 640 / this.pen.canvas.clientWidth;
    const [left, top] = this.place(0, 0);
    const [x, y] = [event.offsetX * scale - left, event.offsetY * scale - top].map((offset) =>
      Math.floor(offset / this.cell),
    );
    const index = y * this.columns + x;
    const core = x >= 0 && x < this.columns ? this.cores[index] : null;
    if (!core) {
      return null;
    }
    const measure = this.measure(name, frame);
    const faults = this.faultsAt(frame)
      .filter((fault) => fault.core === index)
      .map((fault) => fault.kind);
    const holds = core.neurons
      ? `${core.neurons.toLocaleString("en")} neurons of ${core.layers.join(", ")}`
      : "not in use";
    return [
      `Core (${x}, ${y}), ${core.kind}: ${holds}`,
      measure && `${name} ${measure[2](measure[1](index))}`,
      faults.join(", "),
    ]
      .filter(Boolean)
      .join(". ");
  }
}

function showFloor({ floor }) {
  const parent = section("The chip");
  parent.id = "floor";
  const views = [
    ...(floor.timeline ? ["Utilisation", "Power", "FIFO fill"] : []),
    "First layer held",
    "Memory in use",
  ];
  const view = choice(controls(parent), "Colour by", views, () => redraw());
  const plan = new FloorPlan(floor, parent);
  let frame = 0;
  const show = (chosen = 0) => {
    frame = chosen;
    plan.draw(view.value, frame);
    return (
      floor.timeline &&
      `${quantity(frame * floor.timeline.frame_s, "s")} of ${quantity(floor.timeline.duration_s, "s")}`
    );
  };
  const redraw = floor.timeline
    ? player(parent, floor.timeline.frames, show, floor.timeline.frames >> 1)
    : show;
  redraw();
  const hint = `Point at a core to see what it holds.${floor.timeline ? ` Each frame is a mean over ${quantity(floor.timeline.frame_s, "s")}.` : ""}`;
  const details = note(parent, hint);
  plan.pen.canvas.onmousemove = (event) => {
    details.textContent = plan.describeAt(event, view.value, frame) ?? hint;
  };
}
