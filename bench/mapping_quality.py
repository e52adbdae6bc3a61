"""Compares the default mapping with those of the other mappers and of the release, by simulation.

Usage: python3 mapping_quality.py PROGRAM RELEASED_PROGRAM FOLDER [WORKLOAD...]

The release only maps. This program simulates every mapping, so that all are priced alike. The
rivals' figures are kept in FOLDER; empty it when the cost model has changed.
"""

import json
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path

CHIPS = ["seneca", "loihi", "gpu-9800gt"]
CORTEX = ["workload={per_class: 10, held_out: 100, epochs: 10}"]
# The longest runs are shortened, but each stays several times longer than what the mapper sees.
WORKLOADS = {
    "balanced": [],
    "cat": [],
    "cortex": CORTEX,
    "cortex-b": CORTEX,
    "growth-transform": ["workload.iterations=50"],
    "hypercolumn": [],
    "lenet": ["workload.samples=300"],
    "life": [],
    "mobilenet": [],
    "pilotnet": [],
    "resnet18": [],
    "terabrain": ["workload.cycles=50"],
}
OBJECTIVES = ["energy", "latency", "product", "cores"]
MAPPERS = ["sequential", "layer-per-core", "feature-maps", "even", "round-robin", "random"]
GRAINS = [0, 125, 500, 2_000, 8_000, 32_000, 128_000, 1_000_000]


@dataclass(frozen=True)
class Figures:
    energy: float
    latency: float
    product: float
    cores: float
    feasible: bool


@dataclass(frozen=True)
class Case:
    chip: str
    workload: str

    def call(self, program: str, command: str, *more: str) -> str | None:
        """Its output, unless the network does not fit."""
        settings = [f"--set={setting}" for setting in WORKLOADS[self.workload]]
        words = [program, command, self.chip, self.workload, *settings, *more]
        finished = subprocess.run(words, capture_output=True, text=True, check=False)
        if finished.returncode not in (0, 2):
            raise RuntimeError(f"{words} has failed: {finished.stderr}")
        return finished.stdout if finished.returncode == 0 else None

    def simulate(self, program: str, mapping: str | None, folder: Path) -> Figures | None:
        if mapping is None:
            return None
        file = folder / f"{self.workload}-{self.chip}.yaml"
        file.write_text(mapping)
        summary = json.loads(self.call(program, "run", f"--mapping={file}", "--json") or "null")
        return summary and Figures(
            summary["energy_j"] / summary["samples"],
            summary["latency_s"],
            summary["energy_delay_js"],
            summary["cores_used"],
            summary["feasible"],
        )


def list_rivals(case: Case, program: str, released: str, folder: Path) -> dict[str, Figures]:
    kept = folder / f"{case.workload}-{case.chip}.json"
    if not kept.exists():
        mappings = {name: case.call(program, "map", f"--mapper={name}") for name in MAPPERS}
        for objective, grain in product(OBJECTIVES, GRAINS):
            setting = f"--set=chip.mapping={{objective: {objective}, grain: {grain}}}"
            mappings[f"released {objective} {grain}"] = case.call(released, "map", setting)
        runs = {text: case.simulate(program, text, folder) for text in set(mappings.values())}
        found = {name: asdict(run) for name, text in mappings.items() if (run := runs[text])}
        kept.write_text(json.dumps(found))
    return {name: Figures(**run) for name, run in json.loads(kept.read_text()).items()}


def compare(case: Case, program: str, released: str, folder: Path) -> str:
    """For each objective, our figure over the best rival's. A feasible mapping beats any other."""
    rivals = list_rivals(case, program, released, folder)
    cells = []
    slowest = 0.0
    for objective in OBJECTIVES:
        started = time.perf_counter()
        mapping = case.call(program, "map", f"--set=chip.mapping.objective={objective}")
        slowest = max(slowest, time.perf_counter() - started)
        ours = case.simulate(program, mapping, folder)
        if ours is None:
            return f"{case.workload:17}{case.chip:11}does not fit; {len(rivals)} rivals do"
        best = min(rivals.values(), key=lambda run: (not run.feasible, getattr(run, objective)))
        share = getattr(ours, objective) / getattr(best, objective)
        cells.append(f"{share:6.3f}{' ' if ours.feasible == best.feasible else '*'}")
        if objective == "product" and (finest := rivals.get("released product 0")):
            cells.append(f"({ours.product / finest.product:.3f})")
    return f"{case.workload:17}{case.chip:11}{' '.join(cells):40}{slowest:5.2f} s"


def main() -> None:
    program, released, folder, *names = sys.argv[1:]
    Path(folder).mkdir(parents=True, exist_ok=True)
    print("Energy, latency, product (and against the release at grain 0), cores, time of 'map'.")
    print("A star marks a case in which only one of the two is feasible.")
    cases = [Case(chip, workload) for workload in names or WORKLOADS for chip in CHIPS]
    with ThreadPoolExecutor(2) as pool:
        for line in pool.map(lambda case: compare(case, program, released, Path(folder)), cases):
            print(line, flush=True)


if __name__ == "__main__":
    main()
