"""What learning rules compute, against Brian 2, NumPy and arithmetic."""

import math

import brian2
import numpy as np
import pytest

from learning_networks import STDP, at, forced, recorded, saved_weights

brian2.prefs.codegen.target = "numpy"

STEPS = 600


def brian_stdp(source, target, weights, delay):
    synapses = brian2.Synapses(
        source,
        target,
        """w : 1
        dx/dt = -x / (12 * ms) : 1 (event-driven)
        dy/dt = -y / (17 * ms) : 1 (event-driven)""",
        on_pre="current_post += w; x += 0.02; w = clip(w - y, 0, 0.75)",
        on_post="y += 0.024; w = clip(w + x, 0, 0.75)",
        delay=(delay - 1) * brian2.ms,
        dt=brian2.ms,
    )
    # A spike then meets its synapse in the step in which it acts on the neuron.
    synapses.pre.when = "before_groups"
    targets, sources = np.nonzero(weights)
    synapses.connect(i=sources, j=targets)
    synapses.w = weights[targets, sources]
    return synapses


def run_in_brian(noise, forward, recurrent):
    steps, sources = np.nonzero(noise)
    inputs = brian2.SpikeGeneratorGroup(noise.shape[1], sources, steps * brian2.ms, dt=brian2.ms)
    cells = brian2.NeuronGroup(
        len(forward),
        """dv/dt = (0.17 * current - v) / (10 * ms) : 1
        dcurrent/dt = -current / (5 * ms) : 1""",
        threshold="v > 1",
        reset="v = -2",
        method="euler",
        dt=brian2.ms,
    )
    both = [brian_stdp(inputs, cells, forward, 1), brian_stdp(cells, cells, recurrent, 3)]
    monitor = brian2.SpikeMonitor(cells)
    brian2.Network(inputs, cells, monitor, *both).run(STEPS * brian2.ms, namespace={})
    raster = np.zeros((STEPS, len(forward)))
    raster[np.rint(monitor.t / brian2.ms).astype(int), monitor.i[:]] = 1
    learnt = [np.zeros_like(forward), np.zeros_like(recurrent)]
    for matrix, synapses in zip(learnt, both, strict=True):
        matrix[synapses.j[:], synapses.i[:]] = synapses.w[:]
    return raster, learnt


def test_stdp_agrees_with_brian_on_a_recurrent_network(program):
    random = np.random.default_rng(1)
    noise = random.random((STEPS, 60)) < 0.06
    forward = random.integers(1, 190, (40, 60)) / 256
    recurrent = random.integers(1, 190, (40, 40)) / 256 * (random.random((40, 40)) < 0.2)
    raster, expected = run_in_brian(noise, forward, recurrent)
    assert raster.sum() > 300
    assert np.abs(expected[1] - recurrent).max() > 0.1

    parameters = {"resistance": 0.17, "reset": -2}
    to_cells = {"to": "cells", "plasticity": STDP}
    run = program.run(
        {
            "type": "network",
            "dt": "1 ms",
            "steps": STEPS,
            "populations": [
                recorded(program, "noise", noise),
                {"name": "cells", "size": 40, "model": "cuba-lif", "parameters": parameters},
            ],
            "projections": [
                to_cells | {"from": "noise", "kind": "dense", "weights": forward.tolist()},
                to_cells
                | {"from": "cells", "kind": "sparse", "weights": recurrent.tolist(), "delay": 3},
            ],
            "probes": [{"record": "spikes"}],
        }
    )
    assert np.array_equal(run.raster("cells", STEPS, 40), raster)
    for name, weights in zip(("noise-cells", "cells-cells"), expected, strict=True):
        assert saved_weights(run, name, weights.shape) == pytest.approx(weights, abs=1e-12)
    assert run.result["mean_weights"] == pytest.approx(
        {"noise->cells": expected[0].mean(), "cells->cells": expected[1][recurrent > 0].mean()}
    )


def one_weight(program, before, after, **changes):
    run = program.run(forced(program, at(*before), at(*after), STDP | changes))
    return run.result["mean_weights"]["in->cells"]


@pytest.mark.parametrize(
    ("before", "after", "change"),
    [
        ([2], [7], 0.02 * math.exp(-5 / 12)),
        ([7], [2], -0.024 * math.exp(-5 / 17)),
        ([4], [4], 0.02),
        ([1, 3], [9], 0.02 * (math.exp(-8 / 12) + math.exp(-6 / 12))),
    ],
)
def test_each_pair_adds_to_the_weight(program, before, after, change):
    assert one_weight(program, before, after) == pytest.approx(0.5 + change)


def test_the_bounds_the_steps_and_a_time_constant_in_steps(program):
    assert one_weight(program, [2], [3], a_plus=5) == 0.75
    assert one_weight(program, [3], [2], a_minus=5, w_min=0.25) == 0.25
    assert one_weight(program, [2, 12], [2, 12], steps=[10, 19]) == pytest.approx(0.52)
    assert one_weight(program, [2], [4], tau_plus="2 steps") == pytest.approx(0.5 + 0.02 / math.e)


