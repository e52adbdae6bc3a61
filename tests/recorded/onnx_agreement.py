"""Prints how far full-size networks are from onnxruntime, for docs/onnx.md.

`./dev record onnx_agreement` runs it, after `./dev build`. It keeps nothing.
"""

import json
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import onnxruntime
import torch
from onnx_exports import UNet, with_statistics
from torchvision import models

PROGRAM = Path(__file__).resolve().parents[2] / "build/release/bin/spikeloom"
NETWORKS = {
    "ResNet-18": (models.resnet18, (3, 224, 224)),
    "MobileNetV2": (models.mobilenet_v2, (3, 224, 224)),
    "U-Net": (UNet, (1, 64, 64)),
}


def run_spikeloom(model, images):
    source = model.with_name("images.npy")
    np.save(source, images)
    command = [
        "run",
        "seneca",
        model,
        "--timing=none",
        "--json",
        "--set",
        f"workload.input={source}",
    ]
    return json.loads(subprocess.check_output([PROGRAM, *command]))["result"]


def difference(outputs, exact):
    return np.abs(outputs - exact).max() / np.abs(exact).max()


def compare(model, images):
    result = run_spikeloom(model, images)
    session = onnxruntime.InferenceSession(model)
    name = session.get_inputs()[0].name
    exact = np.array([session.run(None, {name: image[None]})[0].ravel() for image in images])
    off, reported = difference(result["outputs"], exact), result["measured_error"]
    return f"{result['bits']} bits, {off:.2%} off, measured_error {reported:.2%}"


def with_random_weights(make, shape):
    torch.manual_seed(1)
    network = make()
    for layer in network.modules():
        # With a plain mean, no trace of the first statistics damps the signal.
        layer.momentum = None
    return with_statistics(network, shape)


def main():
    for name, (make, shape) in NETWORKS.items():
        network = with_random_weights(make, shape)
        images = torch.randn(2, *shape)
        for dynamo in (False, True):
            with tempfile.TemporaryDirectory() as folder:
                model = Path(folder) / "model.onnx"
                torch.onnx.export(network, (images[:1],), model, dynamo=dynamo, verbose=False)
                exporter = "dynamo" if dynamo else "TorchScript"
                print(f"{name}, from {exporter}: {compare(model, images.numpy())}")


if __name__ == "__main__":
    main()
