"""Does each lab as a student would, and works out the figures of its answers."""

import math
from itertools import pairwise

import pytest
import yaml

from conftest import ROOT
from manual import Reader, assert_says

LABS = sorted(ROOT.glob("docs/course/[0-9]*.md"))


def rise(before, after):
    return f"{after / before - 1:.0%}"


def times(first, second):
    """A ratio, to two digits."""
    return f"{float(f'{first / second:.2g}'):,g}"


def hops(summary):
    return summary["counts"]["flit_hops"]


def neuron(lab):
    steps = [int(row["step"]) for row in lab.table("neuron/spikes.csv")]
    (interval,) = {later - earlier for earlier, later in pairwise(steps)}
    yield f"It fires every {interval} steps"
    yield f"peaks at {max(float(row['value']) for row in lab.table('neuron/states.csv')):.3f}"
    for weight in (1, 1.2, 3):
        run = lab.run(f"seneca neuron.yaml --set workload.projections.0.weights={weight}")
        interval = math.ceil(math.log(1 - 1 / weight) / math.log(0.9)) if weight > 1 else 100
        assert run["counts"]["spikes"] == 99 // interval
    loud, weak = lab.summary("neuron"), lab.summary("weak")
    yield f"saves {1 - weak.energy / loud.energy:.1%}"
    yield f"Leakage takes {loud.share('leakage'):.0%}"


def life(lab):
    multicast, unicast, sparse = map(lab.summary, ("multicast", "unicast", "sparse"))
    yield f"{rise(hops(multicast), hops(unicast))} more flit-hops"
    yield f"{rise(multicast.energy, unicast.energy)} more energy"
    yield f"The mesh has only {unicast.share('noc'):.0%}"
    assert multicast["spike_digest"] == unicast["spike_digest"]
    assert sparse["result"]["population"] == 0
    yield f"falls to {sparse.energy / multicast.energy:.0%}"


def mapping(lab):
    heaviest = max(lab.table("layers/layers.csv"), key=lambda row: int(row["synaptic_ops"]))
    yield f"It is `{heaviest['layer']}`"
    for name in ("layers", "scattered", "spread"):
        run = lab.summary(name)
        figures = f"{run.latency * 1e6:,.0f} | {run.energy * 1e6:.1f} | {hops(run):,}"
        yield f"| `{name}` | {run['cores_used']} | {figures} |"
    layers, spread = lab.summary("layers"), lab.summary("spread")
    yield f"grows {times(spread.component('controller'), layers.component('controller'))} times"

    def run_with(*conv2):
        slices = yaml.safe_load((lab.folder / "mapping.yaml").read_text())["slices"]
        kept = [entry for entry in slices if entry["layer"] != "conv2"]
        edited = {"slices": kept + [{"layer": "conv2", **entry} for entry in conv2]}
        (lab.folder / "edited.yaml").write_text(yaml.safe_dump(edited))
        return lab.run("seneca lenet --set workload.samples=50 --mapping edited.yaml")

    far = run_with({"core": [7, 7]})
    yield f"flit-hops grow {times(hops(far), hops(layers))} times"
    assert far.latency == pytest.approx(layers.latency, rel=0.001)
    split = run_with({"core": [3, 0], "channels": [0, 7]}, {"core": [3, 1], "channels": [8, 15]})
    yield f"latency falls by {1 - split.latency / layers.latency:.0%}"


def seneca(lab):
    rows = {int(row["chip.core.npes"]): row for row in lab.table("npes/results.csv")}
    latency = {npes: float(row["latency_s"]) for npes, row in rows.items()}
    yield f"{times(latency[1], latency[8])} times and then {times(latency[8], latency[64])} times"
    yield f"least with {min(rows, key=lambda npes: float(rows[npes]['energy_j']))} NPEs"
    *others, last = (str(npes) for npes, row in rows.items() if row["pareto"] == "false")
    yield f"with {', '.join(others)} and {last} NPEs"
    lab.type("sed -i 's/latency_s]/latency_s, area_m2]/' npes.yaml")
    lab.type("spikeloom sweep npes.yaml --out area")
    assert len(lab.table("area/pareto.csv")) == len(rows)
    events, compressed = lab.summary("events"), lab.summary("compressed")
    yield f"falls by {1 - compressed.energy / events.energy:.0%}"
    yield f"the mesh had only {events.share('noc'):.1%}"
    yield f"{events['assumed_energy_share']:.0%} of this energy"


