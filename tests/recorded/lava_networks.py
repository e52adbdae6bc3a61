"""Writes small .net files with random weights, runs them in Lava, and keeps both in lava/.

`./dev record` runs it. tests/python/test_lava.py compares with what it keeps.
"""

import dataclasses
import functools
import gzip
import tempfile
from pathlib import Path
from unittest import mock

import h5py
import numpy as np

# Python 3.11 wants a data class's defaults to be hashable, and lava-nc 0.10 is older.
with mock.patch(
    "dataclasses.dataclass", functools.partial(dataclasses.dataclass, unsafe_hash=True)
):
    import lava.magma.compiler.var_model  # noqa: F401

from lava.lib.dl import netx
from lava.magma.core.run_conditions import RunSteps
from lava.magma.core.run_configs import Loihi2SimCfg
from lava.proc import io

FOLDER = Path(__file__).with_name("lava")
STEPS = 48
RANDOM = np.random.default_rng(1)


def weights(*shape, most=100):
    return 2 * RANDOM.integers(-most // 3, most // 2, shape)


def cuba(current_decay=1500, potential_decay=300, threshold=200):
    return {
        "type": "CUBA",
        "iDecay": current_decay,
        "vDecay": potential_decay,
        "vThMant": threshold,
    }


def sigma_delta(threshold=2):
    return {"type": "SDNN", "vThMant": threshold}


def dense(outputs, inputs, neuron, most=100, **more):
    weight = weights(outputs, inputs, most=most)
    return {"type": "dense", "shape": [outputs], "weight": weight, "neuron": neuron, **more}


def convolution(neuron, most=100):
    """From 4 x 7 x 6."""
    window = {"stride": [2, 1], "padding": [1, 0], "dilation": [1, 2], "groups": 2}
    return {
        "type": "conv",
        "shape": [6, 4, 4],
        "weight": weights(6, 2, 3, 2, most=most),
        "bias": RANDOM.integers(-9, 9, 6),
        "neuron": neuron,
        **window,
    }


def spikes(*shape):
    return (RANDOM.random((STEPS, *shape)) < 0.3).astype(int)


def slow_values(*shape):
    return RANDOM.integers(-2, 3, (STEPS, *shape)).cumsum(axis=0)


IMAGE = {"type": "input", "shape": [4, 7, 6]}
FLATTEN = {"type": "flatten"}

# For each name, the layers and the input, which is by step.
NETWORKS = {
    "dense": (
        [
            dense(12, 9, cuba(), bias=RANDOM.integers(-20, 20, 12)),
            dense(5, 12, cuba(4096, 900, 90)),
        ],
        spikes(9),
    ),
    "clipped": ([dense(8, 9, cuba(threshold=600), most=500)], spikes(9)),
    "wrapping": ([dense(8, 60, cuba(1, 4000, 100_000), most=250)], 20 * spikes(60)),
    "delays": (
        [
            dense(12, 9, cuba(), delay=RANDOM.integers(0, 6, 12)),
            dense(7, 12, cuba(), delay=RANDOM.integers(0, 6, 12)),
            dense(5, 7, cuba(), delay=RANDOM.integers(0, 6, (5, 7))),
        ],
        spikes(9),
    ),
    "recurrent": (
        [dense(8, 9, cuba(), type="dense_rec", weight_rec=weights(8, 8) - 20)],
        spikes(9),
    ),
    "convolution": (
        [IMAGE, convolution(cuba()), FLATTEN, dense(5, 96, cuba(threshold=1500))],
        spikes(4, 7, 6),
    ),
    "sigma-delta": (
        [
            IMAGE | {"neuron": sigma_delta()},
            convolution(sigma_delta(), most=30),
            FLATTEN,
            dense(5, 96, sigma_delta(), most=30, bias=RANDOM.integers(0, 9, 5)),
        ],
        slow_values(4, 7, 6),
    ),
}


def write_group(group, fields):
    for key, value in fields.items():
        if isinstance(value, dict):
            write_group(group.create_group(key), value)
        else:
            group[key] = value


def run_in_lava(path, inputs):
    """Lava's arrays have their axes in the reverse order."""
    network = netx.hdf5.Network(str(path), input_message_bits=16 if inputs.max() > 1 else 0)
    source = io.source.RingBuffer(data=inputs.T.astype(np.int32))
    sink = io.sink.RingBuffer(shape=network.out.shape, buffer=STEPS)
    is_encoded = network.in_layer.block == "Input"
    source.s_out.connect(network.in_layer.neuron.a_in if is_encoded else network.inp)
    network.out.connect(sink.a_in)
    network.run(RunSteps(STEPS), Loihi2SimCfg(select_tag="fixed_pt"))
    outputs = sink.data.get()
    network.stop()
    return outputs.T.astype(np.int32)


def main():
    FOLDER.mkdir(exist_ok=True)
    for name, (layers, inputs) in NETWORKS.items():
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch) / "network.net"
            with h5py.File(path, "w") as file:
                write_group(file, {"layer": {str(i): layer for i, layer in enumerate(layers)}})
            outputs = run_in_lava(path, inputs)
            (FOLDER / f"{name}.net.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
        np.savez_compressed(FOLDER / f"{name}.npz", inputs=inputs.astype(np.int8), outputs=outputs)
        print(f"{name}: {np.count_nonzero(outputs)} of {outputs.size} outputs are not 0")


if __name__ == "__main__":
    main()
