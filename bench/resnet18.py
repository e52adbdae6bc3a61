"""Writes ResNet-18 (He et al. 2016) with random weights as ONNX, and one image of 224 x 224.

Usage: python resnet18.py OUTPUT_FOLDER
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import yaml
from onnx import helper, numpy_helper

IMAGE = [1, 3, 224, 224]
CLASSES = 1000


class Graph:
    def __init__(self) -> None:
        self.nodes: list[onnx.NodeProto] = []
        self.weights: list[onnx.TensorProto] = []
        self.random = np.random.default_rng(1)

    def add(self, operator: str, inputs: list[str], **attributes: Any) -> str:
        name = f"{operator.lower()}{len(self.nodes)}"
        self.nodes.append(helper.make_node(operator, inputs, [name], name, **attributes))
        return name

    def draw(self, *shape: int) -> str:
        """Each filter has a mean of 0, so that about half of all activations are zero."""
        values = self.random.normal(0, np.sqrt(2 / np.prod(shape[1:])), shape)
        values -= values.mean(axis=tuple(range(1, len(shape))), keepdims=True)
        name = f"weights{len(self.weights)}"
        self.weights.append(numpy_helper.from_array(values.astype(np.float32), name))
        return name

    def convolve(self, source: str, channels: tuple[int, int], size: int, stride: int) -> str:
        weights = self.draw(channels[1], channels[0], size, size)
        return self.add("Conv", [source, weights], strides=2 * [stride], pads=4 * [size // 2])

    def block(self, source: str, before: int, after: int) -> str:
        stride = after // before
        path = self.add("Relu", [self.convolve(source, (before, after), 3, stride)])
        path = self.convolve(path, (after, after), 3, 1)
        shortcut = source if stride == 1 else self.convolve(source, (before, after), 1, stride)
        return self.add("Relu", [self.add("Add", [path, shortcut])])


def make_model() -> onnx.ModelProto:
    graph = Graph()
    last = graph.add("Relu", [graph.convolve("image", (3, 64), 7, 2)])
    last = graph.add("MaxPool", [last], kernel_shape=[3, 3], strides=[2, 2], pads=[1, 1, 1, 1])
    channels = 64
    for wider in (64, 64, 128, 128, 256, 256, 512, 512):
        last = graph.block(last, channels, wider)
        channels = wider
    last = graph.add("Flatten", [graph.add("GlobalAveragePool", [last])])
    last = graph.add("Gemm", [last, graph.draw(CLASSES, channels)], transB=1)
    image = helper.make_tensor_value_info("image", onnx.TensorProto.FLOAT, IMAGE)
    scores = helper.make_tensor_value_info(last, onnx.TensorProto.FLOAT, [1, CLASSES])
    whole = helper.make_graph(graph.nodes, "resnet18", [image], [scores], graph.weights)
    return helper.make_model(whole, opset_imports=[helper.make_opsetid("", 13)])


def main(out: Path) -> None:
    out.mkdir(parents=True, exist_ok=True)
    onnx.save(make_model(), out / "resnet18.onnx")
    np.save(out / "image.npy", np.random.default_rng(2).normal(size=IMAGE).astype(np.float32))
    workload = {"type": "model", "file": "resnet18.onnx", "input": "image.npy"}
    (out / "resnet18.yaml").write_text(yaml.safe_dump(workload))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
