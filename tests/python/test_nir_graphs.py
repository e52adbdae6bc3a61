"""NIR graphs with cycles, odd shapes and extreme values, and the layouts of their input."""

from itertools import pairwise

import nir
import numpy as np
import pytest

from plain_nir import run_chain
from test_nir import write_chain, write_graph

PLAIN = {"dt": 1, "reset": "value"}


def ones(size=1):
    return np.ones(size)


def cell(threshold=0.5, size=1):
    return nir.IF(ones(size), threshold * ones(size))


def ends(size=1):
    return {"in": nir.Input(np.array([size])), "out": nir.Output(np.array([size]))}


def path(*names):
    return list(pairwise(names))


def fired(program, graph, inputs, layer, **settings):
    source = program.save("in.npy", inputs)
    run = program.run(graph, input=source, probes=[{"layers": layer}], **PLAIN | settings)
    return np.flatnonzero(run.raster(layer, len(inputs), 1)).tolist()


@pytest.mark.parametrize("names", [("left", "right"), ("top", "bottom")])
def test_two_cells_that_inhibit_each_other_both_wait_a_step(program, names):
    a, b = names
    nodes = {a: cell(), b: cell(), "w1": nir.Scale(-ones()), "w2": nir.Scale(-ones())}
    edges = [("in", b), *path("in", a, "w1", b, "w2", a, "out")]
    graph = write_graph(program, ends() | nodes, edges)
    assert fired(program, graph, np.ones((6, 1)), a) == [0, 2, 4]
    warnings = program.run(graph, input="in.npy", **PLAIN).summary["warnings"]
    assert "runs first in their cycle" in warnings[0]


@pytest.mark.parametrize("seed", range(8))
def test_no_renaming_changes_a_random_graphs_spikes(program, seed):
    random = np.random.default_rng(seed)
    nodes = [cell(random.uniform(0.4, 2), 2) for _ in range(4)]
    edges = [("in", 0), ("in", random.integers(4)), (0, 1), (1, 2), (2, 3), (3, "out")]
    for _ in range(4):
        edges += path(random.integers(4), len(nodes), random.integers(4))
        affine = nir.Affine(random.normal(size=(2, 2)), random.normal(0, 0.1, 2))
        nodes.append(affine if random.random() < 0.75 else nir.Delay(2 * ones(2)))
    program.save("in.npy", random.random((30, 2)))
    results = []
    for _ in range(3):
        names = {i: f"n{number}" for i, number in enumerate(random.permutation(len(nodes)))}
        graph = write_graph(
            program,
            ends(2) | {names[i]: node for i, node in enumerate(nodes)},
            [(names.get(source, source), names.get(target, target)) for source, target in edges],
        )
        run = program.run(graph, input="in.npy", timing="none", probes=[{}], **PLAIN)
        results.append([run.raster(names[i], 30, 2).tolist() for i in range(4)])
    assert np.sum(results[0]) > 0
    assert results[0] == results[1] == results[2]


@pytest.mark.parametrize("loop", [("a", "d", "a"), ("a", "d", "b", "a"), ("a", "b", "d", "a")])
@pytest.mark.parametrize("delay", [0, 1, 2, 3])
def test_a_delay_in_a_cycle_is_its_whole_delay(program, loop, delay):
    nodes = {name: nir.Delay(delay * ones()) if name == "d" else cell() for name in loop}
    graph = write_graph(program, ends() | nodes, path("in", *loop, "out"))
    assert fired(program, graph, np.eye(12, 1), "a") == list(range(0, 12, max(delay, 1)))


@pytest.mark.parametrize("scale", [1, 1e-5, 1e-12])
def test_small_values_keep_their_digits(program, scale):
    def leaky(r):
        return nir.LI(0.01 * ones(), r * ones(), 0 * ones())

    def firing(r):
        return nir.LIF(0.01 * ones(), r * ones(), 0 * ones(), 0.05 * ones())

    inputs = np.full((100, 1), 0.06)
    for chain, size in (([firing(1 / scale)], scale), ([leaky(scale), firing(1 / scale)], 1)):
        expected = np.flatnonzero(run_chain(chain, size * inputs, 1e-3, "value")).tolist()
        assert len(expected) >= 3
        graph = write_chain(program, (1,), chain)
        assert fired(program, graph, size * inputs, f"n{len(chain)}", dt=1e-3) == expected


