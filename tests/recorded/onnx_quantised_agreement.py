"""Prints how far apart four evaluations of one 8-bit model are, for docs/onnx.md.

`./dev record onnx_quantised_agreement` runs it, after `./dev build`. It keeps nothing.
"""

import logging
import tempfile
from pathlib import Path

import numpy as np
import onnxruntime
import torch
from onnx.reference import ReferenceEvaluator
from onnx.reference.op_run import OpRun
from onnx_agreement import NETWORKS, difference, run_spikeloom, with_random_weights
from onnxruntime import quantization

LEVELS = onnxruntime.GraphOptimizationLevel


def along(constant, x, axis):
    constant = np.asarray(constant, np.float64)
    return constant.reshape(-1, *[1] * (x.ndim - axis - 1)) if constant.size > 1 else constant


# With these three in place of its own, ONNX's reference evaluator computes in float64.
class QuantizeLinear(OpRun):
    def _run(self, x, scale, zero, axis=1, **_):
        levels = np.rint(x / along(scale, x, axis)) + along(zero, x, axis)
        limits = np.iinfo(zero.dtype)
        return (levels.clip(limits.min, limits.max).astype(zero.dtype),)


class DequantizeLinear(OpRun):
    def _run(self, x, scale, zero=0, axis=1, **_):
        return ((x - along(zero, x, axis)) * along(scale, x, axis),)


class Conv(OpRun):
    def _run(self, *tensors, pads, strides, group, **_):
        tensors = map(torch.from_numpy, tensors)
        return (torch.conv2d(*tensors, strides, pads[:2], groups=int(group)).numpy(),)


class Samples(quantization.CalibrationDataReader):
    def __init__(self, images):
        self.feeds = ({"x": image[None]} for image in images)

    def get_next(self):
        return next(self.feeds, None)


def open_session(model, level):
    options = onnxruntime.SessionOptions()
    options.graph_optimization_level = level
    return onnxruntime.InferenceSession(model, options)


def compare(model, images):
    plain, optimised, precise = (
        np.array([runner.run(None, {"x": image[None]})[0].ravel() for image in images])
        for runner in (
            open_session(model, LEVELS.ORT_DISABLE_ALL),
            open_session(model, LEVELS.ORT_ENABLE_ALL),
            ReferenceEvaluator(str(model), new_ops=[QuantizeLinear, DequantizeLinear, Conv]),
        )
    )
    result = run_spikeloom(model, images)
    print(f"  onnxruntime from float64: {difference(plain, precise):.2%}")
    print(f"  onnxruntime optimised, from itself: {difference(optimised, plain):.2%}")
    print(f"  Spikeloom from onnxruntime: {difference(result['outputs'], plain):.2%}")
    print(f"  Spikeloom from float64: {difference(result['outputs'], precise):.2%}")
    print(f"  measured_error: {result['measured_error']:.2%}")


def main():
    logging.disable(logging.WARNING)
    onnxruntime.set_default_logger_severity(3)
    for name in ("MobileNetV2", "U-Net"):
        make, shape = NETWORKS[name]
        network, images = with_random_weights(make, shape), torch.randn(4, *shape)
        with tempfile.TemporaryDirectory() as folder:
            real, model = Path(folder) / "real.onnx", Path(folder) / "model.onnx"
            torch.onnx.export(network, (images[:1],), real, dynamo=False, input_names=["x"])
            quantization.quantize_static(real, model, Samples(images.numpy()))
            print(name)
            compare(model, images.numpy())


if __name__ == "__main__":
    main()
