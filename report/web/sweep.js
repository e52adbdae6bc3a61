// A sweep's points, and two runs side by side.

function unitOf(column) {
  const suffixes = [
    [/^(energy_j|energy_by_component_j\.)/, "J"],
    [/^(latency|duration)_s$/, "s"],
    [/^area_m2$/, "m²"],
  ];
  return suffixes.find(([pattern]) => pattern.test(column))?.[1];
}

function plotPoints(holder, sweep, rows, [x, y, group], isLog) {
  const cell = (row, column) => row[sweep.columns.indexOf(column)];
  const scaleFor = (column) => {
    const values = rows.map((row) => cell(row, column));
    if (values.every((value) => typeof value === "number")) {
      return axis(
        column,
        unitOf(column),
        isLog && values.every((value) => value > 0)
          ? { type: "logarithmic", ticks: { maxTicksLimit: 8 } }
          : { grace: "3%" },
      );
    }
    return axis(column, null, {
      type: "category",
      offset: true,
      labels: [...new Set(values.map(String))],
    });
  };
  const scales = { x: scaleFor(x), y: scaleFor(y) };
  const at = (row, name, column) =>
    scales[name].type === "category" ? String(cell(row, column)) : cell(row, column);
  const shapes = ["circle", "triangle", "rect", "rectRot"];
  const datasets = [...new Set(rows.map((row) => cell(row, group)))].map((value, i) => ({
    label: shortened(`${group}: ${value}`, 40),
    data: rows
      .filter((row) => cell(row, group) === value)
      .map((row) => ({ x: at(row, "x", x), y: at(row, "y", y), row })),
    backgroundColor: colourOf(i),
    pointStyle: shapes[i % shapes.length],
    pointRadius: rows.length > 300 ? 3 : 6,
  }));
  const label = ({ raw }) => sweep.axes.map((name) => `${name}: ${cell(raw.row, name)}`);
  const legend = {
    display: datasets.length > 1 && datasets.length <= 12,
    labels: { usePointStyle: true },
  };
  holder.plot?.destroy();
  holder.replaceChildren();
  holder.plot = chart(
    holder,
    "scatter",
    { datasets },
    { scales, plugins: { legend, tooltip: { callbacks: { label } } } },
    "plot tall",
  );
}

// Each of `choices` is a label, its options and the first of them to show.
function explorer(title, sweep, rows, choices, fixedGroup) {
  const parent = section(title);
  const bar = controls(parent);
  const holder = parent.appendChild(element("div"));
  const draw = () =>
    plotPoints(
      holder,
      sweep,
      rows,
      [...selects.map((select) => select.value), fixedGroup],
      isLog.checked,
    );
  const selects = choices.map(([label, options, initial]) =>
    choice(bar, label, options, draw, initial),
  );
  const isLog = element("input", { type: "checkbox", onchange: draw });
  bar.append(element("label", {}, isLog, " Log scales"));
  draw();
  return parent;
}

function showSweep(sweep) {
  const { columns, axes, objectives } = sweep;
  const values = (rows, column) => rows.map((row) => row[columns.indexOf(column)]);
  const done = sweep.rows.filter((row) => row[columns.indexOf("status")] === "ok");
  const varied = axes.filter((name) => new Set(values(sweep.rows, name)).size > 1);
  const metrics = columns
    .slice(columns.indexOf("summary"))
    .filter((name) => values(done, name).some((value) => typeof value === "number"));
  if (metrics.length) {
    const goals = [...objectives.filter((name) => metrics.includes(name)), ...metrics];
    const along = varied.filter((name) => name !== "seed").at(-1) ?? "seed";
    const group = varied.find((name) => name !== along) ?? "chip";
    explorer("Any metric against any axis", sweep, done, [
      ["Axis", axes, along],
      ["Metric", metrics, goals[0]],
      ["Colour", axes, group],
    ]);
    const frontFirst = [...done].sort(
      (a, b) => b[columns.indexOf("pareto")] - a[columns.indexOf("pareto")],
    );
    const front = explorer(
      "Pareto front",
      sweep,
      frontFirst,
      [
        ["Across", metrics, goals[1]],
        ["Up", metrics, goals[0]],
      ],
      "pareto",
    );
    note(front, `No other point beats one of the front in all of ${objectives.join(", ")}.`);
  }
  const parent = section(`${sweep.points} points`, "wide");
  if (sweep.rows.length < sweep.points) {
    note(
      parent,
      `This is a sample: ${sweep.rows.length} points, with all of the front. results.csv has all.`,
    );
  }
  const shown = [...new Set(["point", ...varied, "status", "pareto", ...metrics, "error"])];
  const rows = sweep.rows.map((row) => shown.map((name) => row[columns.indexOf(name)]));
  table(parent, shown, rows, (cell, i) => {
    if (typeof cell !== "number") {
      return String(cell ?? "");
    }
    return unitOf(shown[i])
      ? quantity(cell, unitOf(shown[i]))
      : cell.toLocaleString("en", { maximumSignificantDigits: Number.isInteger(cell) ? 21 : 4 });
  });
}

function showComparison({ settings, figures }) {
  table(section("Settings that differ", "wide"), settings[0], settings.slice(1));
  table(section("Figures"), figures[0], figures.slice(1));
  const changed = figures
    .slice(1)
    .filter((row) => /^(energy|latency_s|duration_s|area|result)/.test(row[0]) && row[3] !== "");
  const datasets = [
    { data: changed.map((row) => Number(row[3])), backgroundColor: colourOf(0), base: 1 },
  ];
  const scales = {
    x: axis("Second run over first; 1 is no change", null, { beginAtZero: false }),
    y: { ticks: { autoSkip: false } },
  };
  chart(
    section("Change"),
    "bar",
    { labels: changed.map((row) => row[0].replace("_by_component_j.", ": ")), datasets },
    { indexAxis: "y", scales },
    "plot tall",
  );
}