def test_inputs_too_far_apart_for_one_unit_are_flagged(program):
    graph = write_chain(program, (2,), [nir.Scale(np.array([1, 1e6]))])
    run = program.run(graph, input=program.save("in.npy", [[0.7, 6e-7]]))
    assert run.result["outputs"][0] == pytest.approx([0.7, 0.6], rel=0.005)
    run = program.run(graph, input=program.save("in.npy", [[500.5, 6e-7]]))
    assert "Input 1 never passes 6e-07" in run.summary["warnings"][0]


def test_large_sums_pass_if_they_are_exact_and_name_the_key_if_not(program):
    source = program.save("in.npy", np.ones((30, 1)))
    graph = write_chain(program, (1,), [nir.Scale(60 * ones()), nir.I(ones())])
    assert program.run(graph, input=source, dt=1).result["outputs"] == [[60 * 465]]
    assert "value of 1024. Each bit less in workload.fraction_bits" in program.error(
        graph, input=source, dt=0.9
    )
    run = program.run(graph, input=source, dt=0.9, fraction_bits=19)
    assert run.result["outputs"][0][0] == pytest.approx(54 * 465)


@pytest.mark.parametrize("reset", ["value", "subtract"])
def test_infinite_constants(program, reset):
    source = program.save("in.npy", np.ones((4, 2)))
    graph = write_chain(program, (2,), [nir.IF(ones(2), np.array([0.5, np.inf]))])
    assert program.run(graph, input=source, dt=1, reset=reset).result["output_spikes"] == [4, 0]
    tau = np.array([np.inf, 2])
    nodes = ends(2) | {"n": nir.LIF(tau, tau, 0 * ones(2), 1.9 * ones(2))}
    graph = write_graph(program, nodes, path("in", "n", "out"))
    assert program.run(graph, input=source, dt=1, reset=reset).result["output_spikes"] == [2, 0]


def test_several_inputs_lie_side_by_side(program):
    nodes = {
        "b": nir.Input(np.array([1])),
        "a": nir.Input(np.array([2])),
        "w": nir.Linear(np.array([[1.0, 10]])),
        "s": nir.Scale(100 * ones()),
        "out": nir.Output(np.array([1])),
    }
    graph = write_graph(program, nodes, [*path("a", "w", "out"), *path("b", "s", "out")])
    run = program.run(graph, input=program.save("in.npy", [[1, 2, 3], [0, 0, 1]]))
    assert run.result["outputs"] == [[421]]


def test_a_matrix_for_each_part(program):
    weight = np.arange(12.0).reshape(2, 2, 3)
    inputs = np.arange(6.0).reshape(1, 2, 3)
    nodes = {
        "in": nir.Input(np.array([2, 3])),
        "w": nir.Affine(weight, np.eye(2)),
        "out": nir.Output(np.array([2, 2])),
    }
    graph = write_graph(program, nodes, path("in", "w", "out"))
    expected = np.einsum("poi,pi->po", weight, inputs[0]) + np.eye(2)
    run = program.run(graph, input=program.save("in.npy", inputs))
    assert run.result["outputs"] == [expected.ravel().tolist()]


def test_declared_shapes_may_have_time_or_be_stale(program):
    inner = nir.NIRGraph(
        {"in": nir.Input(np.array([2])), "n": cell(1, 3), "out": nir.Output(np.array([3]))},
        path("in", "n", "out"),
        type_check=False,
    )
    nodes = {
        "in": nir.Input(np.array([1, 7, 2])),
        "w": nir.Linear(np.full((3, 2), 0.3)),
        "g": inner,
    }
    edges = path("in", "w", "g", "out")
    source = program.save("in.npy", np.ones((10, 2)))
    graph = write_graph(program, nodes | {"out": nir.Output(np.array([1, 7, 3]))}, edges)
    assert program.run(graph, input=source, **PLAIN).result["output_spikes"] == [5, 5, 5]
    graph = write_graph(program, nodes | {"out": nir.Output(np.array([4]))}, edges)
    assert "declares 4, but gets 3" in program.error(graph, input=source, **PLAIN)


