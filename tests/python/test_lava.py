"""Lava's .net files, against what Lava itself computed."""

import h5py
import numpy as np
import pytest

from conftest import ROOT

RECORDED = ROOT / "tests/recorded/lava"


def write_net(program, *layers):
    with h5py.File(program.folder / "net.net", "w") as file:
        for index, layer in enumerate(layers):
            for key, value in layer.items():
                file[f"layer/{index}/{key}"] = value
    return program.folder / "net.net"


def cuba(threshold=64, current_decay=4096, potential_decay=0):
    fields = {
        "type": "CUBA",
        "vThMant": threshold,
        "iDecay": current_decay,
        "vDecay": potential_decay,
    }
    return {f"neuron/{key}": value for key, value in fields.items()}


def dense(weight, **more):
    return {"type": "dense", "shape": [len(weight)], "weight": weight, **more}


def sent(run, layer, steps, shape):
    """By step and Lava's axes, which are in the reverse order."""
    return run.raster(layer, steps, np.prod(shape)).reshape(steps, *shape).T


@pytest.mark.parametrize("name", sorted(path.stem for path in RECORDED.glob("*.npz")))
def test_spike_for_spike(program, name):
    stored = np.load(RECORDED / f"{name}.npz")
    settings = {"input": program.save("in.npy", stored["inputs"]), "delay": 1, "probes": [{}]}
    run = program.run(RECORDED / f"{name}.net.gz", **settings)
    outputs = stored["outputs"]
    assert outputs.std(axis=0).max() > 0
    assert np.array_equal(run.raster(run.table("layers.csv")[-1]["layer"], *outputs.shape), outputs)
    assert run.result["outputs"] == [outputs.sum(axis=0).tolist()]
    assert any("clipped" in warning for warning in run.summary["warnings"]) == (name == "clipped")
    assert program.run(RECORDED / f"{name}.net.gz", chip="loihi", **settings).digest == run.digest


@pytest.mark.parametrize("name", ["delays", "sigma-delta"])
def test_each_sample_starts_at_rest(program, name):
    inputs = np.load(RECORDED / f"{name}.npz")["inputs"]
    source = program.save("in.npy", [inputs, 0 * inputs, inputs])
    first, _, last = program.run(RECORDED / f"{name}.net.gz", input=source).result["outputs"]
    assert first == last
    assert any(first)


def test_layers_follow_each_other_within_a_step_unless_delayed(program):
    net = write_net(program, dense([[24.0], [40.0]], **cuba()))
    source = program.save("in.npy", np.ones((12, 1)))
    assert program.run(net, input=source).result["output_spikes"] == [4, 6]
    assert program.run(net, input=source, delay=1).result["output_spikes"] == [3, 5]


def test_input_is_graded_unless_it_is_made_binary(program):
    net = write_net(program, dense([[24]], **cuba()))
    source = program.save("in.npy", np.full((12, 1), 3))
    assert program.run(net, input=source).result["output_spikes"] == [12]
    assert program.run(net, input=source, binary_input=True).result["output_spikes"] == [4]
    assert "has fractions" in program.error(net, input=source, input_scale=0.5)
    warnings = program.run(net, input=source, spike_exp=2, transform_input=True).summary["warnings"]
    assert sum("workload.spike_exp" in w or "workload.transform_input" in w for w in warnings) == 2


def test_an_input_layer_takes_a_bias_or_transforms_its_input(program):
    net = write_net(
        program, {"type": "input", "shape": [2], "weight": 40, "bias": 2, **cuba(64, 100)}
    )
    run = program.run(net, input=program.save("in.npy", [22, 33]), hold=12)
    assert run.result["output_spikes"] == [4, 6]
    source = program.save("in.npy", [0.5, 0.79])
    assert "transform_input" in program.error(net, input=source, hold=12)
    assert program.run(net, input=source, hold=12, transform_input=True).digest == run.digest


@pytest.mark.parametrize("neuron", [{}, cuba(131071)])
def test_a_layer_that_cannot_fire_gives_its_potential(program, neuron):
    net = write_net(program, dense([[6, -10]], **neuron))
    run = program.run(net, input=program.save("in.npy", [[1, 0], [1, 1], [0, 1]]))
    assert run.result["outputs"] == [[64 * (12 - 20)]]


def test_spike_exp_scales_sigma_delta_spikes(program):
    net = write_net(
        program, {"type": "input", "shape": [1], "neuron/type": "SDNN", "neuron/vThMant": 2}
    )
    source = program.save("in.npy", [[5], [6], [3], [4]])
    assert program.run(net, input=source).result["outputs"] == [[3 * 64]]
    assert program.run(net, input=source, spike_exp=1).result["outputs"] == [[3 * 2]]


