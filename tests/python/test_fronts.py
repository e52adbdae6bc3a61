"""Which points of a sweep are feasible, which are on a front, and what a sweep warns of."""

import csv
import json
import re

import pytest
import yaml

LIFE = {"chip": "seneca", "workload": "life", "set": {"workload": {"size": 16, "generations": 2}}}


def attempt(program, study):
    if isinstance(study, dict):
        study = program.write("study.yaml", yaml.safe_dump(study, allow_unicode=True))
    return program.call("sweep", study, "--out", "out", "--jobs", 2)


def sweep(program, study):
    """Returns the rows and the warnings."""
    finished = attempt(program, study)
    assert finished.returncode == 0, finished.stderr
    with (program.folder / "out/results.csv").open() as file:
        return list(csv.DictReader(file)), finished.stderr


def on_front(rows, column):
    return [row[column] for row in rows if row["pareto"] == "true"]


def test_infeasible_points_and_broken_constraints_stay_off_the_front(program):
    clocks = {"chip.clock": ["10 MHz", "100 MHz", "400 MHz", "2 GHz"]}
    study = LIFE | {"axes": clocks, "objectives": ["worst_latency_s"]}
    rows, warnings = sweep(program, study)
    assert on_front(rows, "chip.clock") == ["400 MHz"]
    assert "beyond the 500 MHz" in rows[3]["violations"]
    assert "1 of 4 points are not feasible" in warnings

    # Power grows with the clock, and latency falls with it.
    most_power = 1.01 * float(rows[1]["mean_power_w"])
    most_latency = 1.01 * float(rows[1]["latency_s"])
    limits = [f"mean_power_w <= {1000 * most_power} mW", f"latency_s<{most_latency}"]
    rows, _ = sweep(program, study | {"constraints": limits})
    assert [row["feasible"] for row in rows] == ["false", "true", "false", "false"]
    assert on_front(rows, "chip.clock") == ["100 MHz"]
    assert limits[1] in rows[0]["violations"]


def test_constraints_take_axes_and_components_that_a_point_lacks(program):
    axes = {"chip.power.idle": ["on", "clock-gated"], "chip.clock": ["100 MHz", "400 MHz"]}
    limits = ["energy_by_component_j.wake_ups <= 0", "chip.clock < 0.2 GHz"]
    paced = LIFE["set"] | {"workload.sample_period": "1 ms"}
    rows, _ = sweep(program, LIFE | {"set": paced, "axes": axes, "constraints": limits})
    feasible = [[row[axis] for axis in axes] for row in rows if row["feasible"] == "true"]
    assert feasible == [["on", "100 MHz"]]


def test_chips_that_leave_out_different_costs_are_not_compared_in_silence(program):
    rows, warnings = sweep(program, LIFE | {"chip": ["seneca", "loihi"]})
    assert "leave out different costs" in warnings
    assert ["leakage" in row["not_modelled"] for row in rows] == [False, True]
    compared = program.call("compare", *(f"out/{row['summary']}" for row in rows)).stdout
    assert "; leakage." in compared.splitlines()[-1]


def test_each_workload_has_its_own_front(program):
    program.write("lenet.yaml", "extends: lenet\nsamples: 2")
    study = {"chip": "seneca", "workload": ["life", "lenet.yaml"], "objectives": ["latency_s"]}
    rows, _ = sweep(program, study | {"axes": {"chip.clock": ["100 MHz", "200 MHz"]}})
    assert [row["pareto"] for row in rows] == ["false", "true"] * 2


def test_relative_energy_is_never_ranked_or_compared_with_joules(program):
    study = LIFE | {"chip": ["seneca-sensim", "seneca"], "objectives": ["energy_j"]}
    rows, _ = sweep(program, study)
    assert on_front(rows, "energy_is_relative") == ["true", "false"]
    assert len(on_front(sweep(program, study | {"objectives": ["area_m2"]})[0], "chip")) == 1
    limited, _ = sweep(program, study | {"constraints": ["energy_j < 1"]})
    assert on_front(limited, "chip") == ["seneca"]

    compared = program.call("compare", *(f"out/{row['summary']}" for row in rows)).stdout
    lines = {line.split()[0]: line.split()[1:] for line in compared.splitlines() if line}
    assert (lines["energy_j"][1], len(lines["energy_j"])) == ("units", 4)
    assert len(lines["latency_s"]) == 5


def numbers_in(value, path=""):
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in numbers_in(item, f"{path}{name}.")}
    return {path[:-1]} if type(value) in (int, float) else set()


