"""Files from the nir package, against a direct evaluation."""

from itertools import pairwise

import h5py
import nir
import numpy as np
import pytest

from plain_nir import Block, run_chain

DT = 1e-3
STEPS = 40
RANDOM = np.random.default_rng(1)


def weights(*shape):
    return RANDOM.normal(0.1, 0.5, shape).astype(np.float32)


def between(low, high, shape):
    return RANDOM.uniform(low, high, shape)


def membrane(shape):
    return {"r": between(1, 3, shape), "v_leak": between(-0.1, 0.1, shape)}


def firing(shape):
    return {"v_threshold": between(0.3, 0.8, shape), "v_reset": between(-0.2, 0.1, shape)}


def cuba(shape):
    return {
        "tau_syn": between(2e-3, 5e-3, shape),
        "tau_mem": between(2e-3, 9e-3, shape),
        "w_in": between(1, 2, shape),
        **membrane(shape),
    }


def lif(shape):
    return nir.LIF(tau=between(2e-3, 9e-3, shape), **membrane(shape), **firing(shape))


def integrate_and_fire(shape):
    return nir.IF(r=between(200, 900, shape), **firing(shape))


def pair(first, second):
    return np.array([first, second])


def flatten(*shape, start=0):
    return nir.Flatten({"input": np.array(shape)}, start_dim=start)


def conv2d(size, shape, stride=1, padding=0, dilation=1, groups=1):
    return nir.Conv2d(size, weights(*shape), stride, padding, dilation, groups, weights(shape[0]))


CHAINS = {
    "affine lif": ((6,), [nir.Affine(weights(5, 6), weights(5)), lif(5)]),
    "linear if": ((6,), [nir.Linear(weights(5, 6)), integrate_and_fire(5)]),
    "cuba lif": ((6,), [nir.Linear(weights(5, 6)), nir.CubaLIF(**cuba(5), **firing(5))]),
    "scale i": ((6,), [nir.Scale(weights(6)), nir.I(between(100, 300, 6))]),
    "li linear": ((6,), [nir.LI(between(2e-3, 9e-3, 6), **membrane(6)), nir.Linear(weights(3, 6))]),
    "cuba li": ((6,), [nir.CubaLI(**cuba(6))]),
    "two matrices": (
        (6,),
        [
            nir.Affine(weights(5, 6), weights(5)),
            nir.Affine(weights(4, 5), weights(4)),
            nir.Threshold(between(-0.2, 0.5, 4)),
        ],
    ),
    "delays": (
        (6,),
        [
            nir.Affine(weights(4, 6), weights(4)),
            nir.Delay(DT * np.array([0, 3, 1, 3])),
            lif(4),
            nir.Delay(np.full(4, 2 * DT)),
        ],
    ),
    "conv1d": ((2, 11), [nir.Conv1d(11, weights(3, 2, 3), 2, 1, 2, 1, weights(3)), lif((3, 5))]),
    "grouped conv2d": (
        (4, 7, 6),
        [conv2d((7, 6), (6, 2, 3, 2), (2, 1), (1, 0), (1, 2), 2), lif((6, 4, 4))],
    ),
    "same padding": (
        (1, 5, 5),
        [
            conv2d((5, 5), (2, 1, 2, 4), padding="same"),
            conv2d((5, 5), (2, 2, 3, 3), padding="same"),
        ],
    ),
    "sum pool": (
        (2, 6, 6),
        [
            nir.SumPool2d(pair(2, 3), pair(2, 3), pair(0, 0)),
            conv2d((3, 2), (3, 2, 2, 2), padding="valid"),
            flatten(3, 2, 1),
            lif(6),
        ],
    ),
    "average pool": (
        (2, 6, 6),
        [
            nir.AvgPool2d(pair(3, 3), pair(2, 2), pair(1, 1)),
            flatten(2, 3, 3),
            nir.Linear(weights(4, 18)),
        ],
    ),
    "partial flatten": (
        (2, 3, 4),
        [flatten(2, 3, 4, start=1), nir.Conv1d(12, weights(2, 2, 3), 1, 0, 1, 1, weights(2))],
    ),
}


def write_graph(program, nodes, edges):
    path = program.folder / "net.nir"
    nir.write(path, nir.NIRGraph(nodes, edges, type_check=False))
    return path


