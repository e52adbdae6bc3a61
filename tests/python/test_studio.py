"""The studio in Chromium, used as a person would use it."""

import csv
import json
import re

import numpy as np
import pytest
import yaml
from playwright.sync_api import expect

from studio_server import ENDLESS, Studio
from studio_user import User

expect.set_options(timeout=30_000)


@pytest.fixture
def user(browser, tmp_path):
    """Fails the test on any error of a script, and on any request to another server."""
    with Studio(tmp_path) as studio:
        context = browser.new_context(viewport={"width": 1366, "height": 768})
        page = context.new_page()
        complaints = []
        own = (f"http://127.0.0.1:{studio.port}/", "data:")
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("request", lambda sent: sent.url.startswith(own) or complaints.append(sent.url))
        page.goto(studio.address)
        person = User(page, tmp_path)
        person.settle()
        yield person
        context.close()
        assert complaints == []


def test_edit_err_mend_run_and_repeat_it_in_a_terminal(user):
    page = user.page
    assert "token" not in page.url
    area = float(user.figure("area").split()[0])
    user.field("mesh.width").fill("0")
    expect(user.field("mesh.width")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".field .complaint")).to_contain_text("1 to 1024")
    expect(page.locator(".cm-lintRange-error").first).to_be_visible()
    user.run("failed")
    expect(page.locator("#job").get_by_role("alert")).to_contain_text("chip.mesh.width")

    user.press("Design")
    user.field("mesh.width").fill("4")
    assert float(user.figure("area").split()[0]) == pytest.approx(area / 2, rel=1e-3)
    assert user.figure("fit") == "Yes"
    assert user.settings("chip") == {"extends": "seneca", "mesh": {"width": 4}}
    user.press("Save the chip")
    user.press("Save the workload")
    expect(page.get_by_text("Saved as")).to_have_count(2)
    saved = user.repeat_command("#yaml")

    user.run()
    expect(page.locator("#bottleneck")).to_contain_text(saved["bottleneck"])
    page.get_by_text("Its YAML and files").click()
    expect(page.locator("#job pre").first).to_contain_text("width: 4")
    with page.expect_download() as download:
        page.get_by_role("link", name="summary.json").click()
    exported = json.loads(download.value.path().read_text())
    assert user.repeat_command("#job") | {"host": None} == exported | {"host": None}
    without_paths = {"host": None, "provenance": None}
    assert saved | without_paths == exported | without_paths


def test_the_form_and_the_editor_stay_in_step(user):
    user.write("chip", "# Mine\nextends: seneca\ncore.npes: 16  # wide\nclock: 1e8 Hz\n")
    expect(user.field("core.npes")).to_have_value("16")
    expect(user.field("core.data_memory")).to_have_attribute("placeholder", "256 KiB")
    user.field("core.npes").fill("4")
    user.field("clock").fill("")
    expect(user.editor("chip")).not_to_contain_text("clock")
    assert user.text("chip") == "# Mine\nextends: seneca\ncore.npes: 4 # wide\n"

    user.field("core.extends").select_option("mn3ir")
    assert user.settings("chip") == {"extends": "seneca", "core": {"extends": "mn3ir"}}
    expect(user.field("core.rows")).to_be_visible()
    user.page.get_by_label("Find a setting").fill("routers are joined")
    user.field("noc.topology").select_option("torus")
    assert user.settings("chip")["noc"] == {"topology": "torus"}
    user.write("chip", "extends: [")
    expect(user.field("noc.topology")).to_be_disabled()
    expect(user.page.locator("#verdict").get_by_role("alert")).to_contain_text("seneca.yaml:")


def test_painting_the_mesh(user):
    def paint(brush, first, last):
        user.page.get_by_label("Paint", exact=True).select_option(brush)
        user.drag_over(first, last)
        return user.settings("chip")

    crossbar = {"core": {"extends": "mn3ir-256"}}
    assert paint("Kind of core", (6, 0), (7, 3))["regions"] == [
        {"x": [6, 7], "y": [0, 3], **crossbar}
    ]
    assert paint("Clock", (5, 3), (7, 3))["regions"] == [
        {"x": [6, 7], "y": [0, 2], **crossbar},
        {"x": [6, 7], "y": 3, **crossbar, "clock": "100 MHz"},
        {"x": 5, "y": 3, "clock": "100 MHz"},
    ]
    user.page.locator("#mesh canvas").press("ArrowLeft")
    expect(user.page.locator("#mesh .note")).to_contain_text("Core (6, 3), crossbar at 100 MHz")
    assert paint("Fault", (1, 1), (2, 1))["faults"][0]["x"] == [1, 2]
    assert paint("Dead router", (4, 6), (4, 6))["noc"] == {"faults": [{"router": [4, 6]}]}
    erased = paint("Eraser", (1, 1), (7, 7))
    assert erased["regions"] == [{"x": [6, 7], "y": 0, **crossbar}]
    assert erased["faults"] == erased["noc"]["faults"] == []
    assert user.figure("fit") == "Yes"