def spintronics(lab):
    rows = lab.table("devices/results.csv")
    for figure in ("energy_j", "latency_s", "area_m2"):
        order = [row["chip"] for row in sorted(rows, key=lambda row: float(row[figure]))]
        yield ", ".join(f"`{chip}`" for chip in order)
    mn3ir, digital, programmable = map(lab.summary, ("mn3ir", "digital", "seneca"))
    for other in (digital, programmable):
        yield f"{times(other.energy, mn3ir.energy)} times the energy"
        yield f"{times(other['area_m2'], mn3ir['area_m2'])} times the area"
    yield f"{times(digital.latency, mn3ir.latency)} times the latency"
    yield f"{programmable.latency / mn3ir.latency / 1e6:.0f} million times the latency"
    yield f"{mn3ir.share('wires_in_cores'):.0%} goes to the wires"
    yield f"would save {mn3ir.share('neurons'):.1%}"
    yield f"{digital.share('synapses'):.0%} goes to the synapses"
    accuracy = lab.summary("coarse")["result"]["accuracy"]
    yield f"from {mn3ir['result']['accuracy']:.1%} to {accuracy:.1%}"
    whole = lab.run("mn3ir-256 lenet --set workload.samples=1000")
    yield f"takes {times(programmable.energy, whole.energy)} times the energy of `mn3ir-256`"


def faults(lab):
    four = lab.summary("four")["result"]
    yield f"{15 * four['initial_rate']:.0f} of 15 at once"
    yield f"all {15 * four['final_rate']:.0f} return"
    kept = {count: set() for count in "567"}
    for row in lab.table("dead/results.csv"):
        kept.get(row["chip.faults.0.count"], set()).add(round(15 * float(row["result.final_rate"])))
    (five,), (six,), (seven,) = kept.values()
    yield f"relearns {five}, {six} and {seven}"
    assert lab.summary("stuck")["result"]["final_rate"] == 0

    one_stuck = "'chip.faults=[{kind: stuck-at-1, x: 0, y: 0, count: 1, at: trained}]'"
    command = f"gpu-9800gt hypercolumn --set {one_stuck} --set chip.core.detection="
    slow = lab.summary("tested")
    quick = lab.run(f"{command}empty-input --set chip.core.detection_period=10")
    for run in (slow, quick):
        yield f"takes {run['faults']['detection_delay_steps']:.0f} steps"
    yield f"tests then take {quick.share('fault_detection'):.2%}"
    assert lab.summary("voted")["faults"]["detected"] == 0
    assert lab.run(f"{command}vote")["faults"]["detected"] == 1


def learning(lab):
    late = lab.run("seneca pair.yaml --set 'workload.populations.0.stimulus.steps=[29, 29]'")
    for run, sign in ((lab.summary("pair"), 1), (late, -1)):
        weight = run["result"]["mean_weights"]["source->cell"]
        assert weight == pytest.approx(0.5 + sign * 0.1 * math.exp(-0.5))
        yield f"= {weight:.4f}"
    learnt, untrained, random, nearest = (
        f"{lab.summary(name)['result']['accuracy']:.0%}"
        for name in ("learnt", "untrained", "random", "nearest")
    )
    yield f"from {untrained} to {learnt}"
    yield f"It is {lab.summary('learnt').share('learning'):.0%}"
    yield f"{nearest} against {random}"
    yield f"about {lab.summary('random')['wear_out_s'] / 86400:.0f} days"


def trust(lab):
    latencies = [lab.summary(f"seed{seed}").latency for seed in range(1, 5)]
    yield f"from {min(latencies) * 1e6:.1f} to {max(latencies) * 1e6:.1f} µs"
    fast, cycle = lab.summary("fast"), lab.summary("cycle")
    yield f"latency is {rise(fast.latency, cycle.latency)} longer"
    yield f"energy {cycle.energy / fast.energy - 1:.1%} higher"
    assert any("--timing cycle" in warning for warning in fast["warnings"])

    for entry in yaml.safe_load((lab.folder / "measured.yaml").read_text())["runs"]:
        ((key, value),) = entry["set"].items()
        run = lab.run(f"bench.yaml {entry['workload']} --set {key}={value}")
        assert entry["energy"] == f"{run.energy * 1e6:.3g} uJ"
    report = lab.type("spikeloom calibrate measured.yaml")
    errors = next(line for line in report.splitlines() if line.startswith("  energy "))
    _, mean, _, mean_left_out, worst_left_out = errors.split()
    yield f"mean error is {mean}"
    yield f"{mean_left_out} on average and {worst_left_out} at worst"
    for name in ("pilotnet", "growth"):
        predicted, measured = lab.summary(f"predicted-{name}"), lab.summary(f"measured-{name}")
        yield f"{1 - predicted.energy / measured.energy:.0%} too low"


ANSWERS = [neuron, life, mapping, seneca, spintronics, faults, learning, trust]


@pytest.mark.parametrize(
    ("lab", "answers"), list(zip(LABS, ANSWERS, strict=True)), ids=[lab.stem for lab in LABS]
)
def test_a_labs_commands_give_the_figures_of_its_answers(lab, answers, tmp_path):
    assert_says("docs/course/answers.md", list(answers(Reader(lab, tmp_path).follow())))
