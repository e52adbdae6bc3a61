"""A YAML network with a bias or an input for each sample."""

import numpy as np
import pytest

STEPS = 12


def network(first):
    return {
        "type": "network",
        "steps": STEPS,
        "populations": [
            {"name": "first", "size": [2, 3], **first},
            {"name": "second", "size": 4, "model": "if"},
        ],
        "projections": [
            {"from": "first", "to": "second", "kind": "dense", "weights": 0.25, "delay": 2}
        ],
    }


def spikes(run, layer):
    return [float(row[f"spikes_{layer}"]) for row in run.table("samples.csv")]


@pytest.mark.parametrize("timing", ["none", "fast", "cycle"])
@pytest.mark.parametrize("model", ["if", "loihi-lif"])
def test_each_sample_is_like_a_run_of_its_own(program, model, timing):
    biases = np.random.default_rng(1).integers(0, 5, (4, 2, 3)) / 4
    file = str(program.save("biases.npy", biases))
    together = program.run(network({"model": model, "per_sample": {"bias": file}}), timing=timing)
    alone = [
        program.run(network({"model": model, "parameters": {"bias": bias.ravel().tolist()}}))
        for bias in biases
    ]
    for layer in ("first", "second"):
        assert spikes(together, layer) == [run.result["spikes"][layer] for run in alone]
    assert sum(spikes(together, "second")) > 0


def test_a_constant_input_takes_a_value_for_each_sample(program):
    """Six inputs of 1 give 1.5 in each step, which fires all four neurons."""
    first = {"stimulus": {"kind": "constant"}, "per_sample": {"value": [[1], [0], [1]]}}
    firing = 4 * (STEPS - 2)
    workload = network(first)
    assert spikes(program.run(workload), "second") == [firing, 0, firing]
    assert spikes(program.run(workload, samples=2), "second") == [firing, 0]


def test_a_programs_parameter_replaces_the_values_for_each_sample(program):
    """The six neurons fire in every step of a sample whose bias is above 0.5."""
    text = (
        "update every-step\nparameter bias = 0\n"
        "integrate:\nMLD r0, sum\nrepeat\nMLD r1, weight\nMUL r1, r1, value\nADD r0, r0, r1\n"
        "end\nMST sum, r0\nevaluate:\nGTH r0, bias, 0.5\nEVC r0\n"
    )
    replacement = {"file": str(program.write("biased.npe", text)), "layers": "first"}
    workload = network({"model": "if", "per_sample": {"bias": [[1], [0]]}})
    kept = program.run(workload | {"programs": [replacement]})
    assert spikes(kept, "first") == [6 * STEPS, 0]
    given = program.run(workload | {"programs": [replacement | {"parameters": {"bias": 1}}]})
    assert spikes(given, "first") == [6 * STEPS, 6 * STEPS]


@pytest.mark.parametrize(
    ("first", "samples", "message"),
    [
        ({"per_sample": {"bias": [[1], [2]]}}, 3, "has 2 samples, but 3 are asked for"),
        ({"per_sample": {"bias": [[1, 2, 3, 4]]}}, None, "Give a row for each sample"),
        ({"per_sample": {"bias": [[1]]}, "parameters": {"bias": 1}}, None, "in 'parameters' too"),
        ({"per_sample": {"bias": [[1]], "threshold": [[1], [2]]}}, None, "an earlier input has 1"),
    ],
)
def test_wrong_samples_are_named(program, first, samples, message):
    assert message in program.error(network({"model": "if", **first}), samples=samples)