def test_building_a_network_and_clusters(user):
    user.press("Workload")
    user.start_from("workload", "Populations and projections")
    assert user.figure("neurons") == "300"
    user.press("Add to populations")
    user.field("populations.2.size").fill("50")
    assert user.figure("neurons") == "350"
    unjoined = user.picture("#matrix")
    user.press("Add to projections")
    user.field("projections.1.to").fill("nobody")
    expect(user.field("projections.1.to")).to_have_attribute("aria-invalid", "true")
    user.field("projections.1.to").fill("layer2")
    assert user.settings("workload")["projections"][1]["from"] == "hidden"
    assert user.picture("#matrix") != unjoined
    user.run()
    expect(user.page.locator("#raster option")).to_have_text(
        ["All layers", "input", "hidden", "layer2"]
    )

    user.press("Design")
    user.press("Workload")
    user.start_from("workload", "growth-transform")
    assert user.figure("neurons") == "1,000"
    four = user.picture("#matrix")
    user.press("Remove item 3 of clusters")
    user.page.get_by_text("0: width").click()
    user.field("clusters.0.density").fill("10")
    assert [cluster["density"] for cluster in user.settings("workload")["clusters"]] == [
        10,
        100,
        100,
    ]
    assert user.picture("#matrix") != four


@pytest.mark.parametrize(
    "workload",
    [ENDLESS, "extends: terabrain\ncycles: 1000000", "extends: balanced\nsteps: 1000000"],
)
def test_watching_and_cancelling(user, workload):
    user.write("workload", workload)
    user.run("running")
    expect(user.page.locator("#chip-time")).to_contain_text("From")
    expect(user.page.locator("#live-chip figcaption")).to_have_count(4)
    expect(user.page.locator("#progress")).to_contain_text("samples")
    user.wait_for_change("#live-spikes")
    user.press("Cancel")
    expect(user.page.locator("#state")).to_have_text("cancelled")
    user.press("Design")
    user.write("workload", "extends: life")
    user.run()


def test_earlier_runs_are_kept_compared_and_edited_again(user):
    for npes in ("2", "16"):
        user.press("Design")
        user.field("core.npes").fill(npes)
        user.run()
    user.page.reload()
    user.press("Runs")
    user.page.get_by_label("Compare run 1").check()
    user.page.get_by_label("Compare run 2").check()
    expect(user.page.locator("tr", has_text="chip.core.npes").locator("td")).to_have_text(
        ["chip.core.npes", "2", "16"]
    )
    expect(user.page.get_by_role("heading", name="Spikes")).to_have_count(2)
    assert ["chip.core.npes", "2", "16"] in user.repeat_command("#job")["settings"]
    user.page.get_by_role("button", name="1. life on seneca").click()
    user.press("Edit this design")
    expect(user.field("core.npes")).to_have_value("2")
    assert user.settings("chip") == {"extends": "seneca", "core": {"npes": 2}}


def test_following_the_advice_shortens_the_run(user):
    user.write("workload", "extends: terabrain\ncycles: 3")
    user.run()
    user.press("Try this advice")
    assert "storage" in user.settings("chip")
    user.run()
    first, second = (user.folder / f"spikeloom-runs/{run}/summary.json" for run in (1, 2))
    assert json.loads(second.read_text())["latency_s"] < json.loads(first.read_text())["latency_s"]


def test_a_sweep_fills_in_and_a_search_keeps_its_budget(user):
    page = user.page
    user.press("Sweep")
    user.press("Remove chip.mesh.height")
    user.press("Remove chip.mesh.width")
    page.get_by_label("Setting to vary").fill("workload.generations")
    user.press("Add an axis")
    page.get_by_role("textbox", name="workload.generations").fill("10, 20, 10000000")
    user.press("Sweep all points")
    expect(page.locator("#progress")).to_have_text(re.compile("[12] of 3 points"))
    expect(page.get_by_role("heading", name="Pareto front")).to_be_visible()
    user.press("Cancel")
    expect(page.locator("#state")).to_have_text("cancelled")

    user.press("Edit this design")
    user.write("study", "axes: {chip.core.npes: {from: 1, to: 32}}")
    page.get_by_label("Budget").fill("5")
    user.press("Search for the front")
    expect(page.get_by_role("heading", name="5 points")).to_be_visible()
    expect(page.locator("#state")).to_have_text("done")


