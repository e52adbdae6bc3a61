"""Recognition against dead shaders, and retraining time against the level that a fault hits.

The runs have no hardware: they silence the minicolumns that the dead shaders would hold, which
gives the same spikes. Each network is trained once, and the trials take the networks in turn.
"""

import argparse
import json
import math
import random
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean, stdev
from typing import Any

MULTIPROCESSORS = 14
SHADERS = 8
LEVELS = [24, 12, 6, 3, 1, 1]


class Study:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.options = options
        self.command = [options.program, "run", "gpu-9800gt", "cortex-b"]
        self.command += ["--timing", "none", "--json", "--quiet"]
        hierarchies = f"workload.hierarchies={options.hierarchies}"
        for setting in ["workload.held_out=0", hierarchies, *options.set]:
            self.command += ["--set", setting]
        seeds = range(1, options.networks + 1)
        self.states = [self.train(seed, folder / str(seed)) for seed in seeds]
        print()

    def run(self, seed: int, settings: dict[str, Any], *more: str) -> Any:
        arguments = ["--seed", str(seed), "--set", f"workload={json.dumps(settings)}", *more]
        return json.loads(subprocess.check_output(self.command + arguments))["result"]

    def train(self, seed: int, folder: Path) -> str:
        trained = self.run(seed, {"save": True}, "--out", str(folder))
        print(f"Trained to {trained['trained_rate']:.1%} in {trained['epochs']} epochs.")
        return str(folder / "cortex.npy")

    def trials_with(self, lanes: list[list[int]], groups: int) -> list[Any]:
        def trial(seed: int) -> Any:
            state = self.states[seed % len(self.states)]
            disable = {"lanes": " ".join(map(str, lanes[seed])), "groups": groups}
            return self.run(seed, {"load": state, "epochs": 0, "disable": disable})

        with ThreadPoolExecutor(self.options.jobs) as pool:
            return list(pool.map(trial, range(len(lanes))))

    def dead_shaders(self) -> None:
        keys = ["initial_rate", "final_rate", "recovered"]
        print_header("dead_shaders", ["initial_rate", "final_rate", "recovered_share"])
        shaders = range(MULTIPROCESSORS * SHADERS)
        copies = self.options.hierarchies
        associations = 1 if copies > 1 else 0
        hypercolumns = copies * sum(LEVELS) + associations
        exposed = hypercolumns - 1 if self.options.spare_top else hypercolumns
        for dead in (7, 14, 28, 42, 56, 70, 84, 98):
            lanes = []
            for trial in range(self.options.trials):
                lanes.append(lanes_on(random.Random(trial).sample(shaders, dead), exposed))
            report(dead, self.trials_with(lanes, hypercolumns), keys)

    def levels(self) -> None:
        """Three adjacent shaders die under one hypercolumn, alone on its multiprocessor."""
        keys = ["initial_rate", "final_rate", "retraining_epochs"]
        print_header("level", keys)
        for level, hypercolumns in enumerate(LEVELS):
            lanes = []
            for trial in range(self.options.trials):
                draw = random.Random(trial)
                hypercolumn = sum(LEVELS[:level]) + draw.randrange(hypercolumns)
                first = hypercolumn * SHADERS + draw.randrange(SHADERS - 2)
                lanes.append([first, first + 1, first + 2])
            report(level, self.trials_with(lanes, sum(LEVELS)), keys)


def lanes_on(shaders: list[int], hypercolumns: int) -> list[int]:
    """The lanes that these shaders hold, if each hypercolumn is a group of its own."""
    lanes = range(hypercolumns * SHADERS)
    return [lane for lane in lanes if lane % (MULTIPROCESSORS * SHADERS) in shaders]


def print_header(point: str, columns: list[str]) -> None:
    print(point, *columns, *(f"{column}_error" for column in columns), sep=",")


def report(point: int, results: list[Any], keys: list[str]) -> None:
    """Prints the means, and then their standard errors."""
    columns = [[float(result[key]) for result in results] for key in keys]
    figures = [*map(mean, columns), *map(standard_error, columns)]
    print(point, *(f"{figure:.3f}" for figure in figures), sep=",", flush=True)


def standard_error(values: list[float]) -> float:
    return stdev(values) / math.sqrt(len(values)) if len(values) > 1 else math.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("curve", choices=["shaders", "levels"])
    parser.add_argument("--trials", type=int, default=20)
    parser.add_argument("--networks", type=int, default=1, help="trained from different seeds")
    parser.add_argument("--hierarchies", type=int, default=1, help="for the curve 'shaders'")
    parser.add_argument(
        "--spare-top", action="store_true", help="no dead shader hits the last hypercolumn"
    )
    parser.add_argument("--jobs", type=int, default=2, help="runs at a time")
    parser.add_argument("--set", action="append", default=[], help="as for spikeloom run")
    parser.add_argument("--program", default="spikeloom")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        study = Study(options, Path(folder))
        if options.curve == "shaders":
            study.dead_shaders()
        else:
            study.levels()


if __name__ == "__main__":
    main()
