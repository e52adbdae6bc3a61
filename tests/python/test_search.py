"""`spikeloom search`, and the studies that share a mapping."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
import yaml

import spikeloom
from conftest import ROOT

TINY = {"workload": {"size": 8, "generations": 2}, "chip.mapping.effort": 0}
STUDY = {
    "chip": "seneca",
    "workload": "life",
    "set": TINY | {"chip.voltage": "auto", "chip.mesh": {"width": 1, "height": 1}},
    "axes": {
        "chip.core.npes": {"from": 1, "to": 32, "factor": 2},
        "chip.clock": {"from": "20 MHz", "to": "640 MHz", "factor": 2},
        "chip.core.data_memory": {"from": "512 B", "to": "256 KiB", "factor": 4},
    },
    "objectives": ["energy_j"],
    "constraints": ["latency_s <= 50 us"],
}


def rows_of(program, command, study, out, *flags):
    program.write("study.yaml", yaml.safe_dump(study))
    finished = program.call(command, "study.yaml", "--out", out, *flags)
    assert finished.returncode == 0, finished.stderr
    with (program.folder / out / "results.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def refusal(program, command, study, *flags):
    program.write("study.yaml", yaml.safe_dump(study))
    finished = program.call(command, "study.yaml", "--out", "out", *flags)
    assert finished.returncode == 2, finished.stderr
    return finished.stderr


def least_energy(rows):
    return min(float(row["energy_j"]) for row in rows if row["feasible"] == "true")


def test_a_tenth_of_the_runs_finds_nearly_the_best_and_gives_the_sweeps_rows(program):
    swept = rows_of(program, "sweep", STUDY, "out")
    assert {row["feasible"] for row in swept} == {"true", "false", ""}
    by_file = {row["summary"]: row for row in swept}
    for seed in range(1, 6):
        rows = rows_of(
            program, "search", STUDY, "out", "--budget", len(swept) // 10, "--seed", seed
        )
        assert len(rows) == len(swept) // 10
        assert least_energy(rows) <= 1.05 * least_energy(swept)
        for row in (row for row in rows if row["status"] == "ok"):
            assert row | {"point": 0, "pareto": 0} == by_file[row["summary"]] | {
                "point": 0,
                "pareto": 0,
            }
        assert [float(row["latency_s"]) <= 50e-6 for row in rows if row["pareto"] == "true"] == [
            True
        ]


def test_it_repeats_from_a_seed_on_any_number_of_jobs_and_resumes(program):
    whole = rows_of(program, "search", STUDY, "whole", "--budget", 15, "--jobs", 1)
    rows_of(program, "search", STUDY, "parts", "--budget", 8, "--jobs", 3)
    points = program.folder / "parts/points"
    written = {
        path: path.stat().st_mtime_ns for path in points.iterdir() if "fail" not in path.name
    }
    assert rows_of(program, "search", STUDY, "parts", "--budget", 15, "--jobs", 3) == whole
    assert len(list(points.iterdir())) == 15
    assert {path: path.stat().st_mtime_ns for path in written} == written
    assert rows_of(program, "search", STUDY, "other", "--budget", 15, "--seed", 2) != whole


def test_a_grid_of_trillions_is_not_listed_and_a_small_one_is_exhausted(program):
    counts = {"from": 1, "to": 2000}
    keys = [f"chip.core.instructions.{name}" for name in ("receive", "send", "event", "run")]
    huge = STUDY | {"axes": dict.fromkeys(keys, counts), "constraints": ["latency_s < 1 s"]}
    rows = rows_of(program, "search", huge, "huge", "--budget", 20)
    assert least_energy(rows[6:]) < least_energy(rows[:6]) / 2
    small = STUDY | {"axes": {"chip.core.npes": [1, 2, 4]}, "seeds": 2}
    rows = rows_of(program, "search", small, "small", "--budget", 50)
    assert sorted(row["chip.core.npes"] + row["seed"] for row in rows) == [
        npes + seed for npes in "124" for seed in "12"
    ]


def test_python_gives_the_same_table_through_an_executor(tmp_path):
    alone = spikeloom.search(STUDY, tmp_path / "alone", 9, seed=3)
    with ThreadPoolExecutor(2) as pool:
        spread = spikeloom.search(STUDY, tmp_path / "spread", 9, seed=3, executor=pool)
    columns = [*STUDY["axes"], "status", "energy_j", "pareto"]
    assert len(alone) == 9
    assert alone[columns].equals(spread[columns])


@pytest.mark.parametrize(
    ("change", "flags", "message"),
    [
        ({}, [], "Add --budget"),
        ({}, ["--budget=0"], "--budget"),
        ({"axes": {"chip.core.npes": [1, "many"]}}, ["--budget=1"], "'many'"),
        ({"objectives": ["energy"]}, ["--budget=1"], "Did you mean 'energy_j'"),
        ({"constraints": ["latency < 1 us"]}, ["--budget=1"], "such as latency_s"),
        ({"axes": {"chip.core.npe": [1, 2]}}, ["--budget=1"], "study.yaml:2:"),
        ({"mapping": "absent.yaml"}, ["--budget=1"], "absent.yaml"),
        ({"mapping": "study.yaml", "map_once": True}, ["--budget=1"], "no mapper runs"),
    ],
)
def test_bad_input_is_refused_before_any_run(program, change, flags, message):
    assert message in refusal(program, "search", STUDY | change, *flags)
    assert not (program.folder / "out").exists()


def test_a_search_that_meets_only_refusals_says_why(program):
    program.write("mapping.yaml", yaml.safe_dump({"slices": [{"layer": "other", "core": [0, 0]}]}))
    message = refusal(program, "search", STUDY | {"mapping": "mapping.yaml"}, "--budget=2")
    assert "mapping.yaml:" in message
    assert "no layer 'other'" in message


def test_a_constraint_that_nothing_meets_is_named_with_the_nearest_point(program):
    study = STUDY | {"axes": {"chip.clock": ["80 MHz", "40 MHz"]}}
    program.write("study.yaml", yaml.safe_dump(study | {"constraints": ["chip.clock < 10 MHz"]}))
    finished = program.call("sweep", "study.yaml", "--out", "out")
    assert "No point meets the constraint chip.clock < 10 MHz (study.yaml:" in finished.stderr
    assert "Point 1 comes nearest, with 40 MHz." in finished.stderr


def test_an_axis_that_a_mapping_file_makes_idle_is_named(program):
    slices = [{"layer": layer, "core": [0, 0]} for layer in ("board", "life", "kill")]
    program.write("mapping.yaml", yaml.safe_dump({"slices": slices}))
    axes = {"chip.mapping.objective": ["product", "energy"], "chip.core.npes": [2, 8]}
    program.write("study.yaml", yaml.safe_dump(STUDY | {"axes": axes, "mapping": "mapping.yaml"}))
    warnings = program.call("sweep", "study.yaml", "--out", "out").stderr
    assert "The axis chip.mapping.objective has no effect." in warnings
    assert "The axis chip.core.npes" not in warnings


MESHES = {
    "chip": "seneca",
    "workload": "life",
    "set": TINY,
    "axes": {"chip.mesh.width": [1, 4], "workload.size": [8, 12]},
}


def test_map_once_keeps_the_first_chips_mapping_for_each_network(program):
    free = rows_of(program, "sweep", MESHES, "out")
    held = rows_of(program, "sweep", MESHES | {"map_once": True}, "out")
    cores = [[row["cores_used"] for row in rows] for rows in (free, held)]
    assert cores[1] == 2 * cores[0][:2] != cores[0]
    assert len(list((program.folder / "out/mappings").iterdir())) == 2


def test_map_once_still_maps_for_each_setting_of_the_mapper(program):
    axes = {"chip.mapping.mapper": ["sequential", "layer-per-core"]}
    rows = rows_of(program, "sweep", MESHES | {"axes": axes, "map_once": True}, "out")
    assert [row["cores_used"] for row in rows] == ["1", "3"]


def test_map_once_does_not_call_an_axis_of_the_mapper_idle(program):
    axes = {"chip.mapping.objective": ["energy", "latency"]}
    program.write("study.yaml", yaml.safe_dump(MESHES | {"axes": axes, "map_once": True}))
    finished = program.call("sweep", "study.yaml", "--out", "out")
    assert finished.returncode == 0
    assert "has no effect" not in finished.stderr
    summaries = (program.folder / "out" / "points").glob("*.json")
    warnings = [str(json.loads(path.read_text())["warnings"]) for path in summaries]
    assert ["mapping.objective" in text for text in warnings] == [False, False]


def test_map_once_names_an_axis_that_its_mapper_ignores(program):
    axes = {"chip.mapping.objective": ["energy", "latency"]}
    study = MESHES | {"axes": axes, "map_once": True, "mapper": "even"}
    program.write("study.yaml", yaml.safe_dump(study))
    finished = program.call("sweep", "study.yaml", "--out", "out")
    assert "The axis chip.mapping.objective has no effect" in finished.stderr


def test_a_lower_price_is_not_called_a_free_gain(program):
    axes = {"chip.core.energy.controller_instruction": ["1 pJ", "100 pJ"]}
    program.write("study.yaml", yaml.safe_dump(MESHES | {"axes": axes, "map_once": True}))
    finished = program.call("sweep", "study.yaml", "--out", "out")
    assert finished.returncode == 0
    assert "cost nothing" not in finished.stderr


def test_a_study_runs_again_when_its_mapping_file_changes(program):
    study = MESHES | {"axes": {"chip.mesh.width": [1, 4]}, "mapping": "mapping.yaml"}
    for core, statuses in ((0, ["ok", "ok"]), (3, ["refused", "ok"])):
        slices = [{"layer": layer, "core": [core, 0]} for layer in ("board", "life", "kill")]
        program.write("mapping.yaml", yaml.safe_dump({"slices": slices}))
        rows = rows_of(program, "sweep", study, "out")
        assert [row["status"] for row in rows] == statuses
        assert rows[1]["cores_used"] == "1"


def test_the_shipped_searchs_best_point_beats_the_one_found_by_hand(program):
    """By hand: one core of 1,202 KiB with 4 NPEs, at 1.61 mm2 and 30.9 uJ a frame in 0.1.0."""
    chip = {
        "mesh": {"width": 1, "height": 1},
        "clock": "175 MHz",
        "core": {"data_memory": "1202 KiB", "npes": 8},
        "noc": {"packet": {"format": "compressed", "spikes_per_flit": 1}},
        "power": {"idle": "power-gated"},
    }
    study = yaml.safe_load((ROOT / "configs/studies/pilotnet-25fps.yaml").read_text())
    [row] = rows_of(program, "sweep", study | {"axes": {"chip": [chip]}}, "out")
    assert row["feasible"] == "true"
    assert float(row["area_m2"]) < 1.61e-6
    assert float(row["energy_j"]) / int(row["samples"]) < 30.9e-6


def test_what_metis_prints_stays_out_of_the_json(program):
    """Three neurons hear all the others, which leaves METIS with empty parts."""
    entries = [f"{row} {column} 0.01" for row in (1, 2, 3) for column in range(1, 2001)]
    header = ["%%MatrixMarket matrix coordinate real general", "2000 2000 6000"]
    program.write("m.mtx", "\n".join(header + entries))
    stimulus = {"kind": "poisson", "rate": "500 Hz"}
    network = {
        "type": "network",
        "dt": "1 ms",
        "steps": 5,
        "populations": [
            {"name": "a", "size": 2000, "stimulus": stimulus},
            {"name": "b", "size": 2000, "model": "if"},
        ],
        "projections": [
            {"from": "a", "to": "b", "kind": "one-to-one", "weights": 2},
            {"from": "b", "to": "b", "kind": "sparse", "weights": "m.mtx"},
        ],
    }
    program.write("n.yaml", yaml.safe_dump(network))
    finished = program.call("run", "seneca", "n.yaml", "--json", "--set=chip.core.max_neurons=64")
    assert json.loads(finished.stdout)["cores_used"] >= 32


def test_points_that_differ_only_in_prices_share_a_run_and_match_their_own(program):
    axes = {
        "chip.core.energy.npe_load": ["1 pJ", "3 pJ"],
        "chip.core.npes": [2, 4],
        "chip.core.leakage.base": ["1 mW", "2 mW"],
    }
    program.write("study.yaml", yaml.safe_dump(MESHES | {"axes": axes, "map_once": True}))
    listed = json.loads(program.call("sweep", "study.yaml", "--out", "out", "--list").stdout)
    log = program.call("sweep", "study.yaml", "--out", "out", "--verbose").stderr
    assert "8 points are 2 different runs" in log
    energies = set()
    for point in listed["points"]:
        priced = json.loads((program.folder / "out" / point["summary"]).read_text())
        alone = json.loads(program.call(*point["arguments"], "--json").stdout)
        assert priced | {"host": None} == alone | {"host": None}
        energies.add(priced["energy_j"])
    assert len(energies) == 8


def test_a_timeout_is_recorded_for_all_points_of_a_shared_run(program):
    endless = {"workload": {"size": 8, "generations": 10**7}, "chip.mapping.effort": 0}
    axes = {"chip.core.energy.npe_load": ["1 pJ", "2 pJ", "3 pJ"]}
    study = MESHES | {"set": endless, "axes": axes, "map_once": True, "timeout": "200 ms"}
    assert [row["status"] for row in rows_of(program, "sweep", study, "out")] == 3 * ["timeout"]
