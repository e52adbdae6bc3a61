// Draws report.html from the data that the program has put into it.

import type { Report } from "./data";
import { clearCharts } from "./parts/charts";
import { element } from "./parts/dom";
import { darkScheme } from "./parts/theme";
import { showReport } from "./views";

const report: Report = JSON.parse(document.querySelector("#data")?.textContent ?? "");
const page = document.body.appendChild(element("main", { className: "views" }));

function draw(): void {
  clearCharts(page);
  page.append(element("h1", {}, report.title));
  showReport(page, report);
}

document.title = `${report.title} - Spikeloom`;
// A canvas keeps the colours that it was drawn with.
darkScheme.addEventListener("change", draw);
draw();
