"""Networks that are written in YAML."""

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from plain_nir import convolve

SILENT = {"model": "if", "parameters": {"threshold": 1e9}}


def sums_through(program, projection, inputs, source, target, *arguments, **settings):
    """What a projection adds to its targets in each step."""
    recorded = {"kind": "recorded", "file": str(program.save("in.npy", inputs))}
    workload = {
        "type": "network",
        "steps": len(inputs),
        "populations": [
            {"name": "a", "size": source, "stimulus": recorded},
            {"name": "b", "size": target, **SILENT},
        ],
        "projections": [{"from": "a", "to": "b", "delay": 0, **projection}],
        "probes": [{"layers": "b", "record": "voltage"}],
    }
    run = program.run(workload, *arguments, **settings)
    return np.diff(run.raster("b", len(inputs), np.prod(target), "potential"), axis=0, prepend=0)


@pytest.mark.parametrize("kind", ["dense", "sparse"])
def test_every_form_of_a_matrix_gives_its_product(program, kind):
    matrix = np.array([[1, 0, -2.5], [0, 0.25, 3]])
    inputs = np.array([[1, 0, 2], [0.5, 1, 0]])
    scipy.io.mmwrite(program.folder / "listed.mtx", scipy.sparse.coo_array(matrix))
    scipy.io.mmwrite(program.folder / "full.mtx", matrix)
    program.save("w.npy", matrix)
    program.write("w.csv", "1,0,-2.5\n0,0.25,3\n")
    program.write("edges.csv", "Target,Source,Weight\n0,0,1\n0,2,-2.5\n1,1,0.25\n1,2,3\n")
    for weights in (matrix.tolist(), "listed.mtx", "full.mtx", "w.npy", "w.csv", "edges.csv"):
        sums = sums_through(program, {"kind": kind, "weights": weights, "scale": 2}, inputs, 3, 2)
        assert np.array_equal(sums, 2 * inputs @ matrix.T), weights


def test_convolution_one_to_one_and_delay(program):
    random = np.random.default_rng(5)
    inputs, kernel = random.integers(0, 3, (3, 4, 6, 5)), random.integers(-3, 4, (2, 2, 3, 2))
    rule = {
        "kind": "convolution",
        "weights": kernel.tolist(),
        "stride": [2, 1],
        "padding": 1,
        "groups": 2,
    }
    expected = [convolve(x, kernel, (2, 1), 1, 1, 2).ravel() for x in inputs]
    assert np.array_equal(sums_through(program, rule, inputs, [4, 6, 5], [2, 3, 6]), expected)
    rule = {"kind": "one-to-one", "weights": [2, 3], "delay": 2}
    assert sums_through(program, rule, np.ones((3, 2)), 2, 2).tolist() == [[0, 0], [0, 0], [2, 3]]


def test_random_wiring_has_its_statistics_on_any_mapping(program):
    def matrix(*arguments, **settings):
        rule = {"kind": "random", "probability": 0.2, "weights": [1, 3]}
        return sums_through(program, rule, np.eye(100), 100, 300, *arguments, **settings)

    drawn = matrix(timing="none")
    assert np.count_nonzero(drawn) == pytest.approx(6000, abs=4 * np.sqrt(30000 * 0.2 * 0.8))
    assert np.count_nonzero(drawn, axis=0).var() == pytest.approx(100 * 0.2 * 0.8, rel=0.3)
    weights = drawn[drawn > 0]
    assert (weights.min(), weights.mean(), weights.max()) == pytest.approx((1, 2, 3), abs=0.03)
    assert np.array_equal(matrix("--mapper", "random"), drawn)
    assert np.array_equal(matrix("--set", "chip.core.max_neurons=7"), drawn)
    assert not np.array_equal(matrix(wiring_seed=2), drawn)


def test_poisson_and_constant_stimuli(program):
    workload = {
        "type": "network",
        "dt": "2 ms",
        "steps": 100,
        "populations": [
            {"name": "noise", "size": 200, "stimulus": {"kind": "poisson", "rate": "50 Hz"}},
            {
                "name": "pulse",
                "size": 1,
                "stimulus": {"kind": "constant", "value": 0.5, "steps": [2, 4]},
            },
            {"name": "cell", "size": 1, **SILENT},
        ],
        "projections": [{"from": "pulse", "to": "cell", "kind": "dense", "weights": 3}],
        "probes": [{"layers": "noise"}, {"layers": "cell", "record": "potential", "steps": [0, 6]}],
    }
    run = program.run(workload)
    noise = run.raster("noise", 100, 200)
    assert noise.sum() == pytest.approx(2000, abs=4 * np.sqrt(20000 * 0.1 * 0.9))
    assert noise.sum(axis=0).var() == pytest.approx(9, rel=0.35)
    assert not np.array_equal(program.run(workload, "--seed", 2).raster("noise", 100, 200), noise)
    assert run.raster("cell", 7, 1, "potential")[:, 0].tolist() == [0, 0, 0, 1.5, 3, 4.5, 4.5]


def test_the_shipped_network_is_the_same_on_every_chip_and_level(program):
    probes = [{"layers": "excitatory", "neurons": "3 10-11", "record": ["spikes", "recovery"]}]
    alone = program.run("balanced", timing="none", steps=150, probes=probes)
    assert min(alone.result["spikes"].values()) > 50
    assert {row["neuron"] for row in alone.table("states.csv")} == {"3", "10", "11"}
    for chip, timing in (
        ("seneca", "fast"),
        ("seneca", "cycle"),
        ("loihi", "fast"),
        ("loihi", "cycle"),
    ):
        run = program.run("balanced", chip=chip, timing=timing, steps=150, probes=probes)
        assert (run.digest, run.table("states.csv")) == (alone.digest, alone.table("states.csv"))
    sent = program.run("balanced", steps=150, output="excitatory")
    assert sum(sent.result["output_spikes"]) == alone.result["spikes"]["excitatory"]
    assert "host" in {link["to"] for link in sent.table("links.csv")}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("populations.1.model=izhikevitch", "Did you mean 'izhikevich'"),
        ("populations.1.parameters.e=1", "no parameter 'e'"),
        ("populations.1.parameters.a=[1, 2]", "2 values for 800 neurons"),
        ("populations.0.stimulus.rate=1 MHz", "at most once in a step"),
        ("dt=null", "length of a step"),
        ("projections.0.to=thalamus", "is a stimulus"),
        ("projections.2.delay=0", "cycle without delay"),
        (
            "projections.0={from: thalamus, to: inhibitory, kind: dense, weights: [[1, 2]]}",
            "span 1 x 2",
        ),
        ("probes=[{record: current}]", "no 'current' to record"),
        ("probes=[{neurons: 0-5}, {neurons: 5}]", "recorded twice"),
    ],
)
def test_mistakes_are_named(program, setting, message):
    assert message in program.error("balanced", "--set", "workload." + setting)
