"""What the studio's child processes print: a run's frames, previews, and a range's spikes."""

import base64
import json

import numpy as np
import pytest

from conftest import STEADY_MAPPING, Run


def lines_of(finished):
    assert finished.returncode == 0, finished.stderr
    return [json.loads(line) for line in finished.stdout.splitlines()]


def values_of(series):
    text = series["bytes"] + "=" * (-len(series["bytes"]) % 4)
    return np.frombuffer(base64.b64decode(text), np.uint8) / 255 * series["largest"]


def watch(program, *arguments, **settings):
    opening, *frames = lines_of(program.attempt(*arguments, "--watch", **settings))
    return opening, frames, Run(program.folder / f"out{program.count}")


@pytest.mark.parametrize(
    ("chip", "workload", "timing", "settings"),
    [
        ("seneca", "life", "fast", {"size": 200, "generations": 300}),
        ("seneca", "life", "cycle", {}),
        ("seneca", "life", "none", {"size": 200}),
        ("seneca", "pilotnet", "fast", {"samples": 20, "sample_period": "40 ms"}),
        ("seneca", "terabrain", "fast", {"cycles": 20}),
        (
            "seneca",
            "diehl-cook",
            "fast",
            {"training_images": 60, "naming_images": 5, "held_out": 5},
        ),
        ("loihi", "balanced", "fast", {"steps": 300}),
        ("mixed", "lenet", "fast", {"samples": 300}),
        ("rtl-demo", "life", "fast", {"generations": 20}),
    ],
)
def test_watching_changes_no_result(program, chip, workload, timing, settings):
    plain = program.run(workload, chip=chip, timing=timing, **settings)
    *_, watched = watch(program, workload, chip=chip, timing=timing, **settings)
    assert watched.summary | {"host": None} == plain.summary | {"host": None}
    for name in ("cores.csv", "layers.csv") if timing != "none" else ():
        assert watched.table(name) == plain.table(name)


@pytest.mark.parametrize("timing", ["fast", "cycle"])
def test_the_frames_add_up_to_the_runs_totals(program, timing):
    _, frames, run = watch(program, "life", timing=timing, size=128, generations=600)
    timelines = [frame["chip"]["timeline"] for frame in frames]
    assert [t["begin_s"] for t in timelines] == [0] + [t["duration_s"] for t in timelines[:-1]]
    assert timelines[-1]["duration_s"] == pytest.approx(run.summary["duration_s"])
    assert frames[-1]["samples_finished"] == run.summary["samples"]

    def total(name):
        return sum(values_of(t[name]) * t["frame_s"] for t in timelines)

    cores = run.table("cores.csv")
    for name, column in (("busy", "busy_s"), ("power", "energy_j")):
        expected = np.array([float(core[column]) for core in cores])
        assert total(name) == pytest.approx(expected, abs=0.01 * expected.max())
    between_routers = [
        float(link["utilisation"])
        for link in run.table("links.csv")
        if all(link[end].startswith("router") for end in ("from", "to"))
    ]
    busiest = total("links").max() / run.summary["duration_s"]
    assert busiest == pytest.approx(max(between_routers), rel=0.02)
    assert max(t["busy"]["largest"] for t in timelines) <= 1 + 1e-9


@pytest.mark.parametrize("timing", ["fast", "cycle"])
def test_output_waits_longer_behind_a_slow_link(program, timing):
    def waiting(*settings):
        arguments = [word for setting in settings for word in ("--set", f"chip.noc.{setting}")]
        _, frames, _ = watch(program, "life", *arguments, timing=timing, generations=10)
        timelines = [frame["chip"]["timeline"] for frame in frames]
        peak = max(t["unsent"]["largest"] for t in timelines)
        return sum(values_of(t["unsent"]).sum() * t["frame_s"] for t in timelines), peak

    slow, peak = waiting("buffer_flits=1", "link_cycles=100", "output_fifo_flits=16")
    assert slow > 10 * waiting()[0]
    assert timing == "fast" or peak <= 16


