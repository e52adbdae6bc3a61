// Draws the page from the data that the program has put into it.

function showRun(data) {
  showHeadline(data);
  if (data.floor) {
    showFloor(data);
  }
  showPicture(data);
  if (data.floor && document.querySelectorAll("section").length === 2) {
    document.querySelector("#floor").style.gridColumn = "2 / span 4";
  }
  if (data.floor) {
    showEnergy(data);
    showLatencies(data);
  }
  showRaster(data);
  if (data.matrix) {
    showMatrix(data);
  }
  if (data.states.curves.length) {
    showStates(data);
  }
  if (data.costs) {
    showCosts(data);
  }
}

function showPlan(data) {
  showFloor(data);
  if (data.matrix) {
    showMatrix(data);
  }
}

const report = JSON.parse(document.querySelector("#data").textContent);
Chart.defaults.font.size = 13;
Chart.defaults.color = "#1c2430";
document.title = `${report.title} - Spikeloom`;
document.querySelector("main").append(element("h1", {}, report.title));
({ run: showRun, plan: showPlan, sweep: showSweep, compare: showComparison })[report.kind](report);
