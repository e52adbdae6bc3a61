"""The pages of the manual that have predicted figures in their text and tables."""

import json

import pytest

from manual import Reader, assert_says
from manual_files import write_users_files

PAGES = {}
LEVELS = ("fast", "cycle")


def figures_of(page):
    """Registers a function that yields the phrases and table rows that the page has to have."""
    return lambda function: PAGES.setdefault(f"docs/{page}.md", function)


def row(*cells):
    return f"| {' | '.join(map(str, cells))} |"


def accuracy(run):
    return f"{100 * run['result']['accuracy']:.1f}"


def sweep(reader, study):
    reader.type(f"spikeloom sweep {study} --out swept --force")
    return reader.table("swept/results.csv")


@figures_of("tutorial")
def tutorial(reader):
    first, second = reader.summary("first"), reader.summary("second")
    yield f"another {int(reader.table('first/layers.csv')[0]['spikes']):,} for the images"
    less_energy, less_time = 1 - second.energy / first.energy, 1 - second.latency / first.latency
    yield f"{less_energy:.0%} less energy and {less_time:.0%} less time"
    points = {
        (int(point["chip.core.npes"]), int(point["chip.clock"].split()[0])): point
        for point in reader.table("front/results.csv")
    }

    def figure(npes, clock, name):
        return float(points[npes, clock][name])

    front = [design for design, point in points.items() if point["pareto"] == "true"]
    assert front == [(16, 200), (16, 300), (16, 400)]
    assert sum(point["feasible"] == "false" for point in points.values()) == 9
    yield f"from {figure(16, 200, 'voltage_v'):.2f} V to {figure(16, 400, 'voltage_v'):.2f} V"
    yield f"rises by {figure(16, 400, 'energy_j') / figure(16, 200, 'energy_j') - 1:.0%}"
    yield f"{1 - figure(64, 200, 'latency_s') / figure(16, 200, 'latency_s'):.0%} faster"
    yield f"take {figure(64, 200, 'area_m2') * 1e6:.1f} mm²"
    yield f"below {figure(16, 100, 'voltage_v')} V"
    assert "worst_latency_s" in points[16, 100]["violations"]
    assert "beyond the 706" in points[16, 800]["violations"]


@figures_of("mapping")
def mapping(reader):
    settings = ["objective: energy", "objective: latency", "objective: cores"]
    for setting in ["", *settings, "effort: 0", "effort: 10", "grain: 8000"]:
        run = reader.run(
            f"seneca lenet --set workload.samples=300 --set 'chip.mapping={{{setting}}}'"
        )
        label = f"`{setting}`" if setting else "Default"
        yield row(label, run["cores_used"], f"{run.energy * 1e6:.2f}", f"{run.latency * 1e6:,.0f}")


@figures_of("crossbar")
def crossbar(reader):
    lenet = "mn3ir lenet --set workload.samples=1000"
    yield f"With ideal numerics it is {accuracy(reader.run(lenet))}"
    for levels in (4, 8, 16, 32, 256):
        devices = (f"{{levels: {levels}, variation: {spread}}}" for spread in ("0", "5%", "10%"))
        command = f"{lenet} --set chip.numerics=device --set chip.core.device="
        yield row(levels, *(accuracy(reader.run(f"{command}'{device}'")) for device in devices))
    whole = reader.run("mn3ir-256 lenet --set workload.samples=100")
    yield f"{whole.energy * 1e9:.0f} nJ and {whole.latency * 1e6:.1f} µs each"
    bare = reader.run("mn3ir lenet --set workload.samples=100")
    yield f"{bare.energy * 1e9:.0f} nJ and {bare.latency * 1e12:.0f} ps"


@figures_of("diehl-cook")
def diehl_cook(reader):
    trained, untrained = (
        reader.run(f"seneca diehl-cook --set workload.epochs={n}") for n in (1, 0)
    )
    yield f"| {accuracy(trained)}% | {accuracy(untrained)}% |"
    device = "diehl-cook --set chip.numerics=device --set chip.core."
    coarse, fine = (accuracy(reader.run(f"mn3ir {device}device.levels={n}")) for n in (16, 256))
    yield f"{coarse}% with 16 levels and {fine}% with 256"
    wide, narrow = (accuracy(reader.run(f"seneca {device}weight_bits={n}")) for n in (16, 8))
    yield f"{wide}% with weights of 16 bits and {narrow}% with 8"
    only_learn = "{naming_images: 0, held_out: 0, plasticity.save: true, homeostasis.save: true}"
    only_infer = (
        "{epochs: 0, weights: learnt/weights-pixels-neurons.npy, "
        "thresholds: learnt/weights-onset-neurons.npy}"
    )
    for chip, joule, unit in (("seneca", 1e6, "µJ"), ("mn3ir", 1e9, "nJ")):
        learning = reader.run(
            f"{chip} diehl-cook --set 'workload={only_learn}' --out learnt --force"
        )
        inference = reader.run(f"{chip} diehl-cook --set 'workload={only_infer}'")
        energies = (learning.energy, learning.energy * learning.share("learning"), inference.energy)
        yield row(f"`{chip}`", *(f"{energy * joule:.2f} {unit}" for energy in energies))


