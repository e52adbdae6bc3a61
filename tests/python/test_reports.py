"""The HTML reports, in headless Chromium, and the traces."""

import json
import re
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from conftest import ROOT

SHORT = {
    "lenet": {"samples": 30},
    "pilotnet": {"samples": 4},
    "terabrain": {"cycles": 4},
    "balanced": {"steps": 100},
    "growth-transform": {"iterations": 20},
}
SHORT |= {name: {"per_class": 2, "held_out": 10, "epochs": 3} for name in ("cortex", "cortex-b")}
PREFIXES = {"f": 1e-15, "p": 1e-12, "n": 1e-9, "µ": 1e-6, "m": 1e-3, "": 1}


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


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


def picture(locator):
    return locator.locator("canvas").evaluate("canvas => canvas.toDataURL()")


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
    answers = 1 if run.result.get("has_answer", True) else 0
    assert page.locator("section").count() == 8 + answers
    ideal = program.run(workload, timing="none", **SHORT.get(workload, {}))
    assert open_report(ideal.folder).locator("section").count() == 3 + answers


def test_the_controls_work(program, open_report):
    faults = "chip.faults=[{kind: dead-core, x: 0, y: 0, at: step 40}]"
    page = open_report(program.run("life", "--set", faults, "--set", "chip.mapping.grain=0").folder)
    floor = page.locator("#floor")
    pictures = set()
    for view in floor.locator("option").all_inner_texts():
        floor.locator("select").select_option(view)
        pictures.add(picture(floor))
    assert len(pictures) == 5
    floor.locator("canvas").hover(position={"x": 55, "y": 60})
    expect(floor.locator(".note")).to_contain_text(re.compile(r"Core \(0, 0\).*board.*dead-core"))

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
    assert page.locator("#raster option").all_inner_texts() == names
    assert page.locator("img").count() == 0
    assert page.locator("section", has_text="Probes").count() == 1
    assert [row["layer"] for row in run.table("layers.csv")] == [*names[:2], "'=1+1"]


def test_the_reports_of_check_sweep_and_compare(program, open_report):
    assert program.call("check", "mixed", "lenet", "--out", "plan").returncode == 0
    assert open_report(program.folder / "plan").locator("h2").all_inner_texts() == [
        "The chip",
        "Coupling matrix",
    ]

    program.write(
        "study.yaml", "{chip: seneca, workload: life, axes: {chip.core.npes: [4, 16, 1]}}"
    )
    assert program.call("sweep", "study.yaml", "--out", "sweep").returncode == 0
    page = open_report(program.folder / "sweep")
    explorer = page.locator("section").first
    before = picture(explorer)
    explorer.get_by_label("Metric").select_option("area_m2")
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
    assert "400 MHz" in open_report(program.folder / "both").inner_text("table >> nth=0")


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
