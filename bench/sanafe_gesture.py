"""Times SANA-FE itself on the gesture network, with its detailed timing model.

Usage: python sanafe_gesture.py FOLDER_OF_CSV_FILES
"""

import resource
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import sanafe

from gesture import DECAY, SHAPES, THRESHOLDS


def build(source: Path, chip: Any) -> Any:
    network = sanafe.Network()
    groups: list[Any] = []
    for layer, (shape, threshold) in enumerate(zip(SHAPES, THRESHOLDS, strict=True)):
        synapse = "loihi_dense_synapse" if len(shape) == 1 else "loihi_conv_synapse"
        attributes = {"threshold": threshold, "leak_decay": DECAY}
        groups.append(
            network.create_neuron_group(f"layer{layer}", int(np.prod(shape)), attributes, synapse)
        )
        if layer == 0:
            continue
        weights = {"w": np.loadtxt(source / f"weights_{layer}.csv", delimiter=",").ravel()}
        channels, rows, columns = SHAPES[layer - 1]
        stride = 2 if layer == 1 else 1
        if len(shape) == 1:
            groups[-2].connect_neurons_dense(groups[-1], weights)
        else:
            groups[-2].connect_neurons_conv2d(
                groups[-1], weights, columns, rows, channels, 3, 3, shape[0], stride, stride
            )
    for neuron, bias in enumerate(np.loadtxt(source / "input_bias.csv", delimiter=",").ravel()):
        groups[0][neuron].set_attributes(model_attributes={"bias": float(bias)})
    tiles = chip.tiles
    places = np.loadtxt(source / "mapping.csv", delimiter=",", skiprows=1, dtype=int)
    for layer, neuron, tile, core in places.tolist():
        groups[layer][neuron].map_to_core(tiles[tile].cores[core])
    return network


def main() -> None:
    started = time.process_time()
    architecture = sanafe.load_loihi()
    chip = sanafe.SpikingChip(architecture)
    network = build(Path(sys.argv[1]), architecture)
    chip.load(network)
    results = chip.sim(1000, processing_threads=1)
    mib = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    print(f"SANA-FE on this computer: {time.process_time() - started:.1f} s, {mib} MiB")
    print(f"It predicts {results['energy']['total']:.6g} J and {results['sim_time']:.6g} s")


if __name__ == "__main__":
    main()
