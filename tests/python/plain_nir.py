"""NIR's nodes, evaluated directly with NumPy and SciPy."""

import nir
import numpy as np
from scipy.signal import correlate


def convolve(x, weight, stride, padding, dilation, groups):
    axes = x.ndim - 1
    stride, dilation = (np.broadcast_to(value, axes) for value in (stride, dilation))
    spans = (np.array(weight.shape[2:]) - 1) * dilation + 1
    if isinstance(padding, str):
        total = spans - 1 if padding == "same" else 0 * spans
        pads = list(zip(total // 2, total - total // 2, strict=True))
    else:
        pads = [(pad, pad) for pad in np.broadcast_to(padding, axes)]
    kernels = np.zeros((*weight.shape[:2], *spans))
    kernels[(..., *(slice(None, None, step) for step in dilation))] = weight
    parts = np.split(np.pad(x, [(0, 0), *pads]), groups)
    each = len(weight) // groups
    maps = [
        correlate(parts[i // each], kernel, "valid", "direct")[0]
        for i, kernel in enumerate(kernels)
    ]
    return np.array(maps)[(..., *(slice(None, None, step) for step in stride))]


def apply_stateless(node, x):
    if isinstance(node, nir.Linear | nir.Affine):
        return node.weight @ x + getattr(node, "bias", 0)
    if isinstance(node, nir.Conv1d | nir.Conv2d):
        y = convolve(x, node.weight, node.stride, node.padding, node.dilation, node.groups)
        return (y.T + node.bias).T
    if isinstance(node, nir.SumPool2d | nir.AvgPool2d):
        window = np.ones((len(x), 1, *node.kernel_size))
        window /= window[0].size if isinstance(node, nir.AvgPool2d) else 1
        return convolve(x, window, node.stride, node.padding, 1, len(x))
    if isinstance(node, nir.Flatten):
        return x.reshape(node.output_type["output"])
    if isinstance(node, nir.Scale):
        return node.scale * x
    return 1.0 * (x > node.threshold) if isinstance(node, nir.Threshold) else x


class Block:
    """One node and its state."""

    def __init__(self, node, dt, reset):
        self.node, self.dt, self.reset = node, dt, reset
        self.v = self.i = 0
        self.history = []

    def __call__(self, x):
        node = self.node
        if isinstance(node, nir.Delay):
            return self.delay(x)
        if not hasattr(node, "r"):
            return apply_stateless(node, x)
        if hasattr(node, "tau_syn"):
            x = self.i = self.i + self.dt / node.tau_syn * (node.w_in * x - self.i)
        if hasattr(node, "v_leak"):
            tau = node.tau_mem if hasattr(node, "tau_mem") else node.tau
            self.v = self.v + self.dt / tau * (node.v_leak - self.v + node.r * x)
        else:
            self.v = self.v + self.dt * node.r * x
        if not hasattr(node, "v_threshold"):
            return self.v
        spikes = self.v > node.v_threshold
        after = node.v_reset if self.reset == "value" else self.v - node.v_threshold
        self.v = np.where(spikes, after, self.v)
        return 1.0 * spikes

    def delay(self, x):
        self.history.insert(0, x)
        steps = np.rint(self.node.delay / self.dt).astype(int)
        return np.array(
            [
                self.history[step][i] if step < len(self.history) else 0
                for i, step in enumerate(steps)
            ]
        )


def run_chain(nodes, inputs, dt, reset):
    blocks = [Block(node, dt, reset) for node in nodes]
    outputs = []
    for x in inputs:
        for block in blocks:
            x = block(x)
        outputs.append(np.ravel(x))
    return np.array(outputs)
