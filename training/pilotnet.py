"""Train the 5x5 PilotNet that the `pilotnet` workload ships with, on roads drawn by road.py.

Needs PyTorch and NumPy (Debian: python3-torch, python3-numpy):

    python3 training/pilotnet.py --out my-pilotnet.npz

Weights W (4 bits), biases b (8 bits) and steps are integers in 64ths. A neuron's output is a whole
number k of its layer's steps, and each change of k between frames is a spike. Training rounds as
the simulator does, with ties going to the even integer:

    k_0 = round(x / step_0)
    k_l = round(max(0, step_(l-1) * (W k_(l-1)) + 64 b) / (64 * step_l))
    z = (step_9 * (W k_9) + 64 b) / 4096
    steering = 2 * round(4096 * tanh(z)) / 4096

Road seeds below 100 are used neither to train nor to validate; they are left for test videos.
"""

import argparse
from pathlib import Path

import numpy as np
import numpy.typing as npt
import torch
from numpy.lib.stride_tricks import sliding_window_view
from torch import Tensor, nn
from torch.nn import functional

from road import Floats, Frames, draw_video

VALIDATION_SEEDS = range(100, 120)
VALIDATION_FRAMES = 25
TRAINING_SEEDS = range(1000, 13000)  # One frame of each: a drive's next frame teaches little.
BATCH = 32
LEARNING_RATE = 0.001
ACTIVITY_PENALTY = 0.002

ONE = 64
WEIGHT_LIMIT = 7
BIAS_LIMIT = 127
TANH_SCALE = 2.0
# A sigma-delta neuron lags by a whole threshold, so the steps would be too coarse for it.
SIGMA_DELTA_THRESHOLD = 2
INPUT_STEP = 10
STEPS = {
    "conv1": 10,
    "conv2": 10,
    "conv3": 9,
    "conv4": 8,
    "conv5": 8,
    "fc1": 5,
    "fc2": 5,
    "fc3": 7,
    "fc4": 13,
}
STRIDES = {"conv1": 2, "conv2": 2, "conv3": 2, "conv4": 1, "conv5": 1}
OUTPUT = "fc5"

Arrays = dict[str, npt.NDArray[np.generic]]
Integers = npt.NDArray[np.int64]


def make_layers() -> nn.ModuleDict:
    layers = {
        "conv1": nn.Conv2d(3, 24, 5),
        "conv2": nn.Conv2d(24, 36, 5),
        "conv3": nn.Conv2d(36, 48, 5),
        "conv4": nn.Conv2d(48, 64, 3),
        "conv5": nn.Conv2d(64, 64, 3),
        "fc1": nn.Linear(1152, 1164),
        "fc2": nn.Linear(1164, 100),
        "fc3": nn.Linear(100, 50),
        "fc4": nn.Linear(50, 10),
        "fc5": nn.Linear(10, 1),
    }
    for layer in layers.values():
        # The default weights are so small that the signal would round to nothing on its way.
        nn.init.kaiming_normal_(layer.weight)
        nn.init.zeros_(layer.bias)
    with torch.no_grad():
        layers["fc1"].weight /= 2  # Most of the file; smaller weights compress better.
        layers["fc4"].bias += 0.3  # With only ten neurons, none should start dead.
        layers[OUTPUT].weight[0] = torch.tensor([1, -1] * 5)  # Half pull each way.
    return nn.ModuleDict(layers)


@torch.no_grad()
def keep_in_range(layers: nn.ModuleDict) -> None:
    for layer in layers.values():
        layer.weight.clamp_(-WEIGHT_LIMIT / ONE, WEIGHT_LIMIT / ONE)
        layer.bias.clamp_(-BIAS_LIMIT / ONE, BIAS_LIMIT / ONE)


def quantise(values: Tensor, step: int = 1) -> Tensor:
    """Round to a multiple of step / 64, passing gradients as if nothing had happened."""
    with torch.no_grad():
        error = (values * ONE).div_(step).round_().mul_(step / ONE).sub_(values)
    return values + error


def apply_layer(layers: nn.ModuleDict, name: str, values: Tensor) -> Tensor:
    weights, biases = quantise(layers[name].weight), quantise(layers[name].bias)
    if name in STRIDES:
        return functional.conv2d(values, weights, biases, stride=STRIDES[name])
    # A dense layer as a 1x1 convolution, which is fast whichever BLAS is installed.
    pixel = values.reshape(len(values), -1, 1, 1)
    return functional.conv2d(pixel, weights[:, :, None, None], biases)


def forward(layers: nn.ModuleDict, frames: Tensor) -> tuple[Tensor, Tensor]:
    """Return the steering, and the mean level of the hidden neurons."""
    values = quantise(frames.float() / ONE, INPUT_STEP)
    levels, neurons = torch.zeros(()), 0
    for name, step in STEPS.items():
        values = quantise(apply_layer(layers, name, values).relu(), step)
        levels = levels + values.sum() * ONE / step
        neurons += values.numel()
    steering = TANH_SCALE * apply_layer(layers, OUTPUT, values).tanh()
    return steering.flatten(), levels / neurons