def test_a_convolutions_delays_are_by_channel(program):
    layer = {
        "type": "conv",
        "shape": [2, 1, 2],
        "weight": np.full((2, 1, 1, 1), 100),
        "delay": [0, 2],
    }
    net = write_net(program, {"type": "input", "shape": [1, 1, 2]}, layer | cuba())
    run = program.run(net, input=program.save("in.npy", np.eye(4, 2)), probes=[{}])
    assert np.array_equal(run.raster("conv1", 4, 4), np.eye(4))


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ([{"type": "pool", "shape": [1]}], "layer/0: a layer of type 'pool'"),
        ([dense([[2]], **cuba() | {"neuron/type": "RF_PHASE"})], "of type 'RF_PHASE'"),
        ([dense([[2]], **cuba(current_decay=5000))], "its iDecay is 5000"),
        ([dense([[2]], **cuba()), dense([[2, 2]], **cuba())], "node 'fc2': its 2 weights"),
        ([dense([[2]], bias=[1, 2], **cuba())], "its bias does not match"),
        ([dense([[2]], delay=[1, 2], **cuba())], "its delays match neither"),
        ([{"type": "conv", "shape": [1, 1, 1], "weight": [[[[2]]]]}], "convolution's input"),
    ],
)
def test_what_cannot_run_is_named(program, layers, message):
    assert message in program.error(write_net(program, *layers), steps=2)


def test_tinynet_gives_its_stored_spikes(program, reference):
    folder = reference / "imports/lava/tinynet"
    run = program.run(folder / "network.net", input=folder / "input_bias.npy", hold=15, probes=[{}])
    expected = np.load(folder / "output.npy")[0, :, 0, 0, 1:]  # Lava's own test skips step 0 too.
    assert expected.sum() > 0
    assert np.array_equal(sent(run, "conv2", 15, [36]), expected)


def test_the_lif_pilotnet_gives_its_stored_spikes(program, reference):
    """They were stored with Lava's delay, and each layer was reset when the image reached it."""
    folder = reference / "imports/lava/pilotnet-lif"
    probes = [{"layers": ["conv4", "conv5", "fc*"]}]
    settings = {"input": folder / "image.npy", "hold": 17, "probes": probes}
    on_its_way = program.run(folder / "network.net", delay=1, timing="none", **settings)
    arrived = program.run(folder / "network.net", **settings)
    names = {"conv4": "conv-3", "conv5": "conv-4", "fc1": "fc-0", "fc2": "fc-1", "fc3": "fc-2"}
    for depth, (layer, name) in enumerate(names.items(), start=4):
        expected = np.load(folder / f"{name}.npy")
        shape = expected.shape[-2::-1]
        sample = sent(arrived, layer, 17, shape)
        spikes = np.concat([sent(on_its_way, layer, 17, shape)[..., :depth], sample, sample], -1)
        assert np.array_equal(spikes[..., :24], expected), layer


def test_the_lif_pilotnet_gives_its_stored_potential(program, reference):
    """For this one, each layer was reset a step before the image reached it."""
    folder = reference / "imports/lava/pilotnet-lif"
    image = np.load(folder / "image.npy")
    source = program.save("in.npy", [0 * image] + 15 * [image])
    run = program.run(
        folder / "network.net", input=source, timing="none", probes=[{"layers": "fc4"}]
    )
    expected = np.load(folder / "fc-3-v.npy")[0, 8:24]
    assert np.array_equal(sent(run, "fc4", 16, [1]).cumsum(), expected)


def test_the_sigma_delta_pilotnet_gives_its_stored_outputs(program, reference):
    folder = reference / "seneca/pilotnet/lava_golden"
    workload = {
        "type": "lava",
        "file": str(folder / "network.net"),
        "input": str(folder / "input.npy"),
    }
    run = program.run(workload, hold=9, delay=1, probes=[{"layers": "fc4"}])
    assert np.array_equal(sent(run, "fc4", 9, [1]).cumsum(), np.load(folder / "output.npy")[0])


def test_an_array_that_fits_with_time_on_either_side_is_flagged(program):
    net = write_net(program, dense([[100, 0]], **cuba()))
    settings = {"input": program.save("in.npy", [[1, 1], [0, 0]]), "timing": "none"}
    assert "steps-last" in program.run(net, **settings).summary["warnings"][0]
    for order, spikes in (("samples-first", 1), ("steps-last", 2)):
        run = program.call(
            "run",
            "seneca",
            net,
            "--set",
            "workload.input=in.npy",
            "--set",
            f"workload.input_order={order}",
        )
        assert f"{spikes} output spikes, with 2 steps in a sample" in run.stdout
        assert run.stderr == ""
