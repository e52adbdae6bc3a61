"""The core from a data sheet, by arithmetic and against SANA-FE's model of Loihi."""

import pytest
import yaml

import gesture

ITEMS = [
    "neuron",
    "update",
    "spike",
    "send",
    "receive",
    "convolution_synapse",
    "dense_synapse",
    "sparse_synapse",
]

# In each step, both neurons of `a` fire. They reach one of the four neurons of `b` sparsely,
# all of `c` densely, and `d` through a convolution.
WORKLOAD = {
    "type": "network",
    "steps": 10,
    "populations": [
        {"name": "a", "size": [1, 2], "model": "loihi-lif", "parameters": {"bias": 2}},
        *(
            {"name": name, "size": size, "model": "loihi-lif", "parameters": {"threshold": 1e6}}
            for name, size in (("b", 4), ("c", 3), ("d", [1, 1]))
        ),
    ],
    "projections": [
        {"from": "a", "to": "b", "kind": "sparse", "weights": [[1, 0], [0, 0], [0, 0], [0, 0]]},
        {"from": "a", "to": "c", "kind": "dense", "weights": 1},
        {"from": "a", "to": "d", "kind": "convolution", "weights": [[1, 1]]},
    ],
}
COUNTS = dict(zip(ITEMS, [100, 20 + 9 * 5, 20, 20, 20, 20, 60, 10], strict=True))


def run_on(program, core, width=1, method="run"):
    chip = {
        "mesh": {"width": width, "height": 1},
        "clock": "1 GHz",
        "sync": "barrier",
        "core": {"kind": "table", **core},
        "noc": {"energy_per_bit": 0},
    }
    return getattr(program, method)(WORKLOAD, chip=program.write("chip.yaml", yaml.safe_dump(chip)))


@pytest.mark.parametrize("item", ITEMS)
def test_each_operation_takes_its_energy_and_time(program, item):
    summary = run_on(program, {"energy": {item: "1 pJ"}, "time": {item: "1 ms"}}).summary
    assert summary["energy_j"] == pytest.approx(COUNTS[item] * 1e-12)
    assert summary["duration_s"] == pytest.approx(COUNTS[item] * 1e-3, abs=1e-6)


def test_the_barrier_leakage_area_and_overlap(program):
    barrier = {"time": {"barrier": {1: "1 ms", 2: "3 ms"}}, "leakage": "0.5 W", "area": "3 mm2"}
    summary = run_on(program, barrier).summary
    assert (summary["duration_s"], summary["energy_j"], summary["area_m2"]) == pytest.approx(
        (0.01, 0.005, 3e-6), rel=1e-3
    )
    assert run_on(program, barrier | {"max_neurons": 9}, 2).summary["duration_s"] == pytest.approx(
        0.03, rel=1e-3
    )
    # `a` is done after 2 ms. Its spikes take 2 ms to receive, while the other 8 neurons take 8.
    sides = {"time": {"neuron": "1 ms", "receive": "1 ms"}}
    assert run_on(program, sides).summary["duration_s"] == pytest.approx(0.12, rel=1e-3)
    assert run_on(program, sides | {"overlap": True}).summary["duration_s"] == pytest.approx(
        0.1, rel=1e-3
    )


def test_capacity(program):
    def used(**bits):
        core = {"memory": "1 KiB", "weight_bits": 0, "index_bits": 0, "state_bits": 0} | bits
        return int(run_on(program, core).table("cores.csv")[0]["memory_used_bytes"])

    assert (used(weight_bits=8), used(index_bits=16)) == (1 + 6 + 2, 2)
    assert used(state_bits=16) == 2 * used(state_bits=8) > 0
    assert "memory" in run_on(program, {"memory": "8 B"}, method="error")
    assert "input lines" in run_on(program, {"max_inputs": 4}, method="error")


def test_the_gesture_network_agrees_with_sana_fe(program, reference):
    workload, mapping = gesture.convert(reference / "loihi", program.folder)
    run = program.run(workload, "--mapping", mapping, chip="loihi")
    counts = run.summary["counts"]
    assert (counts["spikes"], counts["packets"], counts["synaptic_ops"]) == (
        364_088,
        3_724_738,
        51_366_924,
    )
    assert list(run.result["spikes"].values()) == [25_357, 27_746, 69_742, 191_244, 49_754, 245]
    assert run.result["output_spikes"] == [0] * 8 + [82, 0, 163]
    assert run.summary["energy_j"] == pytest.approx(3003.142e-6, rel=0.001)
    assert run.summary["duration_s"] == pytest.approx(18938.18e-6, rel=0.15)
