"""Neuron models against Brian 2, both by forward Euler."""

import brian2
import numpy as np
import pytest

brian2.prefs.codegen.target = "numpy"

HODGKIN_HUXLEY = """
dv/dt = (I + 120*m**3*h*(50 - v) + 36*n**4*(-77 - v) + 0.3*(-54.387 - v)) / ms : 1
dm/dt = ((1 - m) / exprel(-(v + 40) / 10) - m * 4*exp(-(v + 65) / 18)) / ms : 1
dh/dt = ((1 - h) * 0.07*exp(-(v + 65) / 20) - h / (1 + exp(-(v + 35) / 10))) / ms : 1
dn/dt = ((1 - n) * 0.1 / exprel(-(v + 55) / 10) - n * 0.125*exp(-(v + 65) / 80)) / ms : 1
"""
IZHIKEVICH = """
dv/dt = (0.04*v**2 + 5*v + 140 - u + I) / ms : 1
du/dt = a * (0.2*v - u) / ms : 1
a : 1
c : 1
d : 1
"""


def brian_spikes(equations, dt, steps, values, **rules):
    group = brian2.NeuronGroup(
        len(values["I"]), equations + "I : 1", method="euler", dt=dt * brian2.ms, **rules
    )
    group.set_states(values)
    monitor = brian2.SpikeMonitor(group)
    brian2.Network(group, monitor).run(steps * dt * brian2.ms, namespace={})
    fired = np.rint(monitor.t / (dt * brian2.ms)).astype(int)
    return sorted(zip(fired.tolist(), monitor.i[:].tolist(), strict=True))


def our_spikes(program, model, dt, steps, parameters):
    cells = {
        "name": "cells",
        "size": len(parameters["bias"]),
        "model": model,
        "parameters": parameters,
    }
    run = program.run(
        {
            "type": "network",
            "dt": f"{dt} ms",
            "steps": steps,
            "populations": [cells],
            "probes": [{"record": "spikes"}],
        }
    )
    return [(int(row["step"]), int(row["neuron"])) for row in run.table("spikes.csv")]


def test_izhikevich_fires_in_brians_steps(program):
    # Regular spiking, bursting, chattering, fast spiking, and a neuron below its threshold.
    kinds = {
        "a": [0.02, 0.02, 0.02, 0.1, 0.02],
        "c": [-65, -55, -50, -65, -65],
        "d": [8, 4, 2, 2, 8],
    }
    currents = [10, 10, 10, 10, 2]
    expected = brian_spikes(
        IZHIKEVICH,
        0.1,
        2000,
        kinds | {"I": currents, "v": -65, "u": -13},
        threshold="v > 30",
        reset="v = c; u += d",
    )
    assert len(expected) > 50
    assert our_spikes(program, "izhikevich", 0.1, 2000, kinds | {"bias": currents}) == expected


def test_hodgkin_huxley_fires_in_brians_steps(program):
    currents = [0, 3, 7, 10, 20, 50]
    start = {"I": currents, "v": -65, "m": 0.0529, "h": 0.5961, "n": 0.3177}
    expected = brian_spikes(
        HODGKIN_HUXLEY, 0.01, 10000, start, threshold="v > 0", refractory="v > 0"
    )
    assert len(expected) > 30
    assert our_spikes(program, "hodgkin-huxley", 0.01, 10000, {"bias": currents}) == expected


@pytest.mark.parametrize(
    ("model", "parameters", "potentials"),
    [
        ("if", {"bias": 0.375, "reset": -1}, [0.375, 0.75, -1, -0.625]),
        # The current goes 1, 1.5, 1.75, 1.875, and the potential halfway to it.
        (
            "cuba-lif",
            {"bias": 1, "tau": 2, "tau_synapse": 2, "threshold": 1.2},
            [0.5, 1, 0, 0.9375],
        ),
        # Half of -3/64 is cut to -1/64, and half of -4/64 is exact.
        ("loihi-lif", {"bias": -3 / 64, "decay": 0.5}, [-3 / 64, -4 / 64, -5 / 64, -5 / 64]),
    ],
)
def test_the_simple_models_by_hand(program, model, parameters, potentials):
    cell = {"name": "cell", "size": 1, "model": model, "parameters": parameters}
    run = program.run(
        {"type": "network", "steps": 4, "populations": [cell], "probes": [{"record": "potential"}]}
    )
    assert run.raster("cell", 4, 1, "potential")[:, 0].tolist() == potentials


def test_a_richer_model_costs_more_on_seneca(program):
    energies = []
    for model in ("if", "lif", "cuba-lif", "izhikevich", "hodgkin-huxley"):
        cells = {"name": "cells", "size": 64, "model": model}
        run = program.run({"type": "network", "dt": "10 us", "steps": 10, "populations": [cells]})
        energies.append(run.summary["energy_by_component_j"]["npes"])
    assert energies == sorted(set(energies))
