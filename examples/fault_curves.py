"""Recognition against dead shaders, and retraining time against the level that a fault hits.

The runs have no hardware: they silence the minicolumns that the dead shaders would hold, which
gives the same spikes. Each network is trained once.
"""

import argparse
import json
import random
import subprocess
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import mean
from typing import Any

MULTIPROCESSORS = 14
SHADERS = 8
LEVELS = [24, 12, 6, 3, 1, 1]


class Study:
    def __init__(self, options: argparse.Namespace, folder: Path) -> None:
        self.trials = options.trials
        self.command = [
            options.program,
            "run",
            "gpu-9800gt",
            "cortex-b",
            "--timing",
            "none",
            "--json",
            "--quiet",
        ]
        for setting in ["workload.held_out=0", *options.set]:
            self.command += ["--set", setting]
        trained = self.run(1, {"save": True}, "--out", str(folder))
        self.state = str(folder / "cortex.npy")
        print(f"Trained to {trained['trained_rate']:.1%} in {trained['epochs']} epochs.\n")

    def run(self, seed: int, settings: dict[str, Any], *more: str) -> Any:
        arguments = ["--seed", str(seed), "--set", f"workload={json.dumps(settings)}", *more]
        return json.loads(subprocess.check_output(self.command + arguments))["result"]

    def trials_with(self, lanes: list[list[int]], groups: int) -> list[Any]:
        def trial(seed: int) -> Any:
            disable = {"lanes": " ".join(map(str, lanes[seed])), "groups": groups}
            return self.run(seed, {"load": self.state, "epochs": 0, "disable": disable})

        with ThreadPoolExecutor(2) as pool:
            return list(pool.map(trial, range(len(lanes))))

    def dead_shaders(self) -> None:
        print("dead_shaders,initial_rate,final_rate,recovered_share")
        shaders = range(MULTIPROCESSORS * SHADERS)
        for dead in (7, 14, 28, 42, 56, 70, 84, 98):
            lanes = [random.Random(trial).sample(shaders, dead) for trial in range(self.trials)]
            report(
                dead,
                self.trials_with(lanes, MULTIPROCESSORS),
                "initial_rate",
                "final_rate",
                "recovered",
            )

    def levels(self) -> None:
        """Three adjacent shaders die under one hypercolumn, alone on its multiprocessor."""
        print("level,initial_rate,final_rate,retraining_epochs")
        for level, hypercolumns in enumerate(LEVELS):
            lanes = []
            for trial in range(self.trials):
                draw = random.Random(trial)
                first = (
                    sum(LEVELS[:level]) + draw.randrange(hypercolumns)
                ) * SHADERS + draw.randrange(SHADERS - 2)
                lanes.append([first, first + 1, first + 2])
            report(
                level,
                self.trials_with(lanes, sum(LEVELS)),
                "initial_rate",
                "final_rate",
                "retraining_epochs",
            )


def report(point: int, results: list[Any], *keys: str) -> None:
    means = (f"{mean(float(result[key]) for result in results):.3f}" for key in keys)
    print(point, *means, sep=",", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("curve", choices=["shaders", "levels"])
    parser.add_argument("--trials", type=int, default=20)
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
