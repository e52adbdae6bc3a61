"""Networks that other frameworks exported, against what those frameworks computed."""

import csv

import numpy as np
import pytest


def test_the_lif_neuron_follows_norse(program, reference):
    norse = np.loadtxt(reference / "nir/lif/lif_norse.csv", delimiter=",")
    run = program.run(
        reference / "nir/lif/lif_norse.nir",
        input=program.save("in.npy", norse[:, 0]),
        dt="0.1 ms",
        reset="value",
        probes=[{"layers": "1", "record": ["spikes", "voltage"]}],
    )
    assert list(np.flatnonzero(run.raster("1", 1000, 1))) == [460, 510, 710, 760]
    assert run.raster("1", 1000, 1, "potential")[:, 0] == pytest.approx(norse[:, 1], abs=1e-7)


def test_a_graph_without_input_and_one_with_a_loose_output_shape(program, reference):
    settings = {"dt": 1e-4, "reset": "value", "probes": [{"record": "spikes"}]}
    run = program.run(reference / "nir/lif/two_lif_neurons.nir", steps=1000, **settings)
    assert list(np.flatnonzero(run.raster("lif1", 1000, 1))) == [178, 357, 536, 715, 894]
    spikes = np.loadtxt(reference / "nir/lif/lif_norse.csv", delimiter=",")[:, 0]
    run = program.run(
        reference / "nir/lif/lif_rockpool.nir", input=program.save("in.npy", spikes), **settings
    )
    assert [int(row["step"]) for row in run.table("spikes.csv")] == [460, 520, 720, 780]


@pytest.mark.parametrize(
    ("name", "reset", "peer", "lag"),
    [("bias_zero", "value", "norse", 0), ("noBias_subtract", "subtract", "spyx", 1)],
)
def test_the_braille_rasters_match_cell_for_cell(program, reference, name, reset, peer, lag):
    folder = reference / "nir/braille"
    run = program.run(
        folder / f"braille_noDelay_{name}.nir",
        input=folder / "input_sample0.csv",
        dt=1e-4,
        reset=reset,
        probes=[{"record": "spikes"}],
    )
    hidden = np.load(folder / f"{peer}_activity_noDelay_{name}.npy")
    output = np.loadtxt(folder / f"expected_output_{name}.csv", delimiter=",")
    assert np.array_equal(run.raster("lif1.lif", *hidden.shape)[: 256 - lag], hidden[lag:])
    assert np.array_equal(run.raster("lif2", *output.shape), output)
    assert run.result["output_spikes"] == list(output.sum(axis=0))


def test_an_exporters_wrong_edge_is_named(program, reference):
    graph = reference / "nir/braille/braille_noDelay_bias_zero_subgraph.nir"
    assert "'lif1.lif', which does not exist" in program.error(graph, steps=1)


def test_the_cnn_gives_the_counts_of_all_100_recordings(program, reference):
    folder = reference / "nir/cnn"
    with (folder / "expected_counts.csv").open() as file:
        expected = list(csv.DictReader(file))
    settings = {"dt": 1, "reset": "value", "labels": folder / "labels.csv"}
    for row in expected:
        run = program.run(
            folder / "cnn_sinabs.nir",
            timing="none",
            input=folder / "nmnist" / row["file"],
            **settings,
        )
        spikes = {layer["layer"]: layer["spikes"] for layer in run.table("layers.csv")}
        assert [spikes[node] for node in ("1", "3", "6", "10")] == [
            row[f"node{node}"] for node in (1, 3, 6, 10)
        ]
        assert run.result["output_spikes"] == [int(row[f"out{i}"]) for i in range(10)]

    run = program.run(folder / "cnn_sinabs.nir", input=folder / "nmnist", **settings)
    assert run.result["accuracy"] == 1
    assert run.result["output_spikes"] == [
        sum(int(row[f"out{i}"]) for row in expected) for i in range(10)
    ]


@pytest.mark.parametrize(
    ("name", "reset"), [("bias_zero", "value"), ("noBias_subtract", "subtract")]
)
def test_snntorchs_rules_give_its_own_braille_rasters(program, reference, name, reset):
    folder = reference / "nir/braille"
    run = program.run(
        folder / f"braille_noDelay_{name}.nir",
        input=folder / "input_sample0.csv",
        probes=[{}],
        framework="snntorch",
        reset=reset,
        reset_acts="both",
    )
    hidden = np.load(folder / f"snntorch_activity_noDelay_{name}.npy")
    assert np.array_equal(run.raster("lif1.lif", *hidden.shape), hidden)


def test_rockpools_rules_give_its_own_spikes(program, reference):
    rockpool = np.loadtxt(reference / "nir/lif/lif_rockpool.csv", delimiter=",")
    settings = {"framework": "rockpool", "dt": 1e-4, "probes": [{}]}
    source = program.save("in.npy", rockpool[:, 0])
    run = program.run(reference / "nir/lif/lif_rockpool.nir", input=source, **settings)
    steps = [int(row["step"]) for row in run.table("spikes.csv")]
    assert steps == np.flatnonzero(rockpool[:, 2]).tolist()


def test_sinabss_rules_come_close_to_the_speck_chip(program, reference):
    folder = reference / "nir/cnn"
    files = sorted((folder / "nmnist").iterdir())
    settings = {"framework": "sinabs", "floor": -1, "output": "1", "timing": "none"}
    runs = (
        program.run(folder / "cnn_sinabs.nir", input=files[number - 1], **settings)
        for number in (4, 3, 2, 19, 5, 9, 12, 1, 62, 8)
    )
    ours = np.ravel([run.result["output_spikes"] for run in runs])
    speck = np.load(folder / "speck_activity.npy").ravel().astype(float)
    assert ours.sum() == 102_543  # As a direct evaluation of these rules gives it.
    assert ours @ speck / np.linalg.norm(ours) / np.linalg.norm(speck) > 0.998
