"""Searches SENECA's design space for the front of energy, latency and area on LeNet."""

import argparse
from typing import Any

import optuna

import spikeloom


def measure(trial: optuna.Trial) -> Any:
    side = trial.suggest_int("side", 2, 8)
    settings = {
        "chip.mesh": {"width": side, "height": side},
        "chip.core.npes": 2 ** trial.suggest_int("log2_npes", 0, 6),
        "chip.core.data_memory": f"{2 ** trial.suggest_int('log2_kib', 3, 9)} KiB",
        "workload.samples": 10,
    }
    try:
        results = spikeloom.run("seneca", "lenet", settings)
    except spikeloom.InputError as too_small:
        raise optuna.TrialPruned(str(too_small)) from too_small
    if not results.feasible:
        raise optuna.TrialPruned(results.violations[0])
    return results.energy_j, results.latency_s, results.area_m2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=100)
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(
        directions=["minimize"] * 3,
        sampler=optuna.samplers.NSGAIISampler(population_size=20, seed=1),
    )
    study.optimize(measure, n_trials=parser.parse_args().trials, n_jobs=2)
    print("energy_j,latency_s,area_m2,design")
    for trial in sorted(study.best_trials, key=lambda trial: trial.values):
        print(*(f"{value:.3g}" for value in trial.values), trial.params, sep=",")


if __name__ == "__main__":
    main()
