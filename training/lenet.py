"""Train the binary-activation LeNet that the `lenet` workload ships with.

Needs PyTorch, NumPy and Fashion-MNIST (Debian: python3-torch, dataset-fashion-mnist):

    python3 training/lenet.py --out my-lenet.npz

Every activation is 0 or 1, so one pass is one wave of spikes. Batch normalisation is folded into a
threshold per channel and weights are rounded to 8 bits. The test images are used once, at the end.
"""

import argparse
import gzip
from pathlib import Path

import numpy as np
import numpy.typing as npt
import torch
from torch import Tensor, nn
from torch.nn import functional

PIXEL_THRESHOLD = 32
CLASSES = 10
VOTERS_PER_CLASS = 10
BATCH = 128
PADDING = {"conv1": 2, "conv2": 0}

Arrays = dict[str, npt.NDArray[np.generic]]


def load_split(folder: Path, split: str) -> tuple[Tensor, Tensor]:
    """Return a split's binarised images and its labels."""
    pixels = gzip.decompress((folder / f"{split}-images-idx3-ubyte.gz").read_bytes())
    labels = gzip.decompress((folder / f"{split}-labels-idx1-ubyte.gz").read_bytes())
    images = np.frombuffer(pixels, np.uint8, offset=16).reshape(-1, 1, 28, 28)
    classes = np.frombuffer(labels, np.uint8, offset=8).astype(np.int64)
    return torch.from_numpy(images >= PIXEL_THRESHOLD).float(), torch.from_numpy(classes)


def fire(potential: Tensor) -> Tensor:
    """A step function that passes gradients as if it were a ramp."""
    ramp = (0.5 + potential / 2).clamp(0, 1)
    return ramp + ((potential > 0).float() - ramp).detach()


def count_votes(spikes: Tensor) -> Tensor:
    return spikes.reshape(-1, CLASSES, VOTERS_PER_CLASS).sum(dim=2)


def make_layers() -> nn.ModuleDict:
    layers = {
        "conv1": (nn.Conv2d(1, 6, 5, padding=PADDING["conv1"], bias=False), nn.BatchNorm2d(6)),
        "conv2": (nn.Conv2d(6, 16, 5, bias=False), nn.BatchNorm2d(16)),
        "dense1": (nn.Linear(400, 120, bias=False), nn.BatchNorm1d(120)),
        "dense2": (nn.Linear(120, 84, bias=False), nn.BatchNorm1d(84)),
        "output": (nn.Linear(84, 100, bias=False), nn.BatchNorm1d(100)),
    }
    for _, norm in layers.values():
        nn.init.constant_(norm.bias, -0.5)  # Start sparse: spikes cost energy.
    return nn.ModuleDict({name: nn.Sequential(*parts) for name, parts in layers.items()})


def forward(layers: nn.ModuleDict, spikes: Tensor) -> Tensor:
    for name, layer in layers.items():
        if name in PADDING:
            spikes = fire(functional.max_pool2d(layer(spikes), 2))
        else:
            spikes = fire(layer(spikes.flatten(1)))
    return count_votes(spikes)


@torch.no_grad()
def keep_thresholds_positive(layers: nn.ModuleDict) -> None:
    """An event-driven neuron without input never runs, so it must not be meant to fire."""
    for _, norm in layers.values():
        norm.weight.clamp_(min=0.05)
        spread = (norm.running_var + norm.eps).sqrt()
        norm.bias.copy_(torch.minimum(norm.bias, norm.running_mean * norm.weight / spread))


def train(layers: nn.ModuleDict, images: Tensor, labels: Tensor, epochs: int) -> None:
    optimiser = torch.optim.Adam(layers.parameters())
    steps = epochs * (len(images) // BATCH)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 0.01, total_steps=steps)
    for epoch in range(epochs):
        order = torch.randperm(len(images))[: len(images) // BATCH * BATCH]
        total = 0.0
        for batch in order.split(BATCH):
            loss = functional.cross_entropy(0.6 * forward(layers, images[batch]), labels[batch])
            optimiser.zero_grad()
            loss.backward()
            optimiser.step()
            schedule.step()
            keep_thresholds_positive(layers)
            total += loss.item() * BATCH
        print(f"epoch {epoch + 1}: loss {total / len(order):.4f}", flush=True)


@torch.no_grad()
def export(layers: nn.ModuleDict) -> Arrays:
    """Integer weights, and thresholds halfway between the sums that they can make."""
    arrays: Arrays = {}
    for name, (linear, norm) in layers.items():
        spread = (norm.running_var + norm.eps).sqrt()
        threshold = norm.running_mean - norm.bias * spread / norm.weight
        scale = 127 / linear.weight.flatten(1).abs().amax(dim=1)
        weights = (linear.weight.transpose(0, -1) * scale).transpose(0, -1).round()
        arrays[f"{name}_weights"] = np.ascontiguousarray(weights.numpy(), dtype=np.int8)
        arrays[f"{name}_thresholds"] = ((threshold * scale).clamp(min=0).floor() + 0.5).numpy()
    return arrays


def accuracy(arrays: Arrays, spikes: Tensor, labels: Tensor) -> float:
    """Accuracy of the exported network; a tie goes to the lowest class."""
    for name in ("conv1", "conv2", "dense1", "dense2", "output"):
        weights = torch.from_numpy(arrays[f"{name}_weights"]).float()
        thresholds = torch.from_numpy(arrays[f"{name}_thresholds"])
        if name in PADDING:
            sums = functional.conv2d(spikes, weights, padding=PADDING[name])
            spikes = functional.max_pool2d((sums > thresholds[:, None, None]).float(), 2)
        else:
            spikes = (functional.linear(spikes.flatten(1), weights) > thresholds).float()
    return float((count_votes(spikes).numpy().argmax(axis=1) == labels.numpy()).mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--data", type=Path, default=Path("/usr/share/datasets/fashion-mnist"))
    parser.add_argument("--out", type=Path, required=True, help="the .npz file to write")
    parser.add_argument("--epochs", type=int, default=20)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.out.exists():
        parser.error(f"{options.out} exists; remove it or choose another name")

    torch.manual_seed(options.seed)
    torch.set_num_threads(1)  # Several threads would sum in a varying order.
    layers = make_layers()
    train(layers, *load_split(options.data, "train"), options.epochs)
    arrays = export(layers)
    np.savez_compressed(options.out, **arrays)
    print(f"test accuracy: {accuracy(arrays, *load_split(options.data, 't10k')):.4f}")


if __name__ == "__main__":
    main()
