"""The latency by layer, against arithmetic, and the advice that follows from it."""

import re

import pytest
import yaml

SHORT = {
    "life": {"size": 48, "generations": 10},
    "lenet": {"samples": 10},
    "pilotnet": {"samples": 3},
    "cat": {},
    "growth-transform": {"iterations": 50},
    "terabrain": {"neurons": 20000, "cycles": 4},
    "hypercolumn": {},
    "diehl-cook": {"training_images": 5, "naming_images": 2, "held_out": 2},
}


def chain(program, sizes, edges, *more, **keys):
    """Layers whose neurons all fire, on a core each. Only an update takes a core's time: 1 ms."""
    layers = [
        {"name": name, "size": size, "model": "if", "parameters": {"bias": 2}}
        for name, size in sizes.items()
    ]
    projections = [
        {"from": source, "to": target, "kind": "dense", "weights": 1, "delay": 0}
        for source, target in edges
    ]
    chip = {
        "mesh": {"width": 4, "height": 1},
        "clock": "1 GHz",
        "sync": "barrier",
        "core": {"kind": "table", "time": {"update": "1 ms"}},
        "mapping": {"mapper": "layer-per-core"},
    }
    network = {"type": "network", "steps": 5, "populations": layers, "projections": projections}
    file = program.write("chip.yaml", yaml.safe_dump(chip))
    return program.run(network, *more, chip=file, **keys)


def parts_in_ms(run):
    path = run.summary["latency_by_layer_s"]
    assert sum(path.values()) == pytest.approx(run.summary["latency_s"], rel=1e-12)
    return {name: round(1e3 * time, 2) for name, time in path.items() if time > 1e-5}


@pytest.mark.parametrize("timing", ["fast", "cycle"])
def test_only_the_slower_branch_is_on_the_path(program, timing):
    sizes = {"a": 2, "quick": 3, "slow": 7, "d": 1}
    edges = [("a", "quick"), ("a", "slow"), ("quick", "d"), ("slow", "d")]
    run = chain(program, sizes, edges, timing=timing)
    assert parts_in_ms(run) == {"a": 2, "slow": 7, "d": 1}
    assert float(run.table("layers.csv")[2]["critical_path_s"]) == pytest.approx(7e-3)
    assert run.summary["bottleneck"].startswith("Layer 'slow', on 1 core, takes 70%")


def test_a_barrier_and_slow_links_have_entries_of_their_own(program):
    two = (program, {"a": 1, "mesh": 2}, [("a", "mesh")])
    barrier = chain(*two, "--set", "chip.core.time.barrier=4 ms")
    assert parts_in_ms(barrier) == {"a": 1, "mesh (layer)": 2, "synchronisation": 4}
    slow = chain(*two, "--set", "chip.clock=10 kHz")
    assert parts_in_ms(slow)["mesh"] > 0.3
    assert parts_in_ms(slow)["mesh (layer)"] == 2


def test_spikes_are_integrated_in_the_time_of_their_targets(program):
    sizes, edges = {"a": 1, "b": 2, "c": 5}, [("a", "b"), ("a", "c")]
    one_core = "chip={mesh.width: 1, mapping.mapper: sequential, core.time.dense_synapse: 10 ms}"
    assert parts_in_ms(chain(program, sizes, edges, "--set", one_core)) == {
        "a": 1,
        "b": 2 * 11,
        "c": 5 * 11,
    }


def test_late_samples_wait_and_early_ones_do_not(program):
    assert parts_in_ms(chain(program, {"a": 3}, [], sample_period="10 ms")) == {"a": 3}
    # They start 0, 2, 4, 6 and 8 ms late.
    assert parts_in_ms(chain(program, {"a": 3}, [], sample_period="1 ms")) == {"a": 3, "waiting": 4}


@pytest.mark.parametrize(
    ("chip", "workload", "setting", "advised"),
    [
        ("seneca", "lenet", "{}", "packet.format"),
        ("seneca", "pilotnet", "{}", "core.npes"),
        ("seneca", "life", "{}", "chip.clock"),
        ("seneca", "life", "{clock: 400 MHz}", "chip.clock=500MHz"),
        ("seneca", "growth-transform", "{}", "spikes_per_flit=1"),
        ("seneca", "cat", "{}", "chip.clock"),
        ("seneca", "lenet", "{mapping.objective: cores}", "mapping.objective"),
        ("seneca", "lenet", "{dataflow.samples_in_flight: 4}", "packet.format"),
        ("seneca", "lenet", "{noc.link_cycles: 500}", "chip."),
        ("seneca", "lenet", "{evaluation: {on: timer, period_cycles: 100000}}", "evaluation.on"),
        ("seneca", "terabrain", "{connection_lists: storage}", "storage"),
        (
            "seneca",
            "lenet",
            "{chips: {width: 2, link.bits_per_second: 1e6}, mesh: {width: 2, height: 2}}",
            "chips.link",
        ),
        ("gpu-9800gt", "pilotnet", "{}", "shared_memory"),
        ("gpu-9800gt", "hypercolumn", "{}", "shared_memory"),
        ("loihi", "life", "{}", "chip.sync"),
        ("loihi", "cat", "{}", "time.barrier"),
        ("mn3ir", "lenet", "{}", "neuron.delay"),
        ("mn3ir", "diehl-cook", "{}", "write.time"),
        ("mn3ir-256", "life", "{clock: 500 MHz}", "chip.clock"),
    ],
)
def test_following_the_advice_shortens_the_latency(program, chip, workload, setting, advised):
    given = ["--set", "chip.mapping.effort=0.1", "--set", f"chip={setting}"]
    before = program.run(workload, *given, chip=chip, **SHORT[workload]).summary
    assert advised in before["bottleneck"]
    for assignment in re.findall(r"--set (\S+)", before["bottleneck"].removesuffix(".")):
        given += ["--set", assignment]
    after = program.run(workload, *given, chip=chip, **SHORT[workload]).summary
    assert after["latency_s"] < 0.9 * before["latency_s"]
    assert after["feasible"] or not before["feasible"]


@pytest.mark.parametrize(
    ("setting", "advised"),
    [("{clock: 500 MHz}", "near its limit"), ("{regions: [{clock: 50 MHz}]}", "its region")],
)
def test_no_clock_is_advised_that_is_too_fast_or_would_not_act(program, setting, advised):
    given = ["--set", "chip.mapping.effort=0.1", "--set", f"chip={setting}"]
    advice = program.run("life", *given, chip="seneca", **SHORT["life"]).summary["bottleneck"]
    assert advised in advice
    assert "--set" not in advice
