"""Sweeps on the command line."""

import csv
import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
import yaml

from conftest import PROGRAM, ROOT

QUICK = {"chip.mapping": {"effort": 0, "measured_samples": 0, "grain": 8000}}
LIFE = {
    "chip": "seneca",
    "workload": "life",
    "set": QUICK | {"workload": {"size": 16, "generations": 2}},
}
SLOW = {"chip": "seneca", "workload": "life", "set": QUICK | {"workload.size": 128}, "seeds": 16}


def command(program, study, out="out"):
    program.write("study.yaml", yaml.safe_dump(study, sort_keys=False))
    return ["sweep", "study.yaml", "--out", out, "--jobs", "2"]


def sweep(program, study, out="out"):
    finished = program.call(*command(program, study, out))
    assert finished.returncode == 0, finished.stderr
    with (program.folder / out / "results.csv").open() as file:
        return list(csv.DictReader(file))


def start(program, study, **options):
    arguments = [PROGRAM, *command(program, study)]
    return subprocess.Popen(arguments, cwd=program.folder, stderr=subprocess.DEVNULL, **options)


def test_points_that_share_an_ideal_run_report_what_each_would_alone(program):
    axes = {"chip.faults": [[{"kind": "state-flips", "rate": rate}] for rate in (0.01, 0.02, 0.04)]}
    program.write("study.yaml", yaml.safe_dump(LIFE | {"axes": axes, "seeds": 2}))
    finished = program.call("sweep", "study.yaml", "--out", "out", "--jobs", 1, "--verbose")
    assert finished.stderr.count("share the ideal run") == 2
    with (program.folder / "out/results.csv").open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        summary = json.loads((program.folder / "out" / row["summary"]).read_text())
        alone = program.run("life", "--seed", row["seed"], timing="none", size=16, generations=2)
        assert summary["ideal"]["spike_digest"] == alone.digest
        assert summary["ideal"]["result"] == alone.result


def finished_points(program):
    return {path: path.stat().st_mtime_ns for path in program.folder.glob("out/points/[!.]*")}


@pytest.mark.parametrize(
    ("key", "values", "expected"),
    [
        ("chip.core.npes", {"from": 1, "to": 3}, ["1", "2", "3"]),
        ("chip.core.npes", {"from": 8, "to": 1, "step": -3}, ["8", "5", "2"]),
        ("chip.core.npes", {"from": 1, "to": 9, "factor": 2}, ["1", "2", "4", "8"]),
        (
            "chip.clock",
            {"from": "500 MHz", "to": "1 GHz", "points": 3},
            ["500 MHz", "750 MHz", "1000 MHz"],
        ),
        ("workload.fill", {"from": 0.01, "to": 1, "points": 3, "log": True}, ["0.01", "0.1", "1"]),
        ("chip.mesh", [{"width": 1}, {"width": 2}], ["{width: 1}", "{width: 2}"]),
    ],
)
def test_lists_and_ranges(program, key, values, expected):
    rows = sweep(program, LIFE | {"axes": {key: values}})
    assert [(row[key], row["status"]) for row in rows] == [(value, "ok") for value in expected]


def test_grids_zips_samples_chips_and_seeds(program):
    axes = {"chip.mesh.width": [1, 2], "workload.fill": [0.1, 0.2, 0.3], "chip.mesh.height": [3, 4]}
    study = LIFE | {
        "chip": ["seneca", "gpu-9800gt"],
        "axes": axes,
        "seeds": [5, 9],
        "zip": ["chip.mesh.width", "chip.mesh.height"],
        "timing": "cycle",
        "mapper": "even",
    }
    rows = sweep(program, study)
    assert len(rows) == 2 * 2 * 3 * 2
    assert {(row["chip.mesh.width"], row["chip.mesh.height"]) for row in rows} == {
        ("1", "3"),
        ("2", "4"),
    }
    alone = program.run(
        "life",
        "--seed",
        9,
        "--mapper",
        "even",
        "--set",
        "chip.mesh={width: 2, height: 4}",
        chip="gpu-9800gt",
        timing="cycle",
        size=16,
        generations=2,
        fill=0.3,
    ).summary
    assert (float(rows[-1]["energy_j"]), rows[-1]["spike_digest"]) == (
        alone["energy_j"],
        alone["spike_digest"],
    )
    assert (
        json.loads((program.folder / "out" / rows[-1]["summary"]).read_text())["counts"]
        == alone["counts"]
    )
    drawn = [
        {row["summary"] for row in sweep(program, study | {"samples": 3, "sample_seed": seed})}
        for seed in (1, 2)
    ]
    assert len(drawn[0]) == 2 * 3 * 2
    assert drawn[1] != drawn[0] < {row["summary"] for row in rows}


