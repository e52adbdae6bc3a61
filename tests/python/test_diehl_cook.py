"""The layer that learns images without labels."""

import numpy as np
import pytest

BARS = {"training_images": 300, "naming_images": 100, "held_out": 100, "neurons": 12}


@pytest.fixture
def bars(program):
    """Four classes, each a noisy bar in a place of its own."""
    random = np.random.default_rng(1)
    labels = random.integers(4, size=400)
    images = 0.3 * random.random((400, 16, 16)) * (random.random((400, 16, 16)) < 0.2)
    for image, label in zip(images, labels, strict=True):
        image[4 * label : 4 * label + 4] += 1
    return BARS | {
        "images": program.save("images.npy", images),
        "labels": program.save("labels.npy", labels),
    }


def test_it_learns_and_the_labels_change_no_spike(program, bars):
    run = program.run("diehl-cook", timing="none", **bars)
    assert run.result["accuracy"] > 0.95
    shuffled = np.random.default_rng(2).permutation(np.load(bars["labels"]))
    bars["labels"] = program.save("shuffled.npy", shuffled)
    blind = program.run("diehl-cook", timing="none", **bars)
    assert blind.digest == run.digest
    assert blind.result["accuracy"] < 0.5


def test_saved_weights_answer_as_before_and_cost_no_learning(program, bars):
    save = {"save": True}
    learnt = program.run("diehl-cook", plasticity=save, homeostasis=save, **bars)
    weights = learnt.folder / "weights-pixels-neurons.npy"
    thresholds = learnt.folder / "weights-onset-neurons.npy"
    loaded = program.run("diehl-cook", epochs=0, weights=weights, thresholds=thresholds, **bars)
    assert loaded.table("samples.csv")[0]["phase"] == "1"
    spikes = [
        [row["spikes"] for row in run.table("samples.csv")[-200:]] for run in (learnt, loaded)
    ]
    assert spikes[0] == spikes[1]
    assert learnt.summary["energy_by_component_j"]["learning"] > 0
    assert "learning" not in loaded.summary["energy_by_component_j"]


def test_each_setting_changes_the_spikes(program, bars):
    bars |= {"training_images": 20, "naming_images": 10, "held_out": 5}
    changes = {
        "training_images": 21,
        "epochs": 2,
        "naming_images": 11,
        "held_out": 6,
        "neurons": 13,
        "steps": 41,
        "dt": "1.1 ms",
        "rate": "3 kHz",
        "threshold": 90,
        "reset": 0,
        "inhibition": 5,
        "tau": "50 ms",
        "plasticity": {"rate": 0.2},
        "homeostasis": {"step": 3},
    }
    usual = program.run("diehl-cook", timing="none", **bars).digest
    for key, value in changes.items():
        assert program.run("diehl-cook", timing="none", **bars | {key: value}).digest != usual, key


def test_it_learns_mnist(program, reference):
    run = program.run(
        "diehl-cook",
        timing="none",
        images=reference / "mnist/t10k-images-idx3-ubyte.gz",
        labels=reference / "mnist/t10k-labels-idx1-ubyte.gz",
        training_images=8000,
        held_out=2000,
    )
    assert run.result["accuracy"] >= 0.75


def test_settings_that_cannot_act_are_named(program, bars):
    bars |= {"training_images": 4, "naming_images": 2, "held_out": 2}
    assert "learning is over" in program.error(
        "diehl-cook", plasticity={"steps": [900, 999]}, **bars
    )
    assert "more than once in a step" in program.attempt("diehl-cook", rate="1 MHz", **bars).stderr
    idle = program.attempt("diehl-cook", epochs=0, plasticity={"rate": 0.5}, **bars)
    assert "no effect from workload.plasticity" in idle.stderr
    assert "workload.homeostasis" not in idle.stderr


def test_another_rule_starts_afresh(program, bars):
    bars |= {"training_images": 4, "naming_images": 2, "held_out": 2}
    run = program.run("diehl-cook", plasticity={"rule": "stdp"}, **bars)
    assert run.summary["provenance"]["workload"]["plasticity"] == {"rule": "stdp"}