def write_chain(program, shape, chain):
    size = run_chain(chain, np.zeros((1, *shape)), DT, "value").size
    nodes = [nir.Input(np.array(shape)), *chain, nir.Output(np.array([size]))]
    names = [f"n{i}" for i in range(len(nodes) - 1)] + ["out"]
    return write_graph(program, dict(zip(names, nodes, strict=True)), list(pairwise(names)))


def spikes(*shape):
    return 1.0 * (np.random.default_rng(2).random(shape) < 0.4)


def output_of(program, graph, inputs, size, unit=1.0, **settings):
    run = program.run(
        graph,
        input=program.save("in.npy", inputs),
        dt=DT,
        probes=[{"record": "spikes"}],
        **settings,
    )
    return unit * run.raster(run.table("layers.csv")[-1]["layer"], len(inputs), size)


@pytest.mark.parametrize("reset", ["value", "subtract"])
@pytest.mark.parametrize("name", CHAINS)
def test_each_node_type(program, name, reset):
    shape, chain = CHAINS[name]
    inputs = spikes(STEPS, *shape)
    expected = run_chain(chain, inputs, DT, reset)
    assert expected.std(axis=0).max() > 0
    unit = 1 if np.array_equal(expected, expected > 0) else 2**-20
    actual = output_of(
        program, write_chain(program, shape, chain), inputs, expected.shape[1], unit, reset=reset
    )
    assert actual == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize("nested", [False, True])
def test_a_loop_takes_one_step(program, nested):
    first, cell, back = nir.Linear(weights(8, 6)), lif(8), nir.Affine(weights(8, 8), weights(8))
    inputs = spikes(STEPS, 6)
    block, returned, expected = Block(cell, DT, "value"), 0, []
    for x in inputs:
        expected.append(block(first.weight @ x + returned))
        returned = back.weight @ expected[-1] + back.bias

    ends = {"in": nir.Input(np.array([6])), "first": first, "out": nir.Output(np.array([8]))}
    loop, edges = {"cell": cell, "back": back}, [("back", "cell"), ("cell", "back")]
    if nested:
        loop |= {"input": nir.Input(np.array([8])), "output": nir.Output(np.array([8]))}
        inner = nir.NIRGraph(loop, [*edges, ("input", "cell"), ("cell", "output")])
        loop, edges = {"cell": inner}, []
    graph = write_graph(
        program, ends | loop, [*edges, ("in", "first"), ("first", "cell"), ("cell", "out")]
    )
    for timing in ("none", "fast", "cycle"):
        assert np.array_equal(
            output_of(program, graph, inputs, 8, reset="value", timing=timing), expected
        )


def test_a_cycle_of_linear_nodes_and_a_repeated_edge(program):
    nodes = {
        "in": nir.Input(np.array([1])),
        "half": nir.Scale(np.array([0.5])),
        "out": nir.Output(np.array([1])),
    }
    graph = write_graph(
        program, nodes, [("in", "half"), ("in", "half"), ("half", "half"), ("half", "out")]
    )
    run = program.run(graph, input=program.save("in.npy", [[1], [0], [0]]))
    assert run.result["outputs"] == [[1 + 0.5 + 0.25]]


def test_an_old_file_lacks_w_in_and_v_reset(program):
    cell = nir.CubaLIF(**cuba(6) | {"w_in": np.ones(6)}, **firing(6) | {"v_reset": np.zeros(6)})
    graph = write_chain(program, (6,), [cell])
    with h5py.File(graph, "a") as file:
        del file["node/nodes/n1/w_in"], file["node/nodes/n1/v_reset"]
    inputs = spikes(STEPS, 6)
    assert np.array_equal(
        output_of(program, graph, inputs, 6, reset="value"), run_chain([cell], inputs, DT, "value")
    )


def test_each_sample_starts_at_rest_and_votes(program):
    shape, chain = CHAINS["delays"]
    inputs = spikes(5, STEPS, *shape)
    counts = np.array([run_chain(chain, sample, DT, "value").sum(axis=0) for sample in inputs])
    labels = counts.argmax(axis=1)
    labels[0] = (labels[0] + 1) % 4
    workload = {
        "type": "model",
        "file": str(write_chain(program, shape, chain)),
        "dt": DT,
        "reset": "value",
    }
    settings = {
        "input": program.save("in.npy", inputs),
        "labels": program.save("labels.npy", labels),
    }
    run = program.run(workload, "--set", "chip.dataflow.samples_in_flight=3", **settings)
    assert run.result["outputs"] == counts.tolist()
    assert run.result["accuracy"] == 0.8
    run = program.run(workload, input=settings["input"], samples=2, classes=2, steps=9)
    short = [run_chain(chain, sample[:9], DT, "value").sum(axis=0) for sample in inputs[:2]]
    assert run.result["outputs"] == np.reshape(short, (2, 2, 2)).sum(axis=2).tolist()