def train(layers: nn.ModuleDict, frames: Tensor, steering: Tensor, epochs: int) -> None:
    optimiser = torch.optim.Adam(layers.parameters())
    steps = epochs * (len(frames) // BATCH)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, LEARNING_RATE, total_steps=steps)
    keep_in_range(layers)
    for epoch in range(epochs):
        order = torch.randperm(len(frames))[: len(frames) // BATCH * BATCH]
        total = 0.0
        for batch in order.split(BATCH):
            predicted, activity = forward(layers, frames[batch])
            error = functional.mse_loss(predicted, steering[batch])
            optimiser.zero_grad()
            (error + ACTIVITY_PENALTY * activity).backward()  # A silent neuron sends no spikes.
            optimiser.step()
            schedule.step()
            keep_in_range(layers)
            total += error.item() * BATCH
        print(f"epoch {epoch + 1}: RMS error {(total / len(order)) ** 0.5:.4f} rad", flush=True)


@torch.no_grad()
def export(layers: nn.ModuleDict) -> Arrays:
    arrays: Arrays = {"input_step": np.array([INPUT_STEP]), "tanh_scale": np.array([TANH_SCALE])}
    arrays["sigma_delta_threshold"] = np.array([SIGMA_DELTA_THRESHOLD])
    for name, layer in layers.items():
        arrays[f"{name}_w"] = (layer.weight * ONE).round().numpy().astype(np.int8)
        arrays[f"{name}_b"] = (layer.bias * ONE).round().numpy().astype(np.int8)
    for name, stride in STRIDES.items():
        arrays[f"{name}_stride"] = np.array([stride, stride])
        arrays[f"{name}_padding"] = np.array([0, 0])
    for name, step in STEPS.items():
        arrays[f"{name}_step"] = np.array([step])
    return arrays


def exact_sums(arrays: Arrays, name: str, inputs: Integers) -> Integers:
    """A layer's sums in 4096ths, from inputs in 64ths."""
    weights = arrays[f"{name}_w"].astype(np.int64)
    biases = ONE * arrays[f"{name}_b"].astype(np.int64)
    if name not in STRIDES:
        return weights @ inputs.ravel() + biases
    stride = STRIDES[name]
    windows = sliding_window_view(inputs, weights.shape[1:])[0, ::stride, ::stride]
    sums: Integers = np.einsum("oirc,yxirc->oyx", weights, windows, optimize=True)
    return sums + biases[:, None, None]


def run_exactly(arrays: Arrays, frame: Frames) -> tuple[float, Integers]:
    """Return one frame's steering by the simulator's rule, and every level, the input's first."""
    previous_step = INPUT_STEP
    levels = [np.rint(frame.astype(np.float64) / INPUT_STEP).astype(np.int64)]
    for name, step in STEPS.items():
        sums = exact_sums(arrays, name, previous_step * levels[-1])
        levels.append(np.rint(np.maximum(sums, 0) / (ONE * step)).astype(np.int64))
        previous_step = step
    z = exact_sums(arrays, OUTPUT, previous_step * levels[-1]).item() / ONE**2
    steering = TANH_SCALE * np.rint(ONE**2 * np.tanh(z)) / ONE**2
    return float(steering), np.concatenate([layer.ravel() for layer in levels])


def evaluate(arrays: Arrays, frames: Frames, steering: Floats) -> None:
    predicted, levels = zip(*(run_exactly(arrays, frame) for frame in frames), strict=True)
    error = np.sqrt(np.mean((np.array(predicted) - steering) ** 2))
    changes = np.count_nonzero(np.diff(levels, axis=0), axis=1)
    print(f"held-out RMS error: {error:.4f} rad (best constant: {steering.std():.4f} rad)")
    print(f"level changes from one frame to the next, input included: {changes.mean():.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--out", type=Path, required=True, help="the .npz file to write")
    parser.add_argument("--epochs", type=int, default=4)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.epochs < 1:
        parser.error("--epochs must be at least 1")
    if options.out.suffix != ".npz":  # NumPy would add it, and could overwrite that file.
        parser.error("--out must end in .npz")
    if options.out.exists():
        parser.error(f"{options.out} exists; remove it or choose another name")
    if not options.out.parent.is_dir():  # Better found now than after training.
        parser.error(f"{options.out.parent} is not a folder")

    torch.manual_seed(options.seed)
    torch.set_num_threads(1)  # Several threads would sum in a varying order.
    frames, steering = draw_video(TRAINING_SEEDS, 1)
    layers = make_layers()
    train(layers, torch.from_numpy(frames), torch.from_numpy(steering).float(), options.epochs)
    arrays = export(layers)
    np.savez_compressed(options.out, **arrays)
    evaluate(arrays, *draw_video(VALIDATION_SEEDS, VALIDATION_FRAMES))


if __name__ == "__main__":
    main()
