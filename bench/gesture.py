"""Turns SANA-FE's gesture network, as CSV files, into a workload and a mapping for `loihi`.

Usage: python gesture.py FOLDER_OF_CSV_FILES OUTPUT_FOLDER
"""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import yaml

SHAPES = [[1, 32, 32], [16, 15, 15], [32, 13, 13], [64, 11, 11], [11, 9, 9], [11]]
THRESHOLDS = [255, 420, 351, 276, 371, 341]
DECAY = 0.99975585937


def describe_network(source: Path, out: Path) -> dict[str, Any]:
    populations: list[dict[str, Any]] = []
    projections = []
    for layer, (shape, threshold) in enumerate(zip(SHAPES, THRESHOLDS, strict=True)):
        parameters: dict[str, Any] = {"threshold": threshold, "decay": DECAY}
        populations.append(
            {"name": f"layer{layer}", "size": shape, "model": "loihi-lif", "parameters": parameters}
        )
        if layer == 0:
            parameters["bias"] = str((source / "input_bias.csv").resolve())
            continue
        weights = np.loadtxt(source / f"weights_{layer}.csv", delimiter=",")
        rule: dict[str, Any] = {"kind": "dense"}
        if len(shape) == 1:
            weights = weights.T
        else:
            weights = weights.reshape(3, 3, -1, shape[0]).transpose(3, 2, 0, 1)
            rule = {"kind": "convolution", "stride": 2 if layer == 1 else 1}
        name = f"weights{layer}.npy"
        np.save(out / name, np.ascontiguousarray(weights))
        projections.append(
            {"from": f"layer{layer - 1}", "to": f"layer{layer}", "weights": name, **rule}
        )
    return {
        "type": "network",
        "steps": 1000,
        "populations": populations,
        "projections": projections,
    }


def describe_mapping(source: Path) -> dict[str, Any]:
    rows = np.loadtxt(source / "mapping.csv", delimiter=",", skiprows=1, dtype=int)
    members: dict[tuple[int, int, int], list[str]] = {}
    for layer, neuron, tile, core in rows.tolist():
        place = (layer, 2 * (tile // 4) + core % 2, 2 * (tile % 4) + core // 2)
        members.setdefault(place, []).append(str(neuron))
    slices = [
        {"layer": f"layer{layer}", "core": [x, y], "neurons": " ".join(neurons)}
        for (layer, x, y), neurons in members.items()
    ]
    return {"format_version": 1, "slices": slices}


def convert(source: Path, out: Path) -> tuple[Path, Path]:
    """Returns the workload's file and the mapping's."""
    out.mkdir(parents=True, exist_ok=True)
    workload, mapping = out / "gesture.yaml", out / "gesture.map.yaml"
    workload.write_text(yaml.safe_dump(describe_network(source, out)))
    mapping.write_text(yaml.safe_dump(describe_mapping(source)))
    return workload, mapping


if __name__ == "__main__":
    convert(Path(sys.argv[1]), Path(sys.argv[2]))
