"""Small networks with a projection that learns."""

import numpy as np

STDP = {
    "rule": "stdp",
    "a_plus": 0.02,
    "a_minus": 0.024,
    "tau_plus": "12 ms",
    "tau_minus": "17 ms",
    "w_min": 0,
    "w_max": 0.75,
    "save": True,
}


def recorded(program, name, spikes):
    """`spikes` has a row for each step."""
    file = program.save(f"{name}.npy", np.asarray(spikes, dtype=np.uint8))
    stimulus = {"kind": "recorded", "file": str(file)}
    return {"name": name, "size": np.shape(spikes)[1], "stimulus": stimulus}


def saved_weights(run, name, shape):
    if (run.folder / f"weights-{name}.npy").exists():
        return np.load(run.folder / f"weights-{name}.npy")
    matrix = np.zeros(shape)
    for row in run.table(f"weights-{name}.csv"):
        matrix[int(row["target"]), int(row["source"])] = float(row["weight"])
    return matrix


def forced(program, before, after, plasticity, *more, **projection):
    """The targets fire just as `after` says, and the spikes of `before` arrive without delay."""
    cells = {"name": "cells", "size": np.shape(after)[1], "model": "threshold"}
    direct = {"to": "cells", "delay": 0}
    learning = {"from": "in", "kind": "dense", "weights": 0.5, "plasticity": plasticity}
    return {
        "type": "network",
        "dt": "1 ms",
        "steps": len(before),
        "populations": [
            recorded(program, "in", before),
            recorded(program, "teacher", after),
            *more,
            cells | {"parameters": {"threshold": 500}},
        ],
        "projections": [
            direct | learning | projection,
            direct | {"from": "teacher", "kind": "one-to-one", "weights": 1000},
        ],
    }


def at(*steps):
    return [[step in steps] for step in range(20)]
