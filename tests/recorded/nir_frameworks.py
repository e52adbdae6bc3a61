"""Runs small networks in five frameworks, and keeps each one's NIR export and spikes in nir/.

`./dev record` runs it. tests/python/test_frameworks.py compares with what it keeps.
"""

import gzip
import io
import json
from pathlib import Path

import nir
import numpy as np
import torch
from torch import nn

# Norse 1.1 marks functions for a compiler that PyTorch has dropped. They run as well without it.
if not hasattr(torch.jit, "script"):
    torch.jit.script = lambda function: function

import norse.torch as norse
import rockpool.nn.modules as rockpool
import sinabs.activation
import sinabs.layers
import sinabs.nir
import snntorch
import snntorch.utils
from rockpool.nn.combinators import Sequential
from rockpool.nn.modules.torch.nir import to_nir as rockpool_to_nir
from snntorch.export_nir import export_to_nir as snntorch_to_nir
from spikingjelly.activation_based import functional, neuron, nir_exchange

FOLDER = Path(__file__).with_name("nir")
SAMPLES, STEPS, INPUTS, HIDDEN, OUTPUTS = 3, 40, 8, 10, 4


def layers(make_neuron, gain=4.0, bias=True):
    """Two linear layers, each before neurons of the size that is passed."""
    made = []
    for inputs, outputs in ((INPUTS, HIDDEN), (HIDDEN, OUTPUTS)):
        linear = nn.Linear(inputs, outputs, bias=bias)
        linear.weight.data = gain * (linear.weight.data + 0.01)
        made += [linear, make_neuron(outputs)]
    return made


def in_quarters(made):
    """With such weights, potentials land exactly on the threshold."""
    for layer in made:
        if isinstance(layer, nn.Linear):
            layer.weight.data = (4 * layer.weight.data).round() / 4
    return made


def between(low, high, size):
    return low + (high - low) * torch.rand(size)


def spikes(*shape):
    return (torch.rand(shape) < 0.35).float()


def run_snntorch(made, shape=(INPUTS,)):
    network = nn.Sequential(*made)
    inputs = spikes(STEPS, SAMPLES, *shape)
    snntorch.utils.reset(network)
    outputs = torch.stack([network(step) for step in inputs])
    snntorch.utils.reset(network)
    return snntorch_to_nir(network, inputs[0, :1], ignore_dims=[0]), inputs, outputs.swapaxes(0, 1)


def run_norse(made):
    network = norse.SequentialState(*made)
    inputs = spikes(STEPS, SAMPLES, INPUTS)
    state, outputs = None, []
    for step in inputs:
        output, state = network(step, state)
        outputs.append(output)
    return norse.to_nir(network, inputs[0, :1]), inputs, torch.stack(outputs, dim=1)


def run_sinabs(made):
    network = nn.Sequential(*made)
    inputs = spikes(SAMPLES, STEPS, INPUTS)
    outputs = network(inputs)
    return sinabs.nir.to_nir(network, inputs[:1]), inputs, outputs


def run_spikingjelly(made):
    network = nn.Sequential(*made)
    inputs = spikes(STEPS, SAMPLES, INPUTS)
    outputs = torch.stack([network(step) for step in inputs], dim=1)
    functional.reset_net(network)
    return nir_exchange.export_to_nir(network, inputs[0, :1]), inputs, outputs


def run_rockpool(make_hidden, make_output):
    network = Sequential(
        rockpool.LinearTorch((INPUTS, HIDDEN)),
        make_hidden(HIDDEN),
        rockpool.LinearTorch((HIDDEN, OUTPUTS)),
        make_output(OUTPUTS),
    )
    inputs = spikes(SAMPLES, STEPS, INPUTS)
    for parameter in nn.Module.parameters(network):
        parameter.requires_grad_(False)  # Or the export of a synapse fails.
    outputs = network(inputs)[0]
    return rockpool_to_nir(network, inputs[:1]), inputs, outputs


def leaky(low=0.7, high=0.95, **options):
    return lambda size: snntorch.Leaky(
        between(low, high, size), torch.ones(size), init_hidden=True, **options
    )


def synaptic(**options):
    return lambda size: snntorch.Synaptic(
        between(0.3, 0.6, size),
        between(0.7, 0.95, size),
        torch.ones(size),
        init_hidden=True,
        **options,
    )


def recurrent(**options):
    return lambda size: snntorch.RLeaky(0.8, linear_features=size, init_hidden=True, **options)


def snntorch_convolution():
    convolution = nn.Conv2d(2, 3, 3)
    convolution.weight.data *= 4
    made = [convolution, leaky()((3, 4, 4)), nn.Flatten(), nn.Linear(48, OUTPUTS), leaky()(OUTPUTS)]
    made[3].weight.data = 3 * (made[3].weight.data + 0.02)
    return run_snntorch(made, (2, 6, 6))


def norse_box(size):
    parameters = norse.LIFBoxParameters(
        tau_mem_inv=between(200, 600, size),
        v_leak=between(0.2, 0.6, size),
        v_th=torch.ones(size),
    )
    return norse.LIFBoxCell(parameters)


