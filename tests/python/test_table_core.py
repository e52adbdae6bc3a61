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


def run_on(program, core, width=1, method="run", workload=WORKLOAD):
    chip = {
        "mesh": {"width": width, "height": 1},
        "clock": "1 GHz",
        "sync": "barrier",
        "core": {"kind": "table", **core},
        "noc": {"energy_per_bit": 0},
    }
    return getattr(program, method)(workload, chip=program.write("chip.yaml", yaml.safe_dump(chip)))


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


@pytest.mark.parametrize("encoding", ["convolution", "dense", "sparse"])
def test_one_encoding_is_charged_for_all_synapses(program, encoding):
    core = {"encoding": encoding, "energy": {f"{encoding}_synapse": "1 pJ"}}
    assert run_on(program, core).summary["energy_j"] == pytest.approx((20 + 60 + 10) * 1e-12)


# 2 x 4 x 4 events meet 9 taps for each of 5 channels. Along an axis, 5 pairs of tap and input
# reach one of the 2 outputs.
STRIDED = {
    "type": "shapes",
    "input": [2, 4, 4],
    "layers": [{"name": "only", "kind": "convolution", "channels": 5, "kernel": 3, "stride": 2}],
}


@pytest.mark.parametrize(
    ("item", "count", "follows_groups"),
    [
        ("event", 32, False),
        ("neuron", 5 * 4, True),
        ("kernel", 2 * 5, True),
        ("convolution_synapse", 2 * 5 * 25, True),
        ("discarded_synapse", 32 * 9 * 5 - 2 * 5 * 25, True),
    ],
)
def test_a_strided_convolution_in_groups_of_channels(program, item, count, follows_groups):
    core = {"energy": {item: "1 pJ"}, "time": {item: "1 ms"}, "channel_group": 4}
    summary = run_on(program, core, workload=STRIDED).summary
    assert summary["energy_j"] == pytest.approx(count * 1e-12)
    slowing = 8 / 5 if follows_groups else 1
    assert summary["duration_s"] == pytest.approx(count * slowing * 1e-3, abs=1e-6)


def test_limits_on_what_a_core_may_hold(program):
    def cores_for(core, workload):
        return run_on(program, core, 8, workload=workload).summary["cores_used"]

    assert (cores_for({}, WORKLOAD), cores_for({"max_slices": 1}, WORKLOAD)) == (1, 4)
    assert (cores_for({}, STRIDED), cores_for({"max_columns": 2}, STRIDED)) == (1, 2)
    assert "takes only" in run_on(program, {"input_layer": "only"}, method="error")
    assert "takes no" in run_on(program, {"input_layer": "never"}, 1, "error", STRIDED)
    fetched = {"memory": "1 KiB", "index_bits": 0, "state_bits": 0, "holds_dense_weights": False}
    assert int(run_on(program, fetched).table("cores.csv")[0]["memory_used_bytes"]) == 1 + 2


@pytest.mark.parametrize(
    ("limit", "short", "enough", "needs"),
    [
        ("input_axons", 4, 5, "5 against 4"),
        ("output_axons", 1, 2, "2 against 1"),
        ("synapse_memory", "10 B", "11 B", "11 B against 10 B"),
    ],
)
def test_a_core_beyond_its_limits_is_not_feasible(program, limit, short, enough, needs):
    (violation,) = run_on(program, {"limits": {limit: short}}).summary["violations"]
    assert needs in violation
    assert run_on(program, {"limits": {limit: enough}}).summary["feasible"]
    assert run_on(program, {"limits": {limit: short}}, 8).summary["feasible"]


def run_fan_out(program, core, timing, sources=(60,)):
    """All of `a` fires at once. Its first half feeds a core next to it, and the rest another."""
    silent = {"size": 1, "model": "loihi-lif", "parameters": {"threshold": 1e6}}
    workload = {
        "type": "network",
        "steps": 1,
        "populations": [
            {"name": "a", "size": list(sources), "model": "loihi-lif", "parameters": {"bias": 2}},
            *({"name": name, **silent} for name in "bc"),
        ],
        "projections": [
            {"from": "a", "to": name, "kind": "sparse", "weights": [weights]}
            for name, weights in (("b", [1] * 30 + [0] * 30), ("c", [0] * 30 + [1] * 30))
        ],
    }
    chip = {
        "mesh": {"width": 3, "height": 1},
        "clock": "1 GHz",
        "noc": {"buffer_flits": 2, "multicast": False},
        "core": {"kind": "table", "overlap": True, "time": {"receive": "1 us"}} | core,
        "mapping": {"pins": [{"layers": name, "x": x} for x, name in enumerate("bac")]},
    }
    file = program.write("chip.yaml", yaml.safe_dump(chip))
    return program.run(workload, chip=file, timing=timing).summary["duration_s"] * 1e6


@pytest.mark.parametrize("timing", ["fast", "cycle"])
def test_a_full_queue_stalls_the_sender(program, timing):
    """Each receiver needs 30 us. The second starts when the first's packets have all left."""
    assert run_fan_out(program, {}, timing) == pytest.approx(30, abs=0.2)
    assert run_fan_out(program, {"queue_packets": 30}, timing) == pytest.approx(30, abs=0.2)
    # The queue, three buffers of two packets and the packet in hand hold fewer than ten.
    short = run_fan_out(program, {"queue_packets": 1}, timing)
    assert 50 < short < 60
    assert run_fan_out(program, {"queue_packets": 11}, timing) == pytest.approx(short - 10, abs=0.2)


def test_the_order_of_neurons_decides_who_waits(program):
    """Column by column, the packets go to the two receivers in turn."""
    core = {"queue_packets": 1, "neuron_order": "columns"}
    assert run_fan_out(program, core, "fast", (2, 30)) == pytest.approx(30, abs=0.2)
    assert run_fan_out(program, core | {"neuron_order": "rows"}, "fast", (2, 30)) > 50


def test_spikes_can_wait_for_the_whole_slice(program):
    """`a` takes 60 us to evaluate, in whose second half the spikes for `c` leave."""
    core = {"time": {"neuron": "1 us", "receive": "1 us"}}
    assert run_fan_out(program, core, "cycle") == pytest.approx(60, abs=2)
    assert run_fan_out(program, core | {"streams_spikes": False}, "cycle") == pytest.approx(
        90, abs=2
    )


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
    assert run.summary["duration_s"] == pytest.approx(18938.18e-6, rel=0.1)


def test_free_running_does_not_depend_on_a_fifo_that_the_queues_never_fill(program):
    """Other FIFOs give SystemC other events, which must not decide what a core does first."""
    chip = ["--set=chip.mapping.effort=0", "--set=chip.evaluation.on=packet"]
    runs = [
        program.run("lenet", *chip, f"--set={fifo}", chip="loihi", timing="cycle", samples=2)
        for fifo in ("chip.noc.output_fifo_flits=128", "chip.noc.output_fifo_flits=1000")
    ]
    assert runs[0].digest == runs[1].digest
    assert runs[0].summary["duration_s"] == runs[1].summary["duration_s"]
