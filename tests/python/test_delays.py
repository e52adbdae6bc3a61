"""A delay for each synapse of a described network."""

import numpy as np
import pytest

STEPS = 12


def network(sources, targets, **projection):
    """Each source fires once, in step 0, and each target passes on what reaches it."""
    stimulus = {"kind": "constant", "value": 1, "steps": [0, 0]}
    return {
        "type": "network",
        "steps": STEPS,
        "populations": [
            {"name": "a", "size": sources, "stimulus": stimulus},
            {"name": "b", "size": targets, "model": "threshold"},
        ],
        "projections": [{"from": "a", "to": "b", "kind": "dense", "weights": 2, **projection}],
        "probes": [{"layers": "b"}],
    }


def arrivals(run, targets):
    return [np.flatnonzero(column).tolist() for column in run.raster("b", STEPS, targets).T]


@pytest.mark.parametrize("timing", ["none", "fast", "cycle"])
def test_a_matrix_of_delays(program, timing):
    run = program.run(network(2, 3, delay=[[1, 3], [0, 7], [4, 4]]), timing=timing)
    assert arrivals(run, 3) == [[1, 3], [0, 7], [4]]


def test_all_forms_of_delays(program):
    edges = program.write("edges.csv", "source,target,weight,delay\n0,0,2,5\n1,2,2,0\n0,2,2,9\n")
    for settings, expected in (
        ({"delay": [2, 5]}, [[2, 5]] * 3),
        ({"delay": str(program.save("axons.npy", [2, 5]))}, [[2, 5]] * 3),
        ({"delay": str(program.write("d.csv", "1,2\n3,4\n5,6\n"))}, [[1, 2], [3, 4], [5, 6]]),
        ({"kind": "sparse", "weights": str(edges), "delay": str(edges)}, [[5], [], [0, 9]]),
    ):
        assert arrivals(program.run(network(2, 3, **settings), chip="loihi"), 3) == expected


def test_drawn_delays_cover_their_range_evenly_and_follow_the_seed(program):
    drawn = network(1, 600, delay={"from": 2, "to": 4})
    first = arrivals(program.run(drawn), 600)
    steps, counts = np.unique(first, return_counts=True)
    assert steps.tolist() == [2, 3, 4]
    assert np.abs(counts - 200).max() < 50
    assert arrivals(program.run(drawn, wiring_seed=5), 600) != first


def test_wrong_delays_are_refused(program):
    edges = str(program.write("edges.csv", "source,target,weight,delay\n0,0,2,5\n"))
    for settings, message in (
        ({"delay": [1, 2, 3]}, "the delays span 1 x 3"),
        ({"delay": [1, 2.5]}, "a delay is 2.5"),
        ({"delay": {"from": 3, "to": 2}}, "ends before it begins"),
        ({"delay": edges}, "no delay from"),
        ({"weights": edges}, "'delay' names this file too"),
        ({"from": "b", "delay": [1, 0, 1]}, "cycle without delay"),
    ):
        assert message in program.error(network(2, 3, **settings))
