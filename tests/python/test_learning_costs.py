"""What learning costs on each kind of core, by arithmetic."""

import numpy as np
import pytest
import yaml

from learning_networks import STDP, at, forced, saved_weights

SOURCES, TARGETS = 16, 20
# One source fires, and later one target. The first visits a row and the second a column. Each
# raises its own trace, after that one and all those of the other side have been decayed.
VISITS = TARGETS + SOURCES
DECAYS = VISITS + 2
ONE_CORE = ("--set", "chip.mapping={effort: 0, measured_samples: 0, grain: 8000}")


def one_pair(program, plasticity=STDP):
    before, after = np.zeros((20, SOURCES)), np.zeros((20, TARGETS))
    before[2, 0] = after[7, 0] = 1
    return forced(program, before, after, plasticity)


def learning_counts(run):
    rows = run.table("energy.csv")
    return {row["item"]: int(row["count"]) for row in rows if row["component"] == "learning"}


def test_seneca_pays_for_each_instruction_and_access(program):
    run = program.run(one_pair(program))
    counts = learning_counts(run)
    assert counts["npes: EXP"] == DECAYS
    assert counts["npes: ADD"] == SOURCES + 2
    assert counts["npes: SUB"] == TARGETS + DECAYS
    assert counts["npes: MIN"] == counts["npes: MAX"] == VISITS
    # A row fills the 8 NPEs three times. A column's weights do not lie side by side.
    assert counts["loop_buffer: MIN"] == 3 + SOURCES
    assert counts["local_memory: bit read"] == 16 * (2 * VISITS + 2 * DECAYS + 2)
    assert counts["local_memory: bit written"] == 16 * (VISITS + 2 * DECAYS + 2)

    fixed = program.run(one_pair(program, None))
    spent, unspent = (each.summary["energy_by_component_j"] for each in (run, fixed))
    assert "learning" not in unspent
    assert spent["npes"] == unspent["npes"]
    assert run.summary["duration_s"] > fixed.summary["duration_s"]


def test_shaders_pay_for_each_instruction_and_word(program):
    counts = learning_counts(program.run(one_pair(program), *ONE_CORE, chip="gpu-9800gt"))
    # An exponential counts as four instructions, and four start each of the four routines.
    assert counts["shaders: thread instruction"] == 6 * VISITS + 11 * DECAYS + 3 * 2 + 4 * 4
    assert counts["shared_memory: bit moved"] == 32 * 2 * VISITS
    assert counts["local_memory: word of shared memory"] == VISITS + 4 * DECAYS + 2 * 2


@pytest.mark.parametrize(
    ("item", "count"),
    [("synapse_update", VISITS), ("trace_update", DECAYS + 2), ("dense_synapse", 2 * VISITS)],
)
def test_a_table_core_pays_what_its_table_says(program, item, count):
    core = {"kind": "table", "energy": {item: "1 pJ"}, "time": {item: "1 ms"}}
    chip = {"mesh": {"width": 1, "height": 1}, "clock": "1 GHz", "core": core}
    file = program.write("chip.yaml", yaml.safe_dump(chip))
    summary = program.run(one_pair(program), chip=file).summary
    assert summary["energy_by_component_j"]["learning"] == pytest.approx(count * 1e-12, abs=0)
    integrated = TARGETS if item == "dense_synapse" else 0
    assert summary["duration_s"] == pytest.approx((count + integrated) * 1e-3, abs=1e-6)


def on_crossbars(program, network, core, *more):
    return program.run(network, "--set", f"chip.core={core}", *more, chip="mn3ir")


def test_a_crossbar_pays_for_the_devices_that_it_writes(program):
    write = "{write: {energy: 1 uJ, time: 1 us, trace_energy: 1 nJ, endurance: 1000}}"
    summary = on_crossbars(program, one_pair(program), write).summary
    assert summary["energy_by_component_j"]["learning"] == pytest.approx(1.002e-6, rel=1e-6)
    assert summary["duration_s"] == pytest.approx(1e-6, rel=1e-3)
    assert summary["wear_out_s"] == pytest.approx(1000 * summary["duration_s"])