def test_a_zoom_fetches_every_spike(user):
    user.write("workload", "extends: life\nsize: 100\nprobes: [{layers: board, steps: [150, 159]}]")
    user.run()
    raster = user.page.locator("#raster")
    raster.get_by_label("Layer").select_option("board")
    expect(raster.locator(".note")).to_contain_text("This is a sample")
    for label, value in (("Steps from", "150"), ("Steps to", "159")):
        raster.get_by_label(label).fill(value)
        raster.get_by_label(label).press("Enter")
    probed = len((user.folder / "spikeloom-runs/1/spikes.csv").read_text().splitlines()) - 1
    expect(raster.locator(".note")).to_have_text(f"These are all {probed:,} spikes in this range.")


def test_a_users_file_opens_with_its_paths_and_its_names_stay_text(user):
    markup = "<img src=x onerror=throw(1)>"
    folder = user.folder / "my nets"
    folder.mkdir()
    np.save(folder / "w.npy", np.full((3, 2), 2.0))
    network = {
        "type": "network",
        "steps": 20,
        "populations": [
            {"name": "in", "size": 2, "stimulus": {"kind": "constant"}},
            {"name": markup, "size": 3, "model": "lif"},
        ],
        "projections": [{"from": "in", "to": markup, "kind": "dense", "weights": "w.npy"}],
    }
    (folder / f"{markup}.yaml").write_text(
        yaml.safe_dump(network), encoding="utf-16", newline="\r\n"
    )
    user.page.reload()
    user.press("Workload")
    user.start_from("workload", f"my nets/{markup}.yaml")
    expect(user.page.locator("#design-neurons")).to_have_text("5")
    user.page.get_by_label("File of the workload").fill("it's a copy.yaml")
    user.press("Save the workload")
    user.press("Save the chip")
    expect(user.page.get_by_text("Saved as")).to_have_count(2)
    assert user.repeat_command("#yaml")["counts"]["spikes"] > 0
    user.run()
    expect(user.page.locator("#raster option").last).to_have_text(markup)
    assert user.page.locator("img").count() == 0


def test_an_edit_can_be_undone_after_a_run_and_is_not_replaced_unasked(user):
    user.field("core.npes").fill("4")
    user.run()
    user.press("Design")
    user.editor("chip").press("Control+z")
    assert user.settings("chip") == {"extends": "seneca"}

    user.agrees = False
    user.start_from("chip", "loihi")
    user.press("Runs")
    user.press("Edit this design")
    assert len(user.questions) == 2
    user.press("Design")
    assert user.settings("chip") == {"extends": "seneca"}
    user.press("Save the chip")
    expect(user.page.locator("#yaml")).to_contain_text("Save the workload first")
    user.start_from("chip", "loihi")
    expect(user.editor("chip")).to_contain_text("loihi")
    assert len(user.questions) == 2


def write_fan_out(folder, weight):
    """One neuron that always fires, and 400 that do so too if the weight is large."""
    folder.mkdir(exist_ok=True)
    np.save(folder / "w.npy", np.full((400, 1), weight))
    (folder / "base.yaml").write_text("""
type: network
steps: 1000
populations:
  - {name: in, size: 1, stimulus: {kind: constant}}
  - {name: out, size: 400, model: if}
projections:
  - {from: in, to: out, kind: dense, weights: w.npy}
""")


def test_an_inherited_list_keeps_its_files_when_it_is_edited(user):
    write_fan_out(user.folder / "nets", 0.0)
    write_fan_out(user.folder / "nets/inner", 2.0)
    (user.folder / "nets/child.yaml").write_text("extends: inner/base.yaml\n")
    user.press("Workload")
    user.page.get_by_label("Start the workload from").focus()
    user.start_from("workload", "nets/child.yaml")
    user.page.get_by_text("0: in → out").click()
    user.field("projections.0.scale").fill("1")
    assert user.settings("workload")["projections"][0]["weights"] == "inner/w.npy"


def test_a_zoom_notices_an_input_that_has_changed(user):
    write_fan_out(user.folder, 2.0)
    user.write("workload", "extends: base.yaml")
    user.run()
    write_fan_out(user.folder, 0.0)
    raster = user.page.locator("#raster")
    raster.get_by_label("Steps from").fill("990")
    raster.get_by_label("Steps from").press("Enter")
    expect(raster.locator(".note")).to_contain_text("w.npy has changed")