def test_the_front_holds_what_nothing_beats(program):
    axes = {
        "chip.core.npes": [1, 4, 16, 64],
        "chip.clock": ["50 MHz", "500 MHz"],
        "workload.fill": [0.2, 0.4],
    }
    rows = sweep(
        program, LIFE | {"axes": axes, "objectives": ["latency_s", "area_m2", "max counts.spikes"]}
    )
    costs = [
        (float(row["latency_s"]), float(row["area_m2"]), -int(row["counts.spikes"])) for row in rows
    ]
    beaten = [
        any(other != own and all(map(lambda a, b: a <= b, other, own)) for other in costs)
        for own in costs
    ]
    assert [row["pareto"] == "false" for row in rows] == beaten
    assert (
        1
        < beaten.count(False)
        == len((program.folder / "out/pareto.csv").read_text().splitlines()) - 1
        < 16
    )


def test_a_wrong_last_point_stops_all_and_other_files_are_kept(program):
    finished = program.call(*command(program, LIFE | {"axes": {"chip.core.npes": [1, 2, 0]}}))
    assert (finished.returncode, (program.folder / "out").exists()) == (2, False)
    assert "point 2 is wrong" in finished.stderr
    program.write("results.csv", "mine")
    assert "exists already" in program.call(*command(program, LIFE, ".")).stderr


def test_refusals_timeouts_and_crashes_are_recorded_while_the_rest_go_on(program):
    axes = {"chip.core.max_neurons": [1, 999, 999], "workload.generations": [1, 10**7, 1]}
    study = {"chip": "seneca", "workload": "life", "set": QUICK, "axes": axes, "zip": list(axes)}
    rows = sweep(program, study | {"timeout": "1 s"})
    assert [row["status"] for row in rows] == ["refused", "timeout", "ok"]
    assert "neurons" in rows[0]["error"]

    running = start(program, study)
    time.sleep(1)
    for child in Path(f"/proc/{running.pid}/task/{running.pid}/children").read_text().split():
        os.kill(int(child), signal.SIGKILL)
    assert running.wait() == 0
    assert (
        "crashed,false,it ended with signal 9" in (program.folder / "out/results.csv").read_text()
    )


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_resumes_to_the_same_table(program, stop):
    running = start(
        program,
        SLOW,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while len(finished_points(program)) < 2:
        time.sleep(0.002)
    os.killpg(running.pid, stop)
    running.wait()
    before = finished_points(program)
    assert not (program.folder / "out/results.csv").exists()
    assert sweep(program, SLOW) == sweep(program, SLOW, "whole")
    assert before.items() < finished_points(program).items()


def test_a_full_disk_stops_it_cleanly(program):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    study = LIFE | {"seeds": 4}
    assert start(program, study, preexec_fn=limit_files).wait() == 1
    assert not finished_points(program)
    assert sweep(program, study) == sweep(program, study, "whole")


def test_only_points_whose_inputs_changed_run_again(program):
    program.write("a.cells", "OOO\n")
    program.write("b.cells", "OOO\n")
    study = LIFE | {"axes": {"workload.pattern": ["a.cells", "b.cells"]}}
    sweep(program, study)
    before = finished_points(program)
    program.write("b.cells", "OO\nOO\n")
    assert [row["result.population"] for row in sweep(program, study)] == ["3", "4"]
    assert len(finished_points(program).items() - before.items()) == 1


@pytest.mark.parametrize("study", sorted(path.stem for path in ROOT.glob("configs/studies/*.yaml")))
def test_each_shipped_study_is_valid(program, study):
    command = ["search", "--budget=20"] if study == "pilotnet-25fps" else ["sweep"]
    finished = program.call(*command, study, "--out", "out", "--list")
    assert len(json.loads(finished.stdout)["points"]) > 1, finished.stderr


def test_a_folder_that_another_build_has_begun_warns_on_each_resume(program):
    rebuilt = program.folder / "bin/spikeloom"
    rebuilt.parent.mkdir()
    rebuilt.write_bytes(Path(PROGRAM).read_bytes() + b"a changed model")
    rebuilt.chmod(0o755)
    (program.folder / "share").symlink_to(Path(PROGRAM).parents[1] / "share")

    def warns(executable, out):
        arguments = [executable, *command(program, LIFE, out)]
        finished = subprocess.run(arguments, cwd=program.folder, capture_output=True, check=True)
        return b"begun by another build" in finished.stderr

    assert [warns(each, "out") for each in (PROGRAM, PROGRAM, rebuilt, rebuilt)] == [0, 0, 1, 1]
    assert not warns(rebuilt, "new")


def test_an_accuracy_that_is_minimised_warns_unless_that_is_asked_for(program):
    for direction, warns in (("", True), ("min ", False), ("max ", False)):
        study = {
            "chip": "seneca",
            "workload": "lenet",
            "set": QUICK | {"workload.samples": 2},
            "objectives": [f"{direction}result.accuracy"],
        }
        finished = program.call(*command(program, study))
        assert finished.returncode == 0
        assert ("Write 'max result.accuracy'" in finished.stderr) == warns
