"""Sweeps three grids whole, and compares searches of a tenth of each with random samples.

Usage: python3 search_quality.py PROGRAM FOLDER
"""

import csv
import json
import random
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

SEEDS = range(1, 11)
STUDIES: dict[str, dict[str, Any]] = {
    "life": {
        "chip": "seneca",
        "workload": "life",
        "set": {"workload": {"size": 48, "generations": 5}, "chip.voltage": "auto"},
        "axes": {
            "chip.mesh.width": [1, 2, 4, 8],
            "chip.mesh.height": [1, 3, 8],
            "chip.core.data_memory": {"from": "1 KiB", "to": "256 KiB", "factor": 4},
            "chip.clock": {"from": "25 MHz", "to": "800 MHz", "factor": 2},
        },
        "objectives": ["energy_j"],
        "constraints": ["latency_s <= 100 us"],
    },
    "lenet": {
        "chip": "seneca",
        "workload": "lenet",
        "set": {"workload.samples": 3, "chip.mesh.height": 2},
        "axes": {
            "chip.mesh.width": [1, 2, 3, 4, 6, 8],
            "chip.core.npes": {"from": 1, "to": 32, "factor": 2},
            "chip.core.data_memory": {"from": "16 KiB", "to": "256 KiB", "factor": 2},
            "chip.noc.packet.format": ["address-event", "compressed"],
        },
        "objectives": ["area_m2"],
        "constraints": ["latency_s <= 500 us"],
    },
    "balanced": {
        "chip": "seneca",
        "workload": "balanced",
        "set": {"workload.steps": 40, "chip.voltage": "auto", "chip.mesh.height": 2},
        "axes": {
            "chip.mesh.width": [1, 2, 4, 8],
            "chip.core.npes": {"from": 2, "to": 64, "factor": 2},
            "chip.clock": {"from": "100 MHz", "to": "900 MHz", "step": "200 MHz"},
            "chip.power.idle": ["on", "clock-gated", "power-gated"],
        },
        "objectives": ["energy_delay_js"],
        "constraints": ["area_m2 <= 6 mm2"],
    },
}


def costs_of(program: str, study: Path, *command: str) -> list[float]:
    """Each point's objective, or infinity if it is not feasible."""
    out = study.with_suffix("")
    subprocess.run([program, *command, study, "--out", out], check=True, capture_output=True)
    [objective] = STUDIES[study.stem]["objectives"]
    with (out / "results.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    return [float(row[objective] if row["feasible"] == "true" else "inf") for row in rows]


def describe(found: list[float], best: float) -> str:
    gaps = [cost / best - 1 for cost in found]
    return f"{statistics.mean(gaps):.1%} on average, {max(gaps):.1%} at worst"


def main() -> None:
    program, folder = sys.argv[1], Path(sys.argv[2])
    folder.mkdir(parents=True, exist_ok=True)
    for name, study in STUDIES.items():
        file = folder / f"{name}.yaml"
        # The mapper's draft keeps a whole sweep short.
        file.write_text(json.dumps(study | {"set": study["set"] | {"chip.mapping.effort": 0}}))
        swept = costs_of(program, file, "sweep")
        budget = len(swept) // 10
        searched = [
            min(costs_of(program, file, "search", f"--budget={budget}", f"--seed={seed}"))
            for seed in SEEDS
        ]
        sampled = [min(random.Random(seed).sample(swept, budget)) for seed in SEEDS]
        print(f"{name}, {budget} of {len(swept)} points")
        print(f"  search: {describe(searched, min(swept))}")
        print(f"  random: {describe(sampled, min(swept))}")


if __name__ == "__main__":
    main()
