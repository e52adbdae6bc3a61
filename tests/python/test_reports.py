"""The HTML reports, in headless Chromium, and the traces."""

import json
import re

import numpy as np
import pandas
import pytest
from playwright.sync_api import expect

from conftest import ROOT

SHORT = {
    "lenet": {"samples": 30},
    "pilotnet": {"samples": 4},
    "terabrain": {"cycles": 4},
    "balanced": {"steps": 100},
    "growth-transform": {"iterations": 60},
    "diehl-cook": {"training_images": 10, "naming_images": 2, "held_out": 2},
}
SHORT |= {name: {"per_class": 2, "held_out": 10, "epochs": 3} for name in ("cortex", "cortex-b")}
OWN_PICTURES = {
    "lenet": "Confusion matrix",
    "life": "The board",
    "pilotnet": "Steering",
    "terabrain": "Spikes in the cube of neurons",
    "growth-transform": "The objective",
    "diehl-cook": "Learnt weights",
    "cortex": "Recognition",
    "balanced": "Each step",
}
PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "µ": 1e-6, "m": 1e-3, "": 1}


@pytest.fixture
def open_report(browser):
    """Fails the test on any console message, error or request."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    complaints = []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.stack))
    page.on("dialog", lambda dialog: complaints.append(dialog.message))
    page.on(
        "request", lambda request: request.is_navigation_request() or complaints.append(request.url)
    )

    def open_in(folder):
        page.goto((folder / "report.html").as_uri())
        return page

    yield open_in
    page.close()
    assert complaints == []


def data_of(run):
    text = (run.folder / "report.html").read_text()
    return json.loads(re.search(r'type="application/json">(.*?)</script>', text)[1])


def plotted(section, what):
    """Asks Chart.js about the chart of a section."""
    return section.locator("canvas").evaluate(
        f"canvas => {{ const chart = Chart.getChart(canvas); return {what}; }}"
    )


def picture(locator):
    return locator.locator("canvas").first.evaluate("canvas => canvas.toDataURL()")


@pytest.mark.parametrize(
    "workload", sorted(path.stem for path in ROOT.glob("configs/workloads/*.yaml"))
)
def test_each_shipped_workloads_report_has_the_summarys_numbers(program, open_report, workload):
    run = program.run(workload, "--set", "chip.mapping.max_passes=8", **SHORT.get(workload, {}))
    page = open_report(run.folder)
    for key in ("energy_j", "latency_s", "area_m2"):
        number, unit = page.inner_text(f"#{key}").split()
        scale = 1e-6 if unit == "mm²" else PREFIXES[unit[:-1]]
        assert float(number) * scale == pytest.approx(run.summary[key], rel=1e-3)
    assert page.inner_text("#bottleneck").endswith(run.summary["bottleneck"])
    assert run.summary["standing"]["text"] in page.inner_text("main")
    always = {"Coupling matrix", "Spikes", OWN_PICTURES.get(workload, "Spikes")}
    on_chip = {"The chip", "The critical path", "What each core does at the start"}
    assert always | on_chip < set(page.locator("h2").all_inner_texts())
    ideal = program.run(workload, timing="none", **SHORT.get(workload, {}))
    titles = set(open_report(ideal.folder).locator("h2").all_inner_texts())
    assert always <= titles
    assert not on_chip & titles


def test_the_timeline_names_the_parts_of_a_split_layer(program, open_report):
    page = open_report(program.run("lenet", chip="mn3ir-256", samples=2).folder)
    expect(page.locator("#timeline")).to_contain_text("dense1 part 1")


def test_the_controls_work(program, open_report):
    faults = "chip.faults=[{kind: dead-core, x: 0, y: 0, at: step 40}]"
    page = open_report(program.run("life", "--set", faults, "--set", "chip.mapping.grain=0").folder)
    floor = page.locator("#floor")
    pictures = set()
    for view in floor.locator("option").all_inner_texts():
        floor.locator("select").select_option(view)
        pictures.add(picture(floor))
    assert len(pictures) == 6
    floor.locator("canvas").first.hover(position={"x": 55, "y": 60})
    expect(floor.locator("p.note")).to_contain_text(re.compile(r"Core \(0, 0\).*board.*dead-core"))

    for part in (floor, page.locator("section", has_text="The board")):
        before = picture(part)
        part.locator("input").fill("3")
        assert picture(part) != before
        part.get_by_text("Play", exact=True).click()
        expect(part.locator("input")).not_to_have_value("3")
        part.get_by_text("Pause").click()
        stopped = part.locator("input").input_value()
        page.wait_for_timeout(250)
        assert part.locator("input").input_value() == stopped

    raster = page.locator("#raster")
    whole = picture(raster)
    canvas = raster.locator("canvas")
    canvas.drag_to(
        canvas, source_position={"x": 150, "y": 100}, target_position={"x": 250, "y": 200}
    )
    assert picture(raster) != whole
    raster.get_by_text("Zoom out").click()
    assert picture(raster) == whole


def test_names_stay_text(program, open_report):
    names = ["</script><script>alert(1)</script>", "\"'><img src=x onerror=alert(2)>", "=1+1"]
    populations = [
        {"name": name, "size": 2, "model": "if", "parameters": {"bias": 0.4}} for name in names
    ]
    run = program.run(
        {
            "type": "network",
            "steps": 9,
            "populations": populations,
            "probes": [{"record": ["spikes", "voltage"]}],
        }
    )
    page = open_report(run.folder)
    assert page.locator("#raster option").all_inner_texts() == ["All layers", *names]
    assert page.locator("img").count() == 0
    assert page.locator("section", has_text="Probes").count() == 1
    assert [row["layer"] for row in run.table("layers.csv")] == [*names[:2], "'=1+1"]


def test_the_reports_of_check_sweep_and_compare(program, open_report):
    assert program.call("check", "mixed", "lenet", "--out", "plan").returncode == 0
    assert open_report(program.folder / "plan").locator("h2").all_inner_texts() == [
        "The chip",
        "Coupling matrix",
        "Memory by core and use",
    ]

    program.write(
        "study.yaml", "{chip: seneca, workload: life, axes: {chip.core.npes: [4, 16, 1]}}"
    )
    assert program.call("sweep", "study.yaml", "--out", "sweep").returncode == 0
    page = open_report(program.folder / "sweep")
    explorer = page.locator("section").first
    before = picture(explorer)
    explorer.get_by_role("combobox", name="Metric").select_option("area_m2")
    assert picture(explorer) != before
    for expected in (["1", "4", "16"], ["16", "4", "1"]):
        page.locator("th", has_text="area_m2").click()
        assert page.locator("td:nth-child(2)").all_inner_texts() == expected

    first, second = (
        program.run("life", "--set", f"chip.clock={clock}").folder
        for clock in ("100 MHz", "400 MHz")
    )
    printed = program.call("compare", first, second, "--out", "both").stdout
    assert re.search(r"chip.clock +100 MHz +400 MHz\n\n", printed)
    assert re.search(r"duration_s .* 0.25\n", printed)
    assert "400 MHz" in open_report(program.folder / "both").inner_text("table >> nth=1")
    assert page.locator("td:first-child").all_inner_texts()[:2] == ["energy_j", "latency_s"]
    # A quarter of the time is two halvings.
    assert (
        plotted(page.locator("section", has_text="Change"), "chart.data.datasets[0].data[2]") == -2
    )


def test_ranges_can_be_typed_and_the_keyboard_reaches_the_cores(program, open_report):
    page = open_report(program.run("life", generations=20).folder)
    raster = page.locator("#raster")
    raster.get_by_label("Layer").select_option("kill")
    for label, value in (("Steps from", "4"), ("Steps to", "9"), ("Neurons to", "99")):
        raster.get_by_label(label).fill(value)
        raster.get_by_label(label).press("Enter")
    limits = "[chart.scales.x.min, chart.scales.x.max, chart.scales.y.max].map(Math.round)"
    assert plotted(raster, limits) == [3, 10, 100]
    raster.get_by_label("Steps to").fill("2")
    raster.get_by_label("Steps to").press("Enter")
    expect(raster.get_by_role("alert")).to_contain_text("with the lower first")
    assert plotted(raster, limits) == [3, 10, 100]

    page.locator("#floor canvas").first.press("ArrowRight")
    expect(page.locator("#floor p.note")).to_contain_text("Core (1, 0)")
    light = picture(page.locator("#floor"))
    page.emulate_media(color_scheme="dark")
    expect(page.locator("#floor p.note")).to_contain_text("Point at a core")
    assert picture(page.locator("#floor")) != light


def test_a_sweep_shows_means_over_its_seeds(program, open_report):
    program.write(
        "study.yaml",
        "{chip: seneca, workload: life, timing: none, seeds: 3, objectives: [result.population],"
        " axes: {workload.fill: [0.1, 0.4]}}",
    )
    assert program.call("sweep", "study.yaml", "--out", "sweep").returncode == 0
    populations = pandas.read_csv(program.folder / "sweep/results.csv").groupby("workload.fill")[
        "result.population"
    ]
    explorer = open_report(program.folder / "sweep").locator("section").first
    marks = plotted(explorer, "chart.data.datasets[0].data.map(({y, spread}) => [y, spread])")
    assert np.array(marks) == pytest.approx(populations.agg(["mean", "std"]).to_numpy())
    assert plotted(explorer, "Math.min(chart.scales.x.min, chart.scales.y.min)") >= 0


def test_relative_power_is_not_in_watts_and_a_fifo_holds_no_more_than_its_size(
    program, open_report
):
    run = program.run(
        "pilotnet", "--set", "chip.energy_is_relative=true", timing="cycle", samples=2
    )
    capacity = run.summary["provenance"]["chip"]["noc"]["input_fifo_flits"]
    assert (
        0 < data_of(run)["hardware"]["floor"]["timeline"]["queued"]["largest"] <= capacity * 1.001
    )
    floor = open_report(run.folder).locator("#floor")
    floor.locator("select").select_option("Power")
    floor.locator("canvas").first.focus()
    expect(floor.locator("p.note")).to_contain_text("units/s")


def test_the_timeline_and_the_memory_add_up_to_the_table_of_cores(program):
    run = program.run("balanced", steps=3)
    hardware = data_of(run)["hardware"]
    used = [core for core in run.table("cores.csv") if core["layers"]]
    busy = [sum(core["spans"][2::4]) for core in hardware["opening"]["cores"]]
    assert busy == pytest.approx([float(core["busy_s"]) for core in used])
    # Each synapse of a list has a weight and an index of 16 bits each.
    for core, (weights, indices, states, _) in zip(
        run.table("cores.csv"), (row[7] for row in hardware["floor"]["cores"]), strict=True
    ):
        assert weights == int(core["weight_bytes"]) == pytest.approx(indices, rel=0.5)
        assert weights + indices + states == pytest.approx(int(core["memory_used_bytes"]), abs=2)


def test_the_matrix_has_signs_and_equal_chances_look_equal(program):
    joined = {"kind": "random", "probability": 0.25}
    network = {
        "type": "network",
        "steps": 1,
        "populations": [
            {"name": name, "size": size, "model": "if"} for name, size in (("a", 333), ("b", 90))
        ],
        "projections": [
            joined | {"from": "a", "to": "b", "weights": 1},
            joined | {"from": "b", "to": "a", "weights": -1},
            {"from": "a", "to": "a", "kind": "dense", "weights": 1},
        ],
    }
    matrix = data_of(program.run(network, timing="none"))["matrix"]
    shares, signs = (np.reshape(matrix[key], (160, 160)) for key in ("shares", "inhibitory"))
    assert shares[:80, :80] == pytest.approx(1)
    assert shares[80:, :80] == pytest.approx(0.25, abs=0.01)
    assert shares[:80, 80:] == pytest.approx(0.25, abs=0.01)
    assert (signs[:80, 80:].min(), signs[:, :80].max()) == (1, 0)


def test_the_raster_of_a_long_run_covers_all_of_it(program):
    cells = {"name": "cells", "size": 500, "model": "if", "parameters": {"bias": 2}}
    run = program.run({"type": "network", "steps": 4000, "populations": [cells]}, timing="none")
    raster = data_of(run)["raster"]
    steps = np.unique(raster["spikes"][::3])
    assert steps[: raster["end"]].tolist() == list(range(80_000 // 500))
    assert np.histogram(steps, bins=8, range=(0, 4000))[0].min() > 4


def test_a_trace_of_picoseconds_is_slowed_to_whole_nanoseconds(program):
    run = program.run("lenet", "--trace", "chrome", chip="mn3ir", samples=2)
    trace = json.loads((run.folder / "trace.json").read_text())
    durations = [event["dur"] for event in trace["traceEvents"] if event["ph"] == "X"]
    assert trace["otherData"]["slowdown"] == 1000
    assert min(durations) >= 0.001
    busy = sum(float(core["busy_s"]) for core in run.table("cores.csv"))
    assert sum(durations) == pytest.approx(1e9 * busy, rel=0.1)


def test_the_traces_add_up_to_the_tables_and_keep_to_their_limits(program):
    formats = [
        "--trace",
        "vcd",
        "--trace",
        "chrome",
        "--trace",
        "packets",
        "--set",
        "chip.noc.multicast=false",
    ]
    run = program.run("life", *formats, generations=3)
    busy = float(run.table("cores.csv")[0]["busy_s"])
    events = json.loads((run.folder / "trace.json").read_text())["traceEvents"]
    assert sum(event.get("dur", 0) for event in events if event.get("tid") == 1) == pytest.approx(
        busy * 1e6
    )
    assert (
        sum(int(row["packets"]) for row in run.table("packets.csv") if row["kind"] == "spikes")
        == run.summary["counts"]["packets"]
    )

    vcd = (run.folder / "trace.vcd").read_text()
    assert "$timescale 10 fs $end" in vcd
    time, high, ticks = 0, {}, 0
    for line in vcd.splitlines():
        if line.startswith("#"):
            ticks += (int(line[1:]) - time) * sum(high.values())
            time = int(line[1:])
        elif line[1:] in ("e0", "r0"):
            high[line[1:]] = int(line[0])
    assert ticks * 1e-14 == pytest.approx(busy)

    limits = [
        "--trace-core",
        "0,0",
        "--trace-layer",
        "board",
        "--trace-from",
        f"{busy / 3} s",
        "--trace-until",
        f"{busy} s",
    ]
    rows = program.run("life", *formats, *limits, generations=3).table("packets.csv")
    assert {row["layer"] for row in rows} == {"board"}
    assert all(
        "core (0, 0)" in (row["source"], row["destination"])
        and busy / 3 <= float(row["arrived_s"]) <= busy
        for row in rows
    )


def test_compare_writes_figures_as_the_report_and_the_terminal_do(program, open_report):
    run = program.run("life")
    compared = program.call("compare", run.folder, run.folder, "--json").stdout
    figures = {row[0]: row[1] for row in json.loads(compared)["figures"]}
    assert figures["energy_delay_js"] == open_report(run.folder).inner_text("#energy_delay_js")
    assert figures["assumed_energy_share"] == f"{run.summary['assumed_energy_share']:.1%}"