def test_the_reward_rule_agrees_with_numpy(program):
    random = np.random.default_rng(2)
    before, after, rewards, punishments = (random.random((200, n)) < 0.1 for n in (7, 5, 2, 1))
    weights, eligibility = np.full((5, 7), 0.5), np.zeros((5, 7))
    x, y = np.zeros(7), np.zeros(5)
    for step in range(200):
        x = x * math.exp(-1 / 12) + 0.02 * before[step]
        y = y * math.exp(-1 / 17)
        eligibility = eligibility * math.exp(-1 / 30) - np.outer(y, before[step])
        y += 0.024 * after[step]
        eligibility += np.outer(after[step], x)
        if step > 0:
            reward = rewards[step - 1].sum() - punishments[step - 1].sum()
            weights = np.clip(weights + reward * eligibility, 0, 0.75)

    rule = {
        "rule": "reward-stdp",
        "tau_eligibility": "30 ms",
        "reward": "good",
        "punishment": "bad",
    }
    signals = recorded(program, "good", rewards), recorded(program, "bad", punishments)
    run = program.run(forced(program, before, after, STDP | rule, *signals))
    assert saved_weights(run, "in-cells", (5, 7)) == pytest.approx(weights, abs=1e-12)


NEAREST = """
parameter rise = 0.125
source_trace last
on_source:
  MST last, time
on_target:
  repeat
    MLD r0, last
    SUB r0, time, r0
    DIV r0, rise, r0
    MLD r1, weight
    ADD r1, r1, r0
    MST weight, r1
  end
"""


def test_a_rule_of_ones_own(program):
    rule = {"rule": str(program.write("nearest.npe", NEAREST)), "rise": 0.25}
    run = program.run(forced(program, at(1, 3), at(7, 11), rule))
    assert run.result["mean_weights"] == {"in->cells": 0.5 + 0.25 / 4 + 0.25 / 8}
    assert run.result["weight_writes"] == {"in->cells": 2}


def test_a_described_rule_can_be_saved_and_used(program):
    file = program.write("copy.npe", program.call("describe", "stdp").stdout)
    assert one_weight(program, [4], [4], rule=str(file)) == pytest.approx(0.52)


def test_a_probe_sees_each_change(program):
    network = forced(program, at(2, 9), at(4), STDP) | {"probes": [{"record": "weights"}]}
    rows = program.run(network).table("weight-changes-in-cells.csv")
    risen = 0.5 + 0.02 * math.exp(-2 / 12)
    seen = [[float(row[key]) for key in ("step", "before", "after")] for row in rows]
    expected = [[4, 0.5, risen], [9, risen, risen - 0.024 * math.exp(-5 / 17)]]
    assert np.array(seen) == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("wiring", "file", "kind"),
    [
        ({"kind": "dense"}, "weights-in-cells.npy", "dense"),
        ({"kind": "random", "probability": 0.5}, "weights-in-cells.csv", "sparse"),
    ],
)
def test_saved_weights_can_be_loaded(program, wiring, file, kind):
    random = np.random.default_rng(3)
    before, after = random.random((50, 9)) < 0.2, random.random((50, 6)) < 0.2
    learnt = program.run(forced(program, before, after, STDP, **wiring))
    start = {"kind": kind, "weights": str(learnt.folder / file)}
    loaded = program.run(forced(program, before, 0 * after, STDP, **start))
    weights = saved_weights(learnt, "in-cells", (6, 9))
    assert len(np.unique(weights)) > 10
    assert saved_weights(loaded, "in-cells", (6, 9)) == pytest.approx(weights, rel=1e-7)
    assert "No weight of 'in->cells' has changed" in loaded.summary["warnings"][0]


def test_weights_outlast_a_sample_and_traces_do_not(program):
    network = forced(program, at(19), at(0, 19), STDP)
    for population, spikes in zip(network["populations"], (at(19), at(0, 19)), strict=False):
        program.save(f"{population['name']}.npy", np.array([spikes, spikes], dtype=np.uint8))
    change = 0.02 - 0.024 * math.exp(-19 / 17)
    mean = program.run(network).result["mean_weights"]["in->cells"]
    assert mean == pytest.approx(0.5 + 2 * change)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rule": "stpd"}, "stdp"),
        ({"a_pluss": 1}, "a_plus"),
        ({"Punishment": "in"}, "Did you mean 'punishment'?"),
        ({"a_minus": -0.01}, "positive"),
        ({"tau_plus": 20}, "20 ms or 20 steps"),
        ({"w_max": 0.25}, "a weight starts at 0.5"),
        ({"w_min": 1}, "no weight could change"),
        ({"reward": "in"}, "takes no reward"),
        ({"rule": "reward-stdp"}, "waits for a reward"),
        ({"steps": [5, 2]}, "[first, last]"),
    ],
)
def test_bad_plasticity_is_refused(program, changes, message):
    error = program.error(forced(program, at(1), at(2), STDP | changes))
    assert message in error
    assert ".yaml:" in error


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("  end\n", "", "has no 'end'"),
        ("MST last, time", "MST weight, time", "nearest.npe:5"),
        ("MST weight, r1", "MST last, r1", "cannot be stored here"),
        ("MLD r1, weight", "EVC r0", "sends no spikes"),
        ("MST weight, r1", "", "never changes a weight"),
        ("source_trace last", "source_trace last decays rise", "no time constant"),
        ("SUB r0, time, r0", "SUB r0, r0, r0", "nearest.npe:10"),
    ],
)
def test_a_bad_rule_is_refused(program, old, new, message):
    rule = {"rule": str(program.write("nearest.npe", NEAREST.replace(old, new)))}
    assert message in program.error(forced(program, at(1), at(2), rule))


def test_weights_of_an_earlier_run_are_pointed_out(program):
    folder = program.run(forced(program, at(1), at(2), STDP)).folder
    again = ("--out", folder, "--force", "--set", "workload.projections.0.plasticity.save=false")
    finished = program.call("run", "seneca", "workload1.yaml", *again)
    assert "weights-in-cells.npy' is from an earlier run" in finished.stderr