def test_a_worn_out_crossbar_is_not_feasible(program):
    network = forced(program, at(1), at(2, 4, 6), STDP)
    assert on_crossbars(program, network, "{write.endurance: 3}").summary["feasible"]
    worn = on_crossbars(program, network, "{write.endurance: 2}")
    assert worn.result["most_writes"] == {"in->cells": 3}
    assert "1.5 times as often" in worn.summary["violations"][0]


def test_a_change_lands_on_a_level_of_conductance(program):
    def learn(rounding):
        """The levels are 0.25 apart, and each of 4,000 weights is to rise by a fifth of that."""
        rule = STDP | {"a_plus": 0.05, "w_max": 1}
        network = forced(program, np.ones((1, 100)), np.ones((1, 40)), rule)
        core = f"{{device.levels: 5, write.rounding: {rounding}}}"
        run = on_crossbars(program, network, core, "--set", "chip.numerics=device")
        return saved_weights(run, "in-cells", (40, 100))

    assert set(learn("nearest").flat) == {0.5}
    weights = learn("stochastic")
    assert set(weights.flat) == {0.5, 0.75}
    assert weights.mean() == pytest.approx(0.55, abs=0.005)


def test_narrow_weights_are_rounded_when_they_are_stored(program):
    network = forced(program, at(3), at(3), STDP | {"a_plus": 0.2, "w_max": 0.875})
    narrow = ("--set", "chip={numerics: device, core.weight_bits: 4}")
    assert program.run(network, *narrow).result["mean_weights"] == {"in->cells": 0.75}


def test_traces_take_memory_which_the_mapper_respects(program):
    rewarded = STDP | {"rule": "reward-stdp", "reward": "teacher"}
    used = [
        int(program.run(one_pair(program, rule)).table("cores.csv")[0]["memory_used_bytes"])
        for rule in (None, STDP, rewarded)
    ]
    # A trace and its time take a word each, and one word marks the sources that have fired.
    assert used[1] - used[0] == 2 * (2 * (SOURCES + TARGETS) + 1)
    assert used[2] - used[1] == 2 * 2 * SOURCES * TARGETS

    small = ("--set", f"chip.core.data_memory={used[1]} B")
    assert program.run(one_pair(program), *small).summary["cores_used"] == 1
    assert program.run(one_pair(program, rewarded), *small).summary["cores_used"] > 2


def test_a_core_that_cannot_learn_says_so(program):
    error = program.error(one_pair(program), "--set", "chip.core.controller=firmware")
    assert "projections with a learning rule" in error
    error = program.error(one_pair(program), "--set", "chip.core.rows=8", chip="mn3ir")
    assert "have to share a column" in error


def test_rounding_keeps_a_weight_within_its_bounds(program):
    rule = STDP | {"a_minus": 0.2, "w_min": 0.45, "w_max": 1}
    narrow = ("--set", "chip={numerics: device, core.weight_bits: 4}")
    run = program.run(forced(program, at(3), at(2), rule), *narrow)
    assert run.result["mean_weights"] == {"in->cells": 0.45}


def test_a_study_can_ask_for_a_life_time(program):
    program.write("pair.yaml", yaml.safe_dump(one_pair(program)))
    study = {
        "chip": "mn3ir",
        "workload": "pair.yaml",
        "axes": {"chip.core.write.endurance": [1e3, 1e12]},
        "constraints": ["wear_out_s >= 1"],
    }
    program.write("study.yaml", yaml.safe_dump(study))
    assert program.call("sweep", "study.yaml", "--out", "study").returncode == 0
    _, on_front = (program.folder / "study/pareto.csv").read_text().splitlines()
    assert on_front.startswith("1,")
