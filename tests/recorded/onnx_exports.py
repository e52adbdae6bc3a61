"""Writes small networks with random weights, as each of PyTorch's two exporters saves them.

`./dev record` runs it. The files go into onnx/, and
tests/python/test_onnx_exports.py runs them.
"""

from pathlib import Path

import onnx
import torch
from torch import nn
from torch.nn import functional
from torchvision import models

FOLDER = Path(__file__).with_name("onnx")


def residual_network():
    block = models.resnet.BasicBlock
    shortcut = nn.Sequential(nn.Conv2d(4, 8, 1, 2, bias=False), nn.BatchNorm2d(8))
    stem = [nn.Conv2d(3, 4, 7, 2, 3), nn.BatchNorm2d(4), nn.ReLU(), nn.MaxPool2d(3, 2, 1)]
    head = [nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(8, 5)]
    return nn.Sequential(*stem, block(4, 4), block(4, 8, 2, shortcut), *head)


def mobile_network():
    blocks = [[1, 8, 1, 1], [2, 8, 2, 2]]
    network = models.MobileNetV2(5, 0.25, blocks)
    gate = models.mobilenetv3.SElayer(8, 2, scale_activation=nn.Hardsigmoid)
    head = [nn.Hardswish(), nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Dropout(), nn.Linear(8, 5)]
    return nn.Sequential(*network.features[:-1], gate, *head)


class UNet(nn.Module):
    def __init__(self):
        super().__init__()
        self.top = nn.Sequential(nn.Conv2d(1, 4, 3, padding=1), nn.ReLU())
        self.middle = nn.Sequential(nn.MaxPool2d(2), nn.Conv2d(4, 6, 3, padding=1), nn.LeakyReLU())
        self.bottom = nn.Sequential(nn.AvgPool2d(2), nn.ConvTranspose2d(6, 4, 2, 2), nn.SiLU())
        self.join = nn.Conv2d(10, 4, 3, padding=1, padding_mode="reflect")
        self.last = nn.Conv2d(8, 2, 1)

    def forward(self, image):
        top = self.top(image)
        middle = self.middle(top)
        joined = self.join(torch.cat([middle, self.bottom(middle)], 1))
        wide = functional.interpolate(joined, size=top.shape[2:], mode="bilinear")
        return self.last(torch.cat([top, wide], 1)).softmax(1)


class Recurrent(nn.Module):
    def __init__(self):
        super().__init__()
        self.embed = nn.Sequential(nn.Linear(3, 4), nn.GELU(), nn.LayerNorm(4))
        self.lstm = nn.LSTM(4, 3, batch_first=True, bidirectional=True)
        self.gru = nn.GRU(6, 5, num_layers=2, batch_first=True)
        self.last = nn.Linear(5, 3)

    def forward(self, sequence):
        _, hidden = self.gru(self.lstm(self.embed(sequence))[0])
        return self.last(hidden[-1].view(sequence.size(0), -1))


NETWORKS = {
    "residual": (residual_network, (3, 32, 32)),
    "mobile": (mobile_network, (3, 16, 16)),
    "unet": (UNet, (1, 8, 8)),
    "recurrent": (Recurrent, (4, 3)),
}


def strip_notes(path):
    """The exporters note each node's place in the source files."""
    model = onnx.load(path)
    graph = model.graph
    del graph.value_info[:]
    for part in (model, graph, *graph.node, *graph.input, *graph.output, *graph.initializer):
        part.ClearField("doc_string")
        part.ClearField("metadata_props")
    onnx.save(model, path)


def with_statistics(network, shape):
    """Batch normalisation learns them from random samples."""
    with torch.no_grad():
        for _ in range(30):
            network(torch.randn(8, *shape))
    return network.eval()


def main():
    torch.manual_seed(1)
    for name, (make, shape) in NETWORKS.items():
        network = with_statistics(make(), shape)
        old, new = FOLDER / f"{name}-torchscript.onnx", FOLDER / f"{name}-dynamo.onnx"
        open_batch = {"input_names": ["x"], "dynamic_axes": {"x": {0: "batch"}}}
        torch.onnx.export(network, (torch.randn(1, *shape),), old, dynamo=False, **open_batch)
        torch.onnx.export(network, (torch.randn(2, *shape),), new, external_data=False)
        strip_notes(old)
        strip_notes(new)


if __name__ == "__main__":
    main()