@figures_of("noc")
def noc(reader):
    life, lenet = "life --set workload.size=128", "lenet --set workload.samples=100"
    for label, workload, digits in (
        ("Life 128 × 128", life, 1),  # noqa: RUF001
        ("LeNet", lenet, 1),
        ("LeNet with input FIFOs of 4 flits", f"{lenet} --set chip.noc.input_fifo_flits=4", 0),
        ("Life 128 × 128 with the `random` mapper", f"{life} --mapper random", 0),  # noqa: RUF001
        ("Shipped PilotNet", "pilotnet --set workload.samples=10", 0),
    ):
        fast, cycle = (reader.run(f"seneca {workload} --timing {level}") for level in LEVELS)
        change = f"{fast['duration_s'] / cycle['duration_s'] - 1:+.{digits}%}"
        yield row(label, change.replace("-", "\N{MINUS SIGN}"), "Yes" if fast["warnings"] else "No")
    for load in (0.02, 0.10, 0.18, 0.25, 0.30):
        command = f"spikeloom noc seneca --pattern uniform --load {load} --packet-flits 4 --json"
        fast, cycle = (json.loads(reader.type(f"{command} --timing {level}")) for level in LEVELS)
        yield f"| {cycle['mean_latency_cycles']:.1f} | {fast['mean_latency_cycles']:.1f}"


@figures_of("seneca")
def seneca(reader):
    pilotnet = "seneca pilotnet --set workload.samples=10"
    narrow = f"{pilotnet} --set chip.core.weight_bits=4"
    packet = "{format: compressed, spikes_per_flit: 4, max_flits: 64, max_spikes: null}"
    grouped = f"{narrow} --set chip.core.spike_registers=8 --set 'chip.noc.packet={packet}'"
    for ending, command in (("grouping", pilotnet), ("weights", narrow), ("a flit", grouped)):
        run = reader.run(command)
        dynamic = run["energy_j"] - run.component("leakage")
        yield f"{ending} | {dynamic / run['counts']['synaptic_ops'] * 1e12:.1f} |"


@figures_of("topologies")
def topologies(reader):
    points = sweep(reader, "topologies")
    for topology in ("mesh", "torus", "tree"):
        cells = []
        for point in (point for point in points if point["chip.noc.topology"] == topology):
            seconds = float(point["latency_s"])
            cells += [
                f"{int(point['counts.flit_hops']) / 1e6:.1f} million",
                f"{float(point['energy_by_component_j.noc']) * 1e6:.0f} µJ",
                f"{seconds * 1e6:.0f} µs" if seconds < 1e-3 else f"{seconds * 1e3:.2f} ms",
            ]
        yield row(f"`{topology}`", *cells)


@figures_of("sweeps")
def sweeps(reader):
    for study, template in {
        "core-memory": "{0}",
        "npe-count": "{0} NPEs",
        "clock-voltage": "{0}",
        "crossbar-size": "{0} \N{MULTIPLICATION SIGN} {1}",
        "race-to-idle": "{1}, {0}",
    }.items():
        feasible = [point for point in sweep(reader, study) if point["feasible"] == "true"]
        best = min(feasible, key=lambda point: float(point["energy_j"]))
        values = [value for key, value in best.items() if key.startswith("chip.")]
        yield row(f"`{study}`", template.format(*values))


@figures_of("search")
def search(reader):
    points = reader.table("pilotnet/results.csv")
    front = [point for point in points if point["pareto"] == "true"]
    for objective in ("area_m2", "energy_j"):
        best = min(front, key=lambda point: float(point[objective]))
        energy = float(best["energy_j"]) / int(best["samples"])
        yield f"{best['chip.clock']} " + row(
            f"{float(best['area_m2']) * 1e6:.2f}", f"{energy * 1e6:.1f}"
        )


@figures_of("workloads")
def workloads(reader):
    yield f"reaches {reader.run('seneca lenet --timing none')['result']['accuracy']:.2%}"
    errors = reader.run("seneca pilotnet --timing none")["result"]
    yield f"error is {errors['rms_error_rad']:.4f} rad"
    yield f"constant's is {errors['constant_rms_error_rad']:.4f}"


@figures_of("cortex-studies")
def cortex(reader):
    for rule in ("exact", "graded"):
        result = reader.run(f"seneca cortex --timing none --set workload.rule={rule}")["result"]
        yield row(f"{result['trained_rate']:.1%}", f"{result['accuracy']:.1%}")


@pytest.mark.parametrize("page", PAGES)
def test_a_pages_commands_run_and_its_figures_are_what_they_give(page, program):
    write_users_files(program)
    reader = Reader(page, program.folder).follow()
    assert_says(page, list(PAGES[page](reader)))