def sinabs_iaf(**options):
    return lambda _: sinabs.layers.IAF(**options)


def sinabs_lif(size):
    return sinabs.layers.LIF(between(2, 6, size), spike_threshold=torch.ones(size))


ZERO = {"reset_mechanism": "zero"}
SINGLE = {"spike_fn": sinabs.activation.SingleSpike, "reset_fn": sinabs.activation.MembraneReset()}

# For each name, which starts with the framework's: how to run it, and the keys that it needs.
NETWORKS = {
    "snntorch-leaky": (lambda: run_snntorch(layers(leaky())), {}),
    "snntorch-beta-around-one": (lambda: run_snntorch(layers(leaky(0.9, 1.1), 2)), {}),
    "snntorch-beta-one": (lambda: run_snntorch(in_quarters(layers(leaky(1, 1), 2, False))), {}),
    "snntorch-zero": (lambda: run_snntorch(layers(leaky(**ZERO))), {"reset": "value"}),
    "snntorch-no-reset-delay": (
        lambda: run_snntorch(layers(leaky(reset_delay=False))),
        {"reset_acts": "both"},
    ),
    "snntorch-readout": (
        lambda: run_snntorch([*layers(leaky())[:3], leaky(reset_mechanism="none")(OUTPUTS)]),
        {"rules": [{"layers": "3", "reset": "none"}]},
    ),
    "snntorch-synaptic": (lambda: run_snntorch(layers(synaptic(), 2)), {}),
    "snntorch-synaptic-zero": (lambda: run_snntorch(layers(synaptic(**ZERO))), {"reset": "value"}),
    "snntorch-recurrent": (lambda: run_snntorch(layers(recurrent())), {}),
    "snntorch-recurrent-zero": (
        lambda: run_snntorch(layers(recurrent(**ZERO))),
        {"reset": "value"},
    ),
    "snntorch-convolution": (snntorch_convolution, {}),
    "norse-lif": (lambda: run_norse(layers(lambda _: norse.LIFCell(), 8)), {}),
    "norse-box": (lambda: run_norse(layers(norse_box, 8)), {}),
    "norse-iaf": (lambda: run_norse(layers(lambda _: norse.IAFCell())), {}),
    "sinabs-iaf": (lambda: run_sinabs(layers(sinabs_iaf(), bias=False)), {}),
    "sinabs-ties": (lambda: run_sinabs(in_quarters(layers(sinabs_iaf(), bias=False))), {}),
    "sinabs-floor": (lambda: run_sinabs(layers(sinabs_iaf(min_v_mem=-1.0))), {"floor": -1}),
    "sinabs-single": (
        lambda: run_sinabs(in_quarters(layers(sinabs_iaf(**SINGLE), bias=False))),
        {"spikes_per_step": 1, "reset": "value"},
    ),
    "sinabs-lif": (lambda: run_sinabs(layers(sinabs_lif, 12)), {}),
    "sinabs-leak": (
        lambda: run_sinabs(
            [*layers(sinabs_iaf())[:3], sinabs.layers.ExpLeak(between(2, 6, OUTPUTS))]
        ),
        {},
    ),
    "spikingjelly-if": (
        lambda: run_spikingjelly(in_quarters(layers(lambda _: neuron.IFNode(), bias=False))),
        {},
    ),
    "spikingjelly-lif": (
        lambda: run_spikingjelly(layers(lambda _: neuron.LIFNode(v_reset=-0.5), 10)),
        {},
    ),
    "spikingjelly-whole-input": (
        lambda: run_spikingjelly(
            in_quarters(layers(lambda _: neuron.LIFNode(3.0, False), bias=False))
        ),
        {},
    ),
    "spikingjelly-cuba": (lambda: run_spikingjelly(layers(lambda _: neuron.CUBALIFNode(), 2)), {}),
    "rockpool-lif": (lambda: run_rockpool(rockpool.LIFTorch, rockpool.LIFTorch), {}),
    "rockpool-synapse": (lambda: run_rockpool(rockpool.LIFNeuronTorch, rockpool.ExpSynTorch), {}),
}


def main():
    FOLDER.mkdir(exist_ok=True)
    for name, (run, keys) in NETWORKS.items():
        torch.manual_seed(1)
        with torch.no_grad():
            graph, inputs, outputs = run()
        export = io.BytesIO()
        nir.write(export, graph, compression=None)
        (FOLDER / f"{name}.nir.gz").write_bytes(gzip.compress(export.getvalue(), mtime=0))
        np.savez_compressed(
            FOLDER / f"{name}.npz",
            inputs=inputs.numpy().astype(np.uint8),
            outputs=outputs.numpy(),  # By sample, step and neuron.
            keys=json.dumps(keys),
        )
        print(f"{name}: outputs add up to {outputs.sum():g}, and reach {outputs.max():g}")


if __name__ == "__main__":
    main()