def test_static_samples_are_held(program):
    graph = write_chain(program, (4,), [cell(1, 4)])
    images = np.array([[[0, 51], [102, 255]], [[255, 0], [0, 0]]], np.uint8)
    settings = {"input": program.save("in.npy", images), "input_scale": 0.0041, **PLAIN}
    assert program.run(graph, hold=15, **settings).result["outputs"] == [
        [0, 3, 5, 15],
        [15, 0, 0, 0],
    ]
    assert program.run(graph, hold=3, steps=15, **settings).result["output_spikes"] == [3, 0, 1, 3]
    assert "set workload.hold" in program.run(graph, steps=15, **settings).summary["warnings"][0]
    labels = program.save("labels.npy", [0, 1])
    assert "set workload.hold" in program.error(graph, labels=labels, **settings)
    events = program.write("events.csv", "step,neuron\n0,1\n")
    assert "Remove workload.hold" in program.error(graph, input=events, hold=2, **PLAIN)


def test_held_samples_come_with_their_labels(program):
    graph = write_chain(program, (3,), [cell(0.5, 3)])
    table = program.write("x.csv", "a,label,b,c\n0,2,0,1\n1,0,0,0\n0,0,1,0\n0,1,1,0\n")
    assert program.run(graph, input=table, hold=4, **PLAIN).result["accuracy"] == 0.75
    assert "Set workload.hold" in program.error(graph, input=table, **PLAIN)

    table = program.write("x.csv", "id,a,b,c\n7,0,0,1\n3,1,0,0\n")
    labels = program.write("y.csv", "id,label\n3,0\n7,2\n")
    run = program.run(graph, input=table, labels=labels, hold=4, **PLAIN)
    assert (run.result["accuracy"], run.summary["warnings"]) == (1, [])

    np.savez(program.folder / "all.npz", x=np.eye(3)[[0, 1, 2, 1]], y=[0, 1, 2, 1])
    archive = {"input": "all.npz", "labels": "all.npz", **PLAIN}
    assert "set workload.hold" in program.error(graph, **archive)
    assert program.run(graph, hold=4, **archive).result["accuracy"] == 1


@pytest.mark.parametrize(
    ("order", "axes"),
    [("samples-first", (0, 1, 2, 3)), ("steps-first", (1, 0, 2, 3)), ("steps-last", (0, 2, 3, 1))],
)
@pytest.mark.parametrize("samples", [1, 4])
def test_each_order_of_axes(program, order, axes, samples):
    graph = write_chain(program, (2, 3), [nir.I(np.ones((2, 3)))])
    inputs = np.random.default_rng(1).integers(0, 5, (samples, 5, 2, 3))
    source = program.save("in.npy", inputs.transpose(axes))
    run = program.run(graph, input=source, input_order=order, dt=1)
    assert run.result["outputs"] == inputs.cumsum(axis=1).sum(axis=1).reshape(-1, 6).tolist()
    assert run.summary["warnings"] == []


def test_a_likely_wrong_order_is_flagged(program):
    graph = write_chain(program, (3,), [cell(1, 3)])
    run = program.run(graph, input=program.save("in.npy", np.ones((9, 1, 3))), **PLAIN)
    assert "input_order to steps-first" in run.summary["warnings"][0]
    source = program.save("in.npy", np.ones((3, 9)))
    assert "input_order to steps-last" in program.error(graph, input=source, **PLAIN)
    source = program.save("in.npy", np.ones((9, 3)))
    run = program.run(graph, input=source, input_order="steps-first", **PLAIN)
    assert "no effect from workload.input_order" in run.summary["warnings"][0]


def test_an_archive_of_events_may_hold_other_arrays(program):
    graph = write_chain(program, (3,), [nir.Scale(ones(3))])
    np.savez(program.folder / "in.npz", step=[0, 1, 1], neuron=[2, 0, 2], label=7, size=[3])
    run = program.run(graph, input="in.npz")
    assert run.result["outputs"] == [[1, 0, 2]]
    assert sum("is passed over" in warning for warning in run.summary["warnings"]) == 2


def test_a_value_that_is_rounded_up_past_its_bound_is_passed_on(program):
    chain = [nir.I(ones()), nir.Linear(np.array([[1000.1]]))]
    gain = 0.01 + 0.9 * 2**-20 - 0.01 % 2**-20
    source = program.save("in.npy", [[0.5]])
    run = program.run(write_chain(program, (1,), chain), input=source, dt=2 * gain)
    assert run.result["outputs"][0][0] == pytest.approx(1000.1 * gain, rel=1e-4)
