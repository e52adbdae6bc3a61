import type { Cell } from "../data";
import { element, note } from "./dom";

const mostRows = 500;

function compare(a: Cell, b: Cell): number {
  if (typeof a === "number" && typeof b === "number") {
    return a - b;
  }
  return String(a).localeCompare(String(b), "en", { numeric: true });
}

/** A heading sorts by its column. `show` turns a cell into text. */
export function table(
  parent: HTMLElement,
  columns: string[],
  rows: Cell[][],
  show = (cell: Cell, _column: number, _row: Cell[]): string => String(cell ?? ""),
): void {
  const body = element("tbody");
  const lineOf = (row: Cell[]) =>
    element("tr", {}, ...row.map((cell, i) => element("td", {}, show(cell, i, row))));
  const fill = (shown: Cell[][]) => body.replaceChildren(...shown.slice(0, mostRows).map(lineOf));
  const headings = columns.map((name) => element("th", {}, element("button", {}, name)));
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
  const head = element("thead", {}, element("tr", {}, ...headings));
  parent.append(
    element("div", { className: "scroll", tabIndex: 0 }, element("table", {}, head, body)),
  );
  if (rows.length > mostRows) {
    note(parent, `The first ${mostRows} of ${rows.length} rows, in the chosen order.`);
  }
}
