"""Networks that run in several passes, and the pins `cores` and `pass`."""

import json
import random

import pytest
import yaml

SIZE = 16
STEPS = 6


def chain(layers=3, delay=0, **more):
    """Dense layers, in each of which all neurons fire in every step that has input."""
    names = [f"layer{number}" for number in range(layers)]
    cells = [{"name": name, "size": SIZE, "model": "if"} for name in names]
    return {
        "type": "network",
        "steps": STEPS,
        "populations": [{"name": "input", "size": SIZE, "stimulus": {"kind": "constant"}}, *cells],
        "projections": [
            {"from": source, "to": target, "kind": "dense", "weights": 1, "delay": delay}
            for source, target in zip(["input", *names], names, strict=False)
        ],
        **more,
    }


def random_network(seed):
    """With projections that skip layers and that lead back."""
    draw = random.Random(seed)
    network = chain(4, steps=20)
    network["populations"][0]["stimulus"] = {"kind": "poisson", "rate": "300 Hz"}
    links = [(link["from"], link["to"], draw.randint(0, 2)) for link in network["projections"]]
    for _ in range(3):
        links.append((f"layer{draw.randrange(4)}", f"layer{draw.randrange(4)}", draw.randint(1, 4)))
    rule = {"kind": "random", "probability": 0.3, "weights": [-0.5, 1]}
    projections = [{"from": a, "to": b, "delay": delay, **rule} for a, b, delay in links]
    return network | {"dt": "1 ms", "projections": projections}


def settings(**values):
    """Two underscores stand for a dot."""
    return [
        word
        for key, value in values.items()
        for word in ("--set", f"chip.{key.replace('__', '.')}={json.dumps(value)}")
    ]


def pass_for_each(layers):
    return [{"layers": f"layer{number}", "pass": number} for number in range(layers)]


def table_chip(program, width=1, **more):
    """A core holds one layer, and nothing costs anything unless it is given."""
    chip = {
        "mesh": {"width": width, "height": 1},
        "clock": "1 GHz",
        "core": {"kind": "table", "max_neurons": SIZE, "weight_bits": 8, "state_bits": 0},
        "noc": {"energy_per_bit": 0},
        "technology": {"scaling": False},
        "mapping": {"max_passes": 8},
    }
    return program.write("chip.yaml", yaml.safe_dump(chip | more))


def slices_of(program, *arguments):
    finished = program.call("map", *arguments, "-o", "mapping.yaml", "--force")
    assert finished.returncode == 0, finished.stderr
    return yaml.safe_load((program.folder / "mapping.yaml").read_text())["slices"]


@pytest.mark.parametrize("timing", ["fast", "cycle"])
@pytest.mark.parametrize("seed", range(4))
def test_passes_change_no_spike_of_a_random_network(program, seed, timing):
    network = random_network(seed)
    ideal = program.run(network, timing="none")
    assert ideal.summary["counts"]["spikes"] > 0
    for chip in ("seneca", "loihi", "gpu-9800gt", "mn3ir-256"):
        run = program.run(
            network, *settings(mapping__pins=pass_for_each(4)), chip=chip, timing=timing
        )
        assert (run.summary["passes"], run.digest) == (4, ideal.digest), chip
        assert run.summary["counts"]["synaptic_ops"] == ideal.summary["counts"]["synaptic_ops"]


@pytest.mark.parametrize("timing", ["fast", "cycle"])
@pytest.mark.parametrize("seed", range(6))
def test_layers_may_be_cut_across_passes_in_any_order(program, seed, timing):
    draw = random.Random(seed)
    network = random_network(seed)
    for projection in network["projections"]:
        projection["delay"] = max(projection["delay"], 1)
    slices = [
        {"layer": f"layer{layer}", "neurons": half, "core": [draw.randrange(2), draw.randrange(2)]}
        for layer in range(4)
        for half in ("0-7", "8-15")
    ]
    draw.shuffle(slices)
    slices = [piece | {"pass": place % 3} for place, piece in enumerate(slices)]
    mapping = program.write("mapping.yaml", yaml.safe_dump({"slices": slices}))
    digest = program.run(network, timing="none").digest
    for chip in ("seneca", "loihi"):
        assert program.run(network, "--mapping", mapping, chip=chip, timing=timing).digest == digest


@pytest.mark.parametrize(
    ("chip", "changes"),
    [
        ("seneca", {"core__max_neurons": 256}),
        ("seneca", {"core__max_neurons": 256, "sync": "barrier"}),
        ("seneca", {"core__max_neurons": 256, "core__controller": "firmware"}),
        ("seneca", {"core__max_neurons": 128, "chips__width": 2}),
        ("loihi", {"core__max_neurons": 256, "mesh__cores_per_router": 1}),
        ("mn3ir", {"core__rows": 1024, "core__columns": 256}),
    ],
)
def test_the_mapper_chooses_passes_only_when_it_may(program, chip, changes):
    small = settings(mesh__width=1, mesh__height=1, **changes)
    life = {"size": 16, "generations": 3}
    assert "max_passes" in program.error("life", *small, chip=chip, **life)
    run = program.run("life", *small, *settings(mapping__max_passes=8), chip=chip, **life)
    assert run.summary["passes"] == 3
    assert run.digest == program.run("life", timing="none", **life).digest
    assert run.summary["energy_by_component_j"]["shared_memory"] > 0


