// What all views are made of. Users' text only ever becomes text nodes.

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function section(page: HTMLElement, title: string, className = "", id = ""): HTMLElement {
  const made = page.appendChild(element("section", { className }, element("h2", {}, title)));
  if (id) {
    made.id = id;
  }
  return made;
}

export const note = (parent: HTMLElement, text: string): HTMLElement =>
  parent.appendChild(element("p", { className: "note" }, text));

export const controls = (parent: HTMLElement): HTMLElement =>
  parent.appendChild(element("div", { className: "controls" }));

export const callout = (className: string, title: string, text: string): HTMLElement =>
  element("p", { className: `callout ${className}` }, element("b", {}, title), text);

export function showWarnings(page: HTMLElement, warnings: string[]): void {
  if (warnings.length) {
    section(page, "Warnings", "wide").append(
      ...warnings.map((text) => callout("warning", "", text)),
    );
  }
}

export function choice(
  parent: HTMLElement,
  label: string,
  options: string[],
  onChange: () => void,
  initial = options[0],
): HTMLSelectElement {
  const items = options.map((name) => element("option", { value: name }, name));
  const select = element("select", { onchange: onChange }, ...items);
  select.value = initial;
  parent.append(element("label", {}, `${label} `, select));
  return select;
}

/** Names beside their colours, below a drawing. */
export function colourKey(parent: HTMLElement, entries: [colour: string, name: string][]): void {
  const items = entries.map(([colour, name]) => {
    const swatch = element("i");
    swatch.style.background = colour;
    return element("span", {}, swatch, name);
  });
  parent.append(element("div", { className: "key" }, ...items));
}

/** Play, pause and a slider. `show` draws a frame and returns its caption. Returns a redraw. */
export function player(
  parent: HTMLElement,
  frames: number,
  show: (frame: number) => string,
  initial = 0,
): () => void {
  const slider = element("input", { type: "range", max: String(frames - 1), ariaLabel: "Time" });
  slider.valueAsNumber = initial;
  const button = element("button", {}, "Play");
  const caption = element("output");
  const redraw = () => {
    caption.textContent = show(slider.valueAsNumber);
  };
  let timer: number | undefined;
  const advance = () => {
    slider.valueAsNumber = (slider.valueAsNumber + 1) % frames;
    slider.isConnected ? redraw() : clearInterval(timer);
  };
  button.onclick = () => {
    clearInterval(timer);
    timer = timer === undefined ? setInterval(advance, 100) : undefined;
    button.textContent = timer === undefined ? "Play" : "Pause";
  };
  slider.oninput = redraw;
  controls(parent).append(button, slider, caption);
  redraw();
  return redraw;
}
