// What all views are made of. Users' text only ever becomes text nodes.

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const palette = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#56b4e9",
  "#d55e00",
  "#f0e442",
  "#333",
];
const colourOf = (index) => palette[index % palette.length];

// From pale yellow to dark blue. It gets darker all the way, so it also reads without colour.
function ramp(share) {
  const stops = [
    [255, 250, 210],
    [140, 205, 185],
    [40, 140, 190],
    [10, 30, 90],
  ];
  const place = Math.min(Math.max(share || 0, 0), 1) * (stops.length - 1);
  const low = Math.min(Math.floor(place), stops.length - 2);
  return `rgb(${stops[low].map((value, i) => value + (stops[low + 1][i] - value) * (place - low))})`;
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function section(title, className = "") {
  const made = element("section", { className }, element("h2", {}, title));
  document.querySelector("main").append(made);
  return made;
}

const note = (parent, text) => parent.appendChild(element("p", { className: "note" }, text));
const controls = (parent) => parent.appendChild(element("div", { className: "controls" }));
const rounded = (value) => String(Number(value.toPrecision(4)));
const percent = (share) => `${Number((100 * share).toPrecision(3))}%`;
const fromBase64 = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const largestOf = (values) => values.reduce((most, value) => Math.max(most, value), -Infinity);

function quantity(value, unit) {
  if (unit === "m²") {
    return `${rounded(value * 1e6)} mm²`;
  }
  if (unit.startsWith("units")) {
    return `${rounded(value * 1e12)} ${unit}`;
  }
  const prefixes = ["a", "f", "p", "n", "µ", "m", "", "k", "M"];
  const power = value ? Math.max(Math.min(Math.floor(Math.log10(Math.abs(value)) / 3), 2), -6) : 0;
  return `${rounded(value / 1000 ** power)} ${prefixes[power + 6]}${unit}`;
}

// A chart's axis. With a unit, each tick carries it.
function axis(text, unit, more = {}) {
  const ticks = { maxRotation: 0, autoSkipPadding: 14, ...more.ticks };
  if (unit) {
    ticks.callback = (value) => quantity(value, unit);
  }
  return { type: "linear", title: { display: true, text }, ...more, ticks };
}

function chart(parent, type, data, { afterDraw, ...options }, className = "plot") {
  const canvas = element("canvas");
  parent.append(element("div", { className }, canvas));
  const legend = { display: data.datasets.length > 1, labels: { boxWidth: 14 } };
  const plugins = { legend, ...options.plugins };
  return new Chart(canvas, {
    type,
    data,
    plugins: [{ id: "overlay", afterDraw }],
    options: { animation: false, maintainAspectRatio: false, ...options, plugins },
  });
}

function lines(parent, curves, x, y) {
  const datasets = curves.map(({ label, data }, i) => ({
    label,
    data,
    showLine: true,
    borderWidth: 2,
    borderColor: colourOf(i),
    backgroundColor: colourOf(i),
    pointRadius: data.length > 60 ? 0 : 3,
  }));
  return chart(parent, "scatter", { datasets }, { scales: { x: { bounds: "data", ...x }, y } });
}

// A canvas to draw on in units of 1/640 of its width.
function drawing(parent, height) {
  const canvas = element("canvas", { className: "drawing", width: 1920, height: 3 * height });
  parent.append(canvas);
  const pen = canvas.getContext("2d");
  pen.scale(3, 3);
  pen.font = "13px system-ui, sans-serif";
  pen.textBaseline = "middle";
  return pen;
}

function write(pen, text, x, y, align = "left", colour = "#1c2430") {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.fillText(text, x, y);
}

const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

function colourBar(pen, x, y, title, low, high) {
  write(pen, title, x, y);
  for (let i = 0; i < 100; i++) {
    pen.fillStyle = ramp(1 - i / 99);
    pen.fillRect(x, y + 14 + i, 14, 1.5);
  }
  write(pen, high, x + 20, y + 20);
  write(pen, low, x + 20, y + 108);
}

function choice(parent, label, options, onChange, initial = options[0]) {
  const select = element(
    "select",
    { onchange: onChange },
    ...options.map((name) => element("option", { value: name }, name)),
  );
  select.value = initial;
  parent.append(element("label", {}, `${label} `, select));
  return select;
}

// Play, pause and a slider. `show` draws a frame and returns its caption.
function player(parent, frames, show, initial = 0) {
  const slider = element("input", {
    type: "range",
    min: 0,
    max: frames - 1,
    value: initial,
    ariaLabel: "Time",
  });
  const button = element("button", {}, "Play");
  const caption = element("output");
  const redraw = () => {
    caption.textContent = show(slider.valueAsNumber);
  };
  const advance = () => {
    slider.value = (slider.valueAsNumber + 1) % frames;
    redraw();
  };
  let timer = null;
  button.onclick = () => {
    clearInterval(timer);
    timer = timer === null ? setInterval(advance, 100) : null;
    button.textContent = timer === null ? "Play" : "Pause";
  };
  slider.oninput = redraw;
  controls(parent).append(button, slider, caption);
  redraw();
  return redraw;
}

// A click on a heading sorts by it. `show` turns a cell into text.
function table(parent, columns, rows, show = (cell) => cell ?? "") {
  const mostRows = 500;
  const body = element("tbody");
  const fill = (shown) =>
    body.replaceChildren(
      ...shown
        .slice(0, mostRows)
        .map((row) =>
          element("tr", {}, ...row.map((cell, i) => element("td", {}, show(cell, i, row)))),
        ),
    );
  const compare = (a, b) =>
    typeof a === "number" && typeof b === "number"
      ? a - b
      : String(a).localeCompare(b, "en", { numeric: true });
  const headings = columns.map((name) => element("th", {}, name));
  headings.forEach((heading, i) => {
    heading.onclick = () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      for (const other of headings) {
        other.ariaSort = null;
      }
      heading.ariaSort = sign > 0 ? "ascending" : "descending";
      fill([...rows].sort((a, b) => sign * compare(a[i], b[i])));
    };
  });
  fill(rows);
  parent.append(
    element(
      "div",
      { className: "scroll" },
      element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body),
    ),
  );
  if (rows.length > mostRows) {
    note(parent, `The first ${mostRows} of ${rows.length} rows, in the chosen order.`);
  }
}