def test_a_learning_rule_has_a_form(user):
    user.press("Workload")
    user.start_from("workload", "Populations and projections")
    user.page.get_by_text("0: input → hidden").click()
    user.page.get_by_text("plasticity", exact=True).click()
    user.field("projections.0.plasticity.rule").fill("trace-stdp")
    user.field("projections.0.plasticity.rate").fill("0.1")
    user.field("projections.0.plasticity.rule").fill("stdp")
    expect(user.field("projections.0.plasticity.tau_plus")).to_have_attribute(
        "placeholder", "20 ms"
    )
    user.field("projections.0.plasticity.w_max").fill("5")
    user.run()
    expect(user.page.get_by_role("heading", name="Learnt weights")).to_be_visible()


def test_a_study_is_checked_as_it_is_typed_and_takes_what_it_lacks_from_the_design(user):
    (user.folder / "mine.yaml").write_text("extends: seneca\nclock: 50 MHz\n")
    user.press("Sweep")
    user.write("study", "axes: {chip.core.npe: [2, 4]}")
    expect(user.page.get_by_role("alert")).to_contain_text("npes")
    user.write("study", "axes: {chip.core.npes: [2, 4]}")
    user.field("chip").fill("loihi, mine.yaml")
    expect(user.page.get_by_role("alert")).to_contain_text("point 0")
    user.field("chip").fill("seneca, mine.yaml")
    user.field("objectives").fill("energy_j, latency_s")
    expect(user.page.get_by_role("alert")).to_have_count(0)
    user.press("Sweep all points")
    expect(user.page.get_by_role("heading", name="4 points")).to_be_visible()
    expect(user.page.locator("#state")).to_have_text("done")


def test_a_study_in_a_folder_keeps_its_paths_and_can_be_run_again_with_another_seed(user):
    write_fan_out(user.folder / "nets", 0.0)
    (user.folder / "nets/study.yaml").write_text(
        "workload: base.yaml\naxes: {workload.projections.0.weights: [w.npy, 2]}\n"
    )
    user.press("Sweep")
    user.page.get_by_label("Start the study from").focus()
    user.start_from("study", "nets/study.yaml")
    expect(user.editor("study")).to_contain_text("base.yaml")
    for run, seed in ((1, "1"), (2, "7")):
        user.page.get_by_label("Seed", exact=True).fill(seed)
        user.press("Sweep all points")
        expect(user.page.locator("#job h1")).to_have_text(f"{run}. sweep of base on seneca")
        expect(user.page.locator("#state")).to_have_text("done")
        with (user.folder / f"spikeloom-runs/{run}/results.csv").open() as table:
            points = [(row["status"], row["seed"]) for row in csv.DictReader(table)]
        assert points == [("ok", seed)] * 2
        user.press("Edit this design")
        expect(user.editor("study")).to_be_visible()


def test_undo_stays_within_a_file_and_saving_warns_of_a_change_on_disk(user):
    for name in ("seneca", "loihi"):
        (user.folder / f"my-{name}.yaml").write_text(f"extends: {name}\nmesh.width: 3\n")
        user.page.get_by_label("Start the chip from").focus()
        user.start_from("chip", f"my-{name}.yaml")
        expect(user.page.get_by_label("File of the chip")).to_have_value(f"my-{name}.yaml")
        user.editor("chip").press("Control+z")
        assert user.settings("chip") == {"extends": name, "mesh.width": 3}
    user.agrees = False
    (user.folder / "my-loihi.yaml").write_text("extends: mn3ir\n")
    with user.page.expect_event("dialog"):
        user.press("Save the chip")
    assert "has changed it" in user.questions[0]


def test_the_keyboard_alone_paints_and_runs(user):
    keyboard = user.page.keyboard

    def tab_to(selector, key="Tab"):
        for _ in range(150):
            keyboard.press(key)
            if user.page.evaluate("wanted => document.activeElement.matches(wanted)", selector):
                return
        pytest.fail(f"the keyboard does not reach {selector}")

    tab_to("[aria-label=Paint]")
    keyboard.type("Dead c")
    tab_to("#mesh canvas")
    for key in ("ArrowDown", "Shift+ArrowRight", "Enter"):
        keyboard.press(key)
    assert user.settings("chip")["regions"] == [{"x": [0, 1], "y": 1, "dead": True}]
    expect(user.page.locator("#mesh canvas")).to_be_focused()
    tab_to("button.primary", "Shift+Tab")
    keyboard.press("Enter")
    expect(user.page.locator("#state")).to_have_text("done")


def test_a_file_whose_name_ends_in_anothers_opens_as_itself(user):
    (user.folder / "a.yaml").write_text("extends: loihi\n")
    (user.folder / "v2:a.yaml").write_text("extends: mn3ir\n")
    user.page.get_by_label("Start the chip from").focus()
    user.start_from("chip", "v2:a.yaml")
    expect(user.editor("chip")).to_contain_text("mn3ir")
