"""Train the network of examples/outside/aer, and say what its Verilog core has to compute.

Needs NumPy, nir and Fashion-MNIST (Debian: dataset-fashion-mnist):

    python3 training/lif256.py --out clothes.nir

Spike counts stand in for the spikes, and gradients pass straight through the rounding to 4 bits.
The test images are used once, at the end, in an event-by-event model of lif256.v.
"""

import argparse
import gzip
from itertools import pairwise
from pathlib import Path

import nir
import numpy as np
import numpy.typing as npt

# These four are in clothes.yaml or clothes.nir too.
STEPS = 8
PIXEL_THRESHOLD = 4 * 255
THRESHOLD = 48
LEAK = 1

PIXELS = 196
HIDDEN = 256
CLASSES = 10
EPOCHS = 12
BATCH = 200
READOUT_STEP = 2.0**-9

Reals = npt.NDArray[np.float32]
Integers = npt.NDArray[np.int32]


def load_split(folder: Path, split: str) -> tuple[Integers, Integers]:
    """Return the sums of each 2 x 2 pixels, and the labels."""
    pixels = gzip.decompress((folder / f"{split}-images-idx3-ubyte.gz").read_bytes())
    labels = gzip.decompress((folder / f"{split}-labels-idx1-ubyte.gz").read_bytes())
    blocks = np.frombuffer(pixels, np.uint8, offset=16).reshape(-1, 14, 2, 14, 2)
    sums = blocks.sum(axis=(2, 4), dtype=np.int32).reshape(-1, PIXELS)
    return sums, np.frombuffer(labels, np.uint8, offset=8).astype(np.int32)


def spikes_within(sums: Integers, steps: int) -> Integers:
    return (sums * steps // PIXEL_THRESHOLD).astype(np.int32)


class Adam:
    def __init__(self, values: Reals, rate: float) -> None:
        self.values = values
        self.rate = rate
        self.mean = np.zeros_like(values)
        self.square = np.zeros_like(values)

    def descend(self, gradient: Reals, share: float) -> None:
        self.mean += 0.1 * (gradient - self.mean)
        self.square += 0.01 * (gradient**2 - self.square)
        self.values -= share * self.rate * self.mean / (np.sqrt(self.square) + 1e-8)


def train(sums: Integers, labels: Integers) -> tuple[Integers, Integers]:
    """Return the hidden weights, and those of the read-out in units of READOUT_STEP."""
    random = np.random.default_rng(1)
    counts = spikes_within(sums, STEPS).astype(np.float32)
    hidden = Adam(random.normal(0, 1.5, (PIXELS, HIDDEN)).astype(np.float32), 0.06)
    readout = Adam(random.normal(0, 0.02, (HIDDEN, CLASSES)).astype(np.float32), 0.002)
    for epoch in range(EPOCHS):
        for batch in random.permutation(len(labels)).reshape(-1, BATCH):
            potential = counts[batch] @ np.round(hidden.values) - STEPS * LEAK
            # The noise stands for the order of the events, which moves a spike now and then.
            noise = random.random(potential.shape, np.float32)
            fired = np.maximum(np.floor(potential / THRESHOLD + noise), 0)
            scores = fired @ readout.values
            error = np.exp(scores - scores.max(axis=1, keepdims=True))
            error /= error.sum(axis=1, keepdims=True)
            error[np.arange(BATCH), labels[batch]] -= 1
            share = 1 - epoch / EPOCHS
            hidden.descend(counts[batch].T @ (error @ readout.values.T * (potential > 0)), share)
            readout.descend(fired.T @ error, share)
            np.clip(hidden.values, -8, 7, out=hidden.values)
            np.clip(readout.values, -128 * READOUT_STEP, 127 * READOUT_STEP, out=readout.values)
    whole_readout = np.round(readout.values / READOUT_STEP)
    return np.round(hidden.values).astype(np.int32), whole_readout.astype(np.int32)


def run_core(sums: Integers, weights: Integers) -> Integers:
    """Return how often each neuron of lif256.v fires for each image."""
    potential = np.zeros((len(sums), HIDDEN), np.int32)
    fired = np.zeros_like(potential)
    for step in range(STEPS):
        spikes = spikes_within(sums, step + 1) > spikes_within(sums, step)
        for axon in range(PIXELS):
            images = np.flatnonzero(spikes[:, axon])
            reached = np.maximum(potential[images] + weights[axon], -2048)
            fires = reached >= THRESHOLD
            potential[images] = np.where(fires, reached - THRESHOLD, reached)
            fired[images] += fires
        potential -= np.clip(potential, -LEAK, LEAK)
    return fired


def integrate_and_fire(shape: tuple[int, ...], threshold: int) -> nir.IF:
    return nir.IF(r=np.ones(shape), v_threshold=np.full(shape, float(threshold)))


def save(path: Path, hidden: Integers, readout: Integers) -> None:
    two = np.array([2, 2])
    nodes = {
        "input": nir.Input(np.array([1, 28, 28])),
        "pool": nir.SumPool2d(kernel_size=two, stride=two, padding=np.array([0, 0])),
        "pixels": integrate_and_fire((1, 14, 14), PIXEL_THRESHOLD),
        "flat": nir.Flatten({"input": np.array([1, 14, 14])}, start_dim=0),
        "synapses": nir.Linear(hidden.T.astype(np.float32)),
        "hidden": integrate_and_fire((HIDDEN,), THRESHOLD),
        "readout": nir.Linear((readout.T * READOUT_STEP).astype(np.float32)),
        "output": nir.Output(np.array([CLASSES])),
    }
    names = list(nodes)
    nir.write(path, nir.NIRGraph(nodes, list(pairwise(names))))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--data", type=Path, default="/usr/share/datasets/fashion-mnist")
    parser.add_argument("--out", type=Path, required=True)
    arguments = parser.parse_args()
    hidden, readout = train(*load_split(arguments.data, "train"))
    save(arguments.out, hidden, readout)
    sums, labels = load_split(arguments.data, "t10k")
    fired = run_core(sums, hidden)
    is_right = (fired @ readout).argmax(axis=1) == labels
    for count in (20, 1000, len(labels)):
        print(f"{count} images: {is_right[:count].sum()} right, {fired[:count].sum()} spikes")


if __name__ == "__main__":
    main()