def test_real_input_is_rounded_to_the_fraction_bits(program):
    graph = write_chain(program, (1,), [nir.Scale(np.array([1.0])), nir.Scale(np.array([3.0]))])
    source = program.save("in.npy", [[0.3]])
    assert program.run(graph, input=source).result["outputs"][0][0] == pytest.approx(0.9, abs=2e-6)
    assert program.run(graph, input=source, fraction_bits=2).result["outputs"] == [[0.75]]
    assert program.run(graph, input=source, fraction_bits=2, output="n1").result["outputs"] == [
        [0.25]
    ]


def test_all_forms_of_events_give_the_same_frames(program):
    graph = write_chain(program, (2, 3, 4), [flatten(2, 3, 4)])
    events = [(3, 2, 1, 7000), (0, 1, 0, 7999), (3, 2, 1, 7500), (1, 0, 1, 9000)]
    frames = np.zeros((3, 2, 3, 4))
    for x, y, p, t in events:
        frames[(t - 7000) // 1000, p, y, x] += 1

    (program.folder / "7").mkdir()
    nmnist = program.folder / "7/a.bin"
    nmnist.write_bytes(
        b"".join(bytes([x, y]) + (p << 23 | t).to_bytes(3, "big") for x, y, p, t in events)
    )
    records = np.array(
        events, np.dtype([("x", "u1"), ("y", ">i2"), ("p", "?"), ("t", "<i8")], align=True)
    )
    seconds = "".join(f"{t / 1e6},{x},{y},{2 * p - 1}\n" for x, y, p, t in events)
    for settings in (
        {"input": nmnist},
        {"input": program.save("records.npy", records)},
        {"input": program.save("plain.npy", events), "event_columns": ["x", "y", "p", "t"]},
        {"input": program.write("a.csv", "Time,X,Y,Polarity\n" + seconds), "time_unit": "1 s"},
        {"input": program.write("b.csv", "step,neuron,value\n0,23,2\n0,4,1\n2,13,1\n")},
    ):
        run = program.run(graph, steps=3, probes=[{"layers": "out"}], **settings)
        assert np.array_equal(run.raster("out", 3, 24), frames.reshape(3, 24)), settings

    run = program.run(graph, input=nmnist, frame_time="3 ms", probes=[{"layers": "out"}])
    assert np.array_equal(run.raster("out", 1, 24)[0], frames.sum(axis=0).ravel())
    assert program.run(graph, input=".").table("samples.csv")[0]["label"] == "7"
    assert "time_unit" in program.error(graph, input="a.csv")
    assert "event 1 has the x 9" in program.error(
        graph, input=program.write("c.csv", "t,x,y,p\n0,9,0,0\n")
    )


def test_what_the_file_leaves_open_is_asked_for(program):
    graph = write_chain(program, *CHAINS["affine lif"])
    source = program.save("in.npy", spikes(4, 6))
    assert "Set workload.dt" in program.error(graph, input=source, reset="value")
    assert "Set workload.reset" in program.error(graph, input=source, dt=DT)
    assert "would diverge" in program.error(graph, input=source, dt=1, reset="value")
    assert "the array is 6 x 4" in program.error(graph, input=program.save("t.npy", spikes(6, 4)))
    with h5py.File(graph, "a") as file:
        file["node/nodes/n2/type"][()] = "Future"
    assert "node 'n2': the type 'Future' is unknown" in program.error(graph, input=source)


def test_events_that_would_be_misread_are_refused_or_flagged(program):
    graph = write_chain(program, (3,), [nir.Scale(np.ones(3))])

    def error(text, **settings):
        return program.error(graph, input=program.write("e.csv", text), **settings)

    assert "'trial' would be ignored" in error("step,neuron,trial\n0,1,2\n")
    assert "looks like a list of events" in error("t_ms,neuron,value\n0,1,2\n")
    assert "would have no effect" in error("0,1,2\n", frame_time="1 ms")
    late = program.write("late.csv", "step,neuron,value\n-,-,(a.u.)\n9,1,2\n")
    assert "2 of 2 input events" in program.run(graph, input=late, steps=3).summary["warnings"][0]