def test_a_frames_spikes_and_steering_are_the_runs_own(program):
    _, frames, run = watch(program, "balanced", steps=2000, probes=[{"layers": "inhibitory"}])
    fired = run.raster("inhibitory", 2000, 200)
    windows = [frame["window"] for frame in frames if frame["window"]]
    assert windows
    assert windows == [frame["window"] for frame in frames[-len(windows) :]]
    for window in windows:
        first, end = window["first_step"], window["raster"]["end"]
        spikes = np.reshape(window["raster"]["spikes"], (-1, 3))
        seen = spikes[spikes[:, 1] == 2][:, [0, 2]] - [first, 0]
        assert seen.tolist() == np.argwhere(fired[first:end]).tolist()

    _, frames, run = watch(program, "pilotnet", samples=30)
    for frame in frames:
        angles = frame["samples"]["steering_rad"]
        assert angles == run.result["steering_rad"][: len(angles)]
    assert len(angles) == 30


@pytest.mark.parametrize("timing", ["none", "fast"])
def test_terabrains_histogram_explains_its_threshold(program, timing):
    run = program.run("terabrain", timing=timing, cycles=5)
    page = (run.folder / "report.html").read_text()
    data = json.loads(page.split('type="application/json">')[1].split("</script>")[0])
    assert [selection["step"] for selection in data["selections"]] == [0, 1, 2, 3, 4]
    for selection in data["selections"]:
        counts, level = selection["histogram"], selection["threshold"]
        # 1,000 winners send 128 increments each, and the next 1,000 reach the threshold.
        assert np.dot(counts, range(1, len(counts) + 1)) == 1000 * 128
        assert sum(counts[level:]) < 1000 <= sum(counts[level - 1 :])


@pytest.mark.parametrize("timing", ["none", "fast"])
def test_a_range_has_every_spike_that_a_probe_sees(program, timing):
    fired = program.run("balanced", probes=[{"layers": "excitatory"}]).raster(
        "excitatory", 1000, 800
    )
    window = ["--steps", "700,799", "--layer", "1", "--neurons", "100,399", "--timing", timing]
    [raster] = lines_of(
        program.call("raster", "seneca", "balanced", "--set", STEADY_MAPPING, *window)
    )
    expected = [[700 + step, 1, 100 + i] for step, i in np.argwhere(fired[700:800, 100:400])]
    assert len(expected) > 100
    assert np.reshape(raster["spikes"], (-1, 3)).tolist() == expected
    for wrong in (["--steps", "9,3"], ["--steps", "4"], ["--layer", "3"]):
        assert program.call("raster", "seneca", "balanced", *wrong).returncode == 2


def test_a_preview_keeps_what_a_mistake_does_not_touch(program):
    def preview(*settings):
        arguments = [word for setting in settings for word in ("--set", setting)]
        return lines_of(program.call("preview", "seneca", "balanced", *arguments))[0]

    assert preview()["mapping"]["area_m2"] == program.run("balanced", steps=1).summary["area_m2"]
    broken = preview("chip.core.npes=0")
    assert "chip.core.npes" in broken["chip"]["error"]
    assert broken["chip"]["written"]["clock"] == "200 MHz"
    assert broken["workload"]["matrix"]
    assert "mapping" not in broken
    small = preview(
        "chip.mesh={width: 1, height: 1}",
        "chip.core.data_memory=1 KiB",
        "chip.shared_memory.capacity=0 B",
    )
    assert small["mapping"]["error"]
    assert len(small["chip"]["floor"]["cores"]) == 1


def test_a_files_paths_follow_its_folder_key(program):
    (program.folder / "data").mkdir()
    (program.folder / "designs").mkdir()
    program.write("data/blinker.rle", "x = 3, y = 1\n3o!\n")
    text = "type: life\nsize: 8\ngenerations: 3\npattern: blinker.rle\n"
    assert "blinker.rle" in program.error(program.write("designs/a.yaml", text))
    moved = program.write("designs/b.yaml", text + "folder: ../data\n")
    assert program.run(moved).result["population"] == 3
    assert "is no folder" in program.error(program.write("c.yaml", text + "folder: nowhere\n"))


def test_a_watched_sweep_prints_its_table_as_it_fills(program):
    program.write("study.yaml", "chip: seneca\nworkload: life\naxes: {chip.core.npes: [1, 2, 4]}\n")
    table = lines_of(program.call("sweep", "study.yaml", "--out", "out", "--jobs", 1, "--watch"))[0]
    statuses = [row[table["columns"].index("status")] for row in table["rows"]]
    assert statuses == ["ok", "missing", "missing"]
    assert program.call("sweep", "study.yaml", "--out", "out", "--list", "--watch").returncode == 2
    assert program.call("run", "seneca", "life", "--json", "--watch").returncode == 2