def test_every_number_of_a_summary_can_be_a_column_and_an_objective(program):
    study = LIFE | {"set": LIFE["set"] | {"chip.faults": [{"kind": "dead-core", "x": 7}]}}
    rows, _ = sweep(program, study)
    numbers = numbers_in(json.loads((program.folder / "out" / rows[0]["summary"]).read_text()))
    on_request = {key for key in numbers if key.startswith(("host.", "provenance.", "format_"))}
    assert (
        {"worst_latency_s", "energy_delay_js", "ideal.spikes"} < numbers - on_request < {*rows[0]}
    )
    assert on_front(sweep(program, study | {"objectives": sorted(numbers)})[0], "point") == ["0"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ({"objectives": ["worst_latency"]}, "worst_latency_s"),
        ({"objectives": ["max result.accuracy"]}, "'result.accuracy'"),
        ({"objectives": ["energy_j"], "timing": "none"}, "'energy_j'"),
        ({"objectives": ["energy_by_component_j.npe"]}, "energy_by_component_j.npes"),
        ({"objectives": ["provenance.chip.npes"]}, "provenance.chip.core.npes"),
        ({"constraints": ["aera_m2 < 1"]}, "area_m2"),
        ({"constraints": ["area_m2 < 3 ms"]}, "is no limit for 'area_m2'"),
        ({"constraints": ["area_m2"]}, "compares nothing"),
    ],
)
def test_a_wrong_column_is_refused_before_any_point_runs(program, more, message):
    finished = attempt(program, LIFE | more)
    assert (finished.returncode, (program.folder / "out").exists()) == (2, False)
    assert message in finished.stderr


def test_an_axis_that_costs_nothing_is_warned_of(program):
    axes = {"chip.noc.router_cycles": [200, 20, 2], "chip.core.npes": [1, 8]}
    _, warnings = sweep(program, LIFE | {"axes": axes})
    assert "chip.noc.router_cycles from 200 to 2 improved" in warnings
    assert "chip.core.npes" not in warnings


@pytest.mark.parametrize(
    ("study", "axis"),
    [
        ("core-memory", "chip.core.data_memory"),
        ("npe-count", "chip.core.npes"),
        ("clock-voltage", "chip.clock"),
        ("crossbar-size", "chip.core.rows"),
        ("race-to-idle", "chip.clock"),
    ],
)
def test_a_shipped_study_has_its_optimum_inside_its_range(program, study, axis):
    rows, warnings = sweep(program, study)
    assert {row["status"] for row in rows} == {"ok"}
    [best] = on_front(rows, axis)
    assert best not in (rows[0][axis], rows[-1][axis])
    assert "cost nothing" not in warnings


def test_pilotnet_runs_on_realistic_crossbars_with_its_own_spikes(program):
    run = program.run("pilotnet", "--set", "chip.mapping.effort=0", chip="mn3ir-256", samples=2)
    assert run.digest == program.run("pilotnet", timing="none", samples=2).digest
    assert (run.summary["feasible"], run.summary["inexact_settings"]) == (True, [])


def printed_front(finished):
    """The cells of the table that follows the two lines of counts and an empty one."""
    assert finished.returncode == 0, finished.stderr
    return [re.split(" {2,}", line.strip()) for line in finished.stdout.splitlines()[3:]]


def test_the_front_is_printed_after_its_count(program):
    axes = {"chip.mesh.width": [1, 2], "chip.mesh.height": [1]}
    objectives = ["area_m2", "chip.mesh.height", "samples"]
    study = LIFE | {"axes": axes, "seeds": [7], "objectives": objectives}
    # A core has 0.47 mm2, and Life has a sample for each generation.
    assert attempt(program, study).stdout.splitlines() == [
        "study: 2 of 2 points done, 1 on the Pareto front of area_m2, chip.mesh.height, samples.",
        "The table is out/results.csv.",
        "",
        "  point  chip.mesh.height  chip.mesh.width   area_m2  samples",
        "      0  1                 1                0.47 mm²        2",
    ]
    searched = program.call("search", "study.yaml", "--out", "found", "--budget", 2)
    assert [row[1:] for row in printed_front(searched)[1:]] == [["1", "1", "0.47 mm²", "2"]]


def test_a_long_front_is_cut_short_and_an_empty_one_has_no_table(program):
    study = LIFE | {"seeds": 15, "objectives": ["area_m2"]}
    headings, *rows, rest = printed_front(attempt(program, study))
    assert headings == ["point", "seed", "area_m2"]
    assert rows == [[str(point), str(point + 1), "30.08 mm²"] for point in range(12)]
    assert rest == ["3 more are in out/pareto.csv."]
    assert attempt(program, study | {"constraints": ["area_m2 < 0"]}).stdout.count("\n") == 2


def test_a_printed_front_keeps_relative_energy_apart_from_joules(program):
    objectives = ["energy_j", "energy_delay_js"]
    study = LIFE | {"chip": ["seneca", "seneca-sensim"], "objectives": objectives}
    headings, joules, relative = printed_front(attempt(program, study))
    assert headings == ["point", "chip", *objectives]
    assert re.fullmatch(r"0 seneca \S+ .J \S+ .J·s", " ".join(joules))
    assert re.fullmatch(r"1 seneca-sensim \S+ units \S+ units·s", " ".join(relative))
