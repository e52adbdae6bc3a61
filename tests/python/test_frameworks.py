"""NIR exports of five frameworks, against the spikes that each computed itself."""

import json

import nir
import numpy as np
import pytest

from conftest import ROOT
from test_nir import write_chain

RECORDED = ROOT / "tests/recorded/nir"
NAMES = sorted(path.stem for path in RECORDED.glob("*.npz"))


def run_recorded(program, name, **settings):
    """The run, and what the framework sent, by step of the whole run and neuron."""
    stored = np.load(RECORDED / f"{name}.npz")
    keys = {"framework": name.split("-")[0], **json.loads(stored["keys"].item()), **settings}
    run = program.run(
        RECORDED / f"{name}.nir.gz",
        input=program.save("in.npy", stored["inputs"]),
        probes=[{"record": "spikes"}],
        **keys,
    )
    return run, stored["outputs"]


def last_raster(run, outputs):
    samples, steps, neurons = outputs.shape
    layer = run.table("layers.csv")[-1]["layer"]
    return run.raster(layer, samples * steps, neurons).reshape(outputs.shape)


def test_all_five_are_recorded():
    assert len({name.split("-")[0] for name in NAMES}) == 5


@pytest.mark.parametrize("name", NAMES)
def test_spike_for_spike(program, name):
    run, outputs = run_recorded(program, name)
    assert outputs.std(axis=1).max() > 0
    assert run.summary["warnings"] == []
    if np.array_equal(outputs, outputs.round()):
        assert np.array_equal(last_raster(run, outputs), outputs)
        assert run.result["outputs"] == outputs.sum(axis=1).tolist()
        assert run.result["output_spikes"] == outputs.sum(axis=(0, 1)).tolist()
    else:
        assert 2**-20 * last_raster(run, outputs) == pytest.approx(outputs, abs=1e-4)


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("snntorch-leaky", {"reset_acts": "at-once"}),
        ("snntorch-leaky", {"reset": "none"}),
        ("snntorch-no-reset-delay", {"reset_acts": "at-once"}),
        ("snntorch-synaptic-zero", {"reset_acts": "at-once"}),
        ("snntorch-recurrent-zero", {"reset_acts": "at-once"}),
        ("snntorch-recurrent", {"first_feedback": "nothing"}),
        ("snntorch-beta-one", {"fires": "at-or-above"}),
        ("snntorch-readout", {"rules": []}),
        ("norse-lif", {"w_in": "stored"}),
        ("norse-box", {"starts_at": "zero"}),
        ("sinabs-iaf", {"spikes_per_step": 2}),
        ("sinabs-ties", {"fires": "above"}),
        ("sinabs-floor", {"floor": None}),
        ("sinabs-lif", {"decay": "euler"}),
        ("sinabs-lif", {"r": "whole"}),
        ("spikingjelly-if", {"fires": "above"}),
        ("spikingjelly-lif", {"starts_at": "zero"}),
        ("rockpool-lif", {"w_in": "whole"}),
        ("rockpool-lif", {"dt": 2e-3}),
    ],
)
def test_each_rule_matters(program, name, change):
    run, outputs = run_recorded(program, name, timing="none", **change)
    assert not np.array_equal(last_raster(run, outputs), outputs)


@pytest.mark.parametrize("name", ["snntorch-recurrent", "sinabs-iaf", "rockpool-lif"])
def test_the_spikes_are_the_same_on_any_hardware(program, name):
    runs = [{"timing": "none"}, {"timing": "cycle"}, {"chip": "loihi"}, {"chip": "gpu-9800gt"}]
    assert len({run_recorded(program, name, **settings)[0].digest for settings in runs}) == 1


def integrator(program, value, steps=4, **settings):
    graph = write_chain(program, (1,), [nir.IF(np.ones(1), np.ones(1))])
    source = program.save("in.npy", np.full((steps, 1), value))
    return program.run(graph, input=source, dt=1, probes=[{"layers": "n1"}], **settings)


@pytest.mark.parametrize(
    ("rules", "counts"),
    [
        ({"reset": "subtract", "fires": "at-or-above"}, [2, 3, 2, 3]),
        ({"reset": "subtract"}, [2, 2, 3, 2]),
        ({"reset": "value"}, [2, 2, 2, 2]),
        ({"reset": "none"}, [2, 4, 7, 8]),
    ],
)
def test_several_spikes_in_a_step(program, rules, counts):
    run = integrator(program, 2.5, spikes_per_step=8, **rules)
    assert run.raster("n1", 4, 1)[:, 0].tolist() == counts


def test_a_rule_costs_its_instructions(program):
    def energy(**rules):
        return integrator(program, 0.125, reset="subtract", **rules).summary["energy_j"]

    assert energy() < energy(floor=-1) < energy(floor=-1, reset_acts="both")


def test_the_summary_names_the_rules(program):
    plain = integrator(program, 1, reset="value").result
    assert plain["rule"] == "plain Euler steps"
    assert plain["rules"]["n1"]["fires"] == "above"
    changed = run_recorded(program, "snntorch-readout")[0].result
    assert changed["rule"] == "snntorch's rules with changes"
    assert [layer["reset"] for layer in changed["rules"].values()] == ["subtract", "none"]


def test_a_rule_without_effect_is_named(program):
    run = integrator(program, 1, reset="value", decay="exponential", rules=[{"w_in": "whole"}])
    assert "no effect from workload.decay, workload.rules.w_in" in " ".join(run.summary["warnings"])
    assert "no layer 'n2'" in program.error("net.nir", steps=1, rules=[{"layers": "n2"}])


def test_a_dt_that_the_framework_cannot_have_exported_for_is_flagged(program):
    for name, is_flagged in (("snntorch-leaky", True), ("rockpool-lif", False)):
        warnings = run_recorded(program, name, dt=2e-4)[0].summary["warnings"]
        assert any("always exports" in warning for warning in warnings) == is_flagged
