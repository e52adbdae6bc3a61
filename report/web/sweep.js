// A sweep's points, and two runs side by side.

const holdsEnergy = (column) => /^(energy_by_component_j\.|(?!result\.).*_(j|js|w)$)/.test(column);

function unitOf(column, isRelative) {
  const suffixes = [
    [/^result\./, undefined],
    [/_j($|\.)/, isRelative ? "units" : "J"],
    [/_js$/, isRelative ? "units·s" : "J·s"],
    [/_w$/, isRelative ? "units/s" : "W"],
    [/_s$/, "s"],
    [/_m2$/, "m²"],
    [/_v$/, "V"],
  ];
  return suffixes.find(([pattern]) => pattern.test(column))?.[1];
}

const cellOf = (sweep, row, column) => row[sweep.columns.indexOf(column)];
const isRelative = (sweep, row) => cellOf(sweep, row, "energy_is_relative") === true;
const energyUnitsOf = (sweep, row) =>
  isRelative(sweep, row) ? `relative units of ${cellOf(sweep, row, "chip")}` : "joules";

function standingOf(sweep, row) {
  if (cellOf(sweep, row, "feasible") === false) {
    return "not feasible";
  }
  return cellOf(sweep, row, "pareto") ? "on the front" : "beaten";
}

// The points of each group, with those that are not feasible hollow.
function pointSets(sweep, rows, group, place) {
  const nameOf = (row) =>
    group ? `${group}: ${cellOf(sweep, row, group)}` : standingOf(sweep, row);
  const names = group ? [...new Set(rows.map(nameOf))] : ["on the front", "beaten", "not feasible"];
  const shapes = ["circle", "triangle", "rect", "rectRot"];
  return names
    .map((name, i) => {
      const own = rows.filter((row) => nameOf(row) === name);
      return {
        label: shortened(name, 40),
        data: own.map(place),
        borderColor: colourOf(i),
        borderWidth: 2,
        backgroundColor: own.map((row) =>
          cellOf(sweep, row, "feasible") === false ? "transparent" : colourOf(i),
        ),
        pointStyle: shapes[i % shapes.length],
        pointRadius: rows.length > 300 ? 3 : 6,
      };
    })
    .filter(({ data }) => data.length);
}

function plotPoints(holder, sweep, rows, [x, y, group], isLog) {
  const cell = (row, column) => cellOf(sweep, row, column);
  const scaleFor = (column) => {
    const values = rows.map((row) => cell(row, column));
    if (values.every((value) => typeof value === "number")) {
      return axis(
        column,
        unitOf(
          column,
          rows.some((row) => isRelative(sweep, row)),
        ),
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
  const datasets = pointSets(sweep, rows, group, (row) => ({
    x: at(row, "x", x),
    y: at(row, "y", y),
    row,
  }));
  const label = ({ raw }) => sweep.axes.map((name) => `${name}: ${cell(raw.row, name)}`);
  const legend = {
    display: (datasets.length > 1 || !group) && datasets.length <= 12,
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

// A menu that picks the rows of one kind, if there are several kinds.
function rowFilter(bar, label, rows, kindOf, onChange) {
  const kinds = [...new Set(rows.map(kindOf))].sort();
  const select = kinds.length > 1 ? choice(bar, label, kinds, onChange) : { value: kinds[0] };
  return (row) => kindOf(row) === select.value;
}

// Each of `choices` is a label, its options and the first of them to show. Without a third, the
// points are coloured by their standing, and one workload is shown at a time.
function explorer(title, sweep, rows, choices) {
  const parent = section(title);
  const bar = controls(parent);
  const holder = parent.appendChild(element("div"));
  const draw = () => {
    const [x, y, group] = selects.map((select) => select.value);
    const hasEnergy = [x, y, ...(group ? [] : sweep.objectives)].some(holdsEnergy);
    const shown = rows.filter(
      (row) =>
        hasWorkload(row) &&
        (!hasEnergy || hasUnits(row)) &&
        [x, y].every((column) => cellOf(sweep, row, column) !== null),
    );
    plotPoints(holder, sweep, shown, [x, y, group], isLog.checked);
  };
  const selects = choices.map(([label, options, initial]) =>
    choice(bar, label, options, draw, initial),
  );
  const workloadOf = (row) => (choices.length > 2 ? "" : cellOf(sweep, row, "workload"));
  const hasWorkload = rowFilter(bar, "Workload", rows, workloadOf, draw);
  const hasUnits = rowFilter(bar, "Energy in", rows, (row) => energyUnitsOf(sweep, row), draw);
  const isLog = element("input", { type: "checkbox", onchange: draw });
  bar.append(element("label", {}, isLog, " Log scales"));
  draw();
  return parent;
}

function showWarnings(warnings) {
  if (warnings.length) {
    section("Warnings", "wide").append(
      ...warnings.map((text) => element("p", { className: "callout warning" }, text)),
    );
  }
}

function showSweep(sweep) {
  const { columns, axes, objectives } = sweep;
  const values = (rows, column) => rows.map((row) => row[columns.indexOf(column)]);
  const done = sweep.rows.filter((row) => row[columns.indexOf("status")] === "ok");
  const varied = axes.filter((name) => new Set(values(sweep.rows, name)).size > 1);
  const metrics = columns
    .slice(columns.indexOf("summary"))
    .filter((name) => values(done, name).some((value) => typeof value === "number"));
  showWarnings(sweep.warnings);
  if (metrics.length) {
    const goals = [
      ...new Set([...objectives.filter((name) => metrics.includes(name)), ...metrics]),
    ];
    const along = varied.filter((name) => name !== "seed").at(-1) ?? "seed";
    const group = varied.find((name) => name !== along) ?? "chip";
    const any = explorer("Any metric against any axis", sweep, done, [
      ["Axis", axes, along],
      ["Metric", metrics, goals[0]],
      ["Colour", axes, group],
    ]);
    note(any, "A hollow point is not feasible.");
    const front = explorer("Pareto front", sweep, done, [
      ["Across", metrics, goals[1]],
      ["Up", metrics, goals[0]],
    ]);
    note(
      front,
      `No feasible point of its workload beats one of the front in all of ${objectives.join(", ")}.`,
    );
  }
  showPointTable(sweep, [
    ...new Set([
      "point",
      ...varied,
      "status",
      "pareto",
      "feasible",
      ...metrics,
      "violations",
      "error",
    ]),
  ]);
}

function showPointTable(sweep, shown) {
  const parent = section(`${sweep.points} points`, "wide");
  if (sweep.rows.length < sweep.points) {
    note(
      parent,
      `This is a sample: ${sweep.rows.length} points, with all of the front. results.csv has all.`,
    );
  }
  const rows = sweep.rows.map((row) =>
    Object.assign(
      shown.map((name) => cellOf(sweep, row, name)),
      { isRelative: isRelative(sweep, row) },
    ),
  );
  table(parent, shown, rows, (cell, i, row) => {
    if (typeof cell !== "number") {
      return String(cell ?? "");
    }
    const unit = unitOf(shown[i], row.isRelative);
    return unit
      ? quantity(cell, unit)
      : cell.toLocaleString("en", { maximumSignificantDigits: Number.isInteger(cell) ? 21 : 4 });
  });
}

function showComparison({ settings, figures, notes }) {
  showWarnings(notes);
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