def test_an_rtl_core_runs_in_passes(program):
    pins = [{"layers": "board", "pass": 0}, {"layers": "kill", "pass": 1}]
    life = {"size": 8, "generations": 3}
    run = program.run("life", *settings(mapping__pins=pins), chip="rtl-demo", **life)
    assert run.table("cores.csv")[0]["layers"] == "board life kill"
    assert (run.summary["passes"], run.digest) == (
        2,
        program.run("life", timing="none", **life).digest,
    )


def test_a_network_that_fits_is_not_touched(program):
    one = program.run(chain(), *settings(mapping__max_passes=1)).summary
    allowed = program.run(chain(), *settings(mapping__max_passes=8)).summary
    assert (allowed["passes"], allowed["energy_j"]) == (1, one["energy_j"])


def test_a_layer_that_is_larger_than_the_chip_spans_passes(program):
    chip = table_chip(program, 2)
    run = program.run(chain(), *settings(core__max_neurons=SIZE // 4), chip=chip)
    assert (run.summary["passes"], run.digest) == (6, program.run(chain(), timing="none").digest)


def test_the_mapper_prices_the_copies_of_weights_that_it_loads(program):
    """Cut by rows, each core would load all 32 kernels. Cut by channels, each is loaded once."""
    layer = {"kind": "convolution", "channels": 32, "kernel": 3}
    layers = [{"name": f"layer{number}", **layer} for number in range(2)]
    network = {"type": "shapes", "input": [32, 8, 8], "layers": layers}
    slow = settings(mapping__pins=pass_for_each(2), shared_memory__time_per_bit="1 us")
    summary = program.run(network, *slow, *settings(mapping__objective="latency")).summary
    weight_bits, event_bits = 2 * 32 * 32 * 9 * 16, 2 * (32 * 8 * 8) * 32
    assert summary["latency_s"] == pytest.approx((weight_bits + event_bits) * 1e-6, rel=0.02)


def test_weights_are_loaded_for_each_pass_of_each_sample(program):
    storage = {"page": "64 B", "energy_per_bit": "1 pJ", "bytes_per_second": 1000, "latency": 0}
    shared = {"energy_per_bit": 0}
    chip = table_chip(program, storage=storage, shared_memory=shared, pass_weights="storage")
    summary = program.run(chain(), chip=chip).summary
    weight_bytes = 3 * SIZE * SIZE
    assert summary["energy_j"] == pytest.approx(STEPS * 8 * weight_bytes * 1e-12)
    assert summary["latency_s"] == pytest.approx(weight_bytes / 1000, rel=1e-3)


def test_a_pass_starts_once_all_its_cores_are_loaded(program):
    """Two passes of two layers, whose spikes are too few to count on the link."""
    chip = table_chip(program, 2, shared_memory={"time_per_bit": "1 us"})
    network = chain(4)
    network["populations"][1]["parameters"] = {"threshold": 1e6}
    busy = settings(core__time__dense_synapse="2 us", mapping__effort=0, mapping__grain=8000)
    summary = program.run(network, *busy, chip=chip).summary
    loading_s, first_layer_s = 4 * SIZE * SIZE * 8e-6, SIZE * SIZE * 2e-6
    assert summary["passes"] == 2
    assert summary["latency_s"] == pytest.approx(loading_s + first_layer_s, rel=1e-3)


def test_weights_go_to_storage_when_shared_memory_is_too_small(program):
    chip = table_chip(program, shared_memory={"capacity": "100 B"})
    assert program.run(chain(), chip=chip).summary["storage_utilisation"] > 0
    error = program.error(chain(), *settings(pass_weights="shared"), chip=chip)
    assert "chip.shared_memory.capacity gives 100 B" in error


def test_a_mapping_file_keeps_the_passes(program):
    chip, workload = table_chip(program), program.write("net.yaml", yaml.safe_dump(chain()))
    assert [piece.get("pass", 0) for piece in slices_of(program, chip, workload)] == [0, 1, 2]
    assert "It runs in 3 passes." in program.call("check", chip, workload).stdout
    stored = program.run(workload, "--mapping", "mapping.yaml", chip=chip).summary
    assert stored["latency_s"] == program.run(workload, chip=chip).summary["latency_s"]


@pytest.mark.parametrize("mapper", ["optimise", "sequential", "random"])
def test_a_pin_gives_each_of_its_layers_so_many_cores(program, mapper):
    pins = [{"layers": "conv*", "cores": 3}, {"layers": "pool1", "cores": 6}]
    slices = slices_of(
        program, "seneca", "lenet", "--mapper", mapper, *settings(mapping__pins=pins)
    )
    for layer, cores in (("conv1", 3), ("conv2", 3), ("pool1", 6)):
        assert len({tuple(piece["core"]) for piece in slices if piece["layer"] == layer}) == cores


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mapping__max_passes": 2}, "does not fit in 2 passes"),
        (
            {"mapping__pins": [*pass_for_each(2), {"layers": "layer2", "pass": 3}]},
            "no layer runs in pass 2",
        ),
        (
            {"mapping__pins": [{"layers": f"layer{n}", "pass": 2 - n} for n in range(3)]},
            "in a later pass",
        ),
        ({"mapping__pins": [{"layers": "layer0", "cores": 2}]}, "is to get 2 cores"),
        ({"mapping__pins": [{"layers": "layer0", "cores": 17}]}, "cannot be cut into 17"),
        ({"mapping__pins": [{"cores": 1}, {"layers": "layer0", "cores": 2}]}, "disagree"),
    ],
)
def test_what_cannot_be_met_is_named(program, changes, message):
    assert message in program.error(chain(), *settings(**changes), chip=table_chip(program))
